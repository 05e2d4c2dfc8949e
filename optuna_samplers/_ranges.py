"""Which range to search for each parameter, when its trials had several."""

import enum
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from optuna.distributions import BaseDistribution, FloatDistribution, IntDistribution
from optuna.trial import FrozenTrial

from optuna_samplers._distributions import Numeric, unwarp, warp

MOST_RANGES = 16  # a range that has changed more often is taken to keep changing
BLOCK = 32  # consecutive trials that are searched together for signs of a dependent range
REVERSALS = 4  # of a bound's direction within a block; more than edits by hand give
FEW_RANGES = 3  # so few may come from workers that run different code


class Kind(enum.Enum):
    STEADY = "the one range that it ever had"
    LATEST = "the range that has replaced the earlier ones"
    UNION = "a range that holds all of those that alternate or drift"
    DEPENDENT = "the position in whatever range the other parameters leave it"


class Range(NamedTuple):
    """What is searched for a parameter."""

    kind: Kind
    distribution: BaseDistribution


Layout = dict[str, Range]


@dataclass
class Span:
    """A distribution, and the first and last trial that had it."""

    distribution: BaseDistribution
    first: int
    last: int


def _hull(a: BaseDistribution, b: BaseDistribution) -> BaseDistribution:
    """The smallest range that holds both."""
    if not isinstance(a, Numeric) or not isinstance(b, Numeric):
        return a if isinstance(a, Numeric) or repr(a) >= repr(b) else b
    low, high, log = min(a.low, b.low), max(a.high, b.high), a.log and b.log
    if isinstance(a, IntDistribution) and isinstance(b, IntDistribution):
        return IntDistribution(int(low), int(high), log=log)
    return FloatDistribution(low, high, log=log)


def _with_room(hull: BaseDistribution, first: BaseDistribution) -> BaseDistribution:
    """The hull with its moving ends rounded outward, so that it seldom has to change again."""
    if not isinstance(hull, Numeric) or not isinstance(first, Numeric):
        return hull
    low, high = hull.low, hull.high
    start, stop = warp(hull, low), warp(hull, high)
    try:
        grid = 2.0 ** math.floor(math.log2(stop - start) - 1)  # a quarter to half of the width
        if low < first.low:
            low = min(low, unwarp(hull, grid * math.floor(start / grid)))
        if high > first.high:
            high = max(high, unwarp(hull, grid * math.ceil(stop / grid)))
        if isinstance(hull, IntDistribution):
            return IntDistribution(math.ceil(low), math.floor(high), log=hull.log)
        return FloatDistribution(low, high, log=hull.log)
    except (OverflowError, ValueError):  # no room is left among the doubles
        return hull


def _reversals(bounds: Sequence[float]) -> int:
    rises = [b > a for a, b in pairwise(bounds) if a != b]
    return sum(a != b for a, b in pairwise(rises))


def _looks_dependent(name: str, trials: Sequence[FrozenTrial | None]) -> bool:
    """Whether a range jumps to and fro, either freely or in step with another parameter."""
    others, bounds = [], []
    for trial in trials:
        if trial and name in trial.params and isinstance(d := trial.distributions[name], Numeric):
            others.append(trial.params)
            bounds.append((d.low, d.high))
    if not bounds or max(map(_reversals, zip(*bounds, strict=True))) < REVERSALS:
        return False
    if len(set(bounds)) > FEW_RANGES:
        return len(others[0]) > 1
    for other in others[0].keys() - {name}:
        values = [repr(params.get(other)) for params in others]
        if len(set(zip(values, bounds, strict=True))) == len(set(values)) <= len(values) / 2:
            return True
    return False


class History:
    """The distributions that one parameter has had."""

    def __init__(self, distribution: BaseDistribution, number: int) -> None:
        self.spans = [Span(distribution, number, number)]
        self.earliest = self.spans[0]
        self.hull = distribution
        self.dependent_blocks: set[int] = set()

    def note(self, distribution: BaseDistribution, number: int) -> None:
        for span in self.spans:
            if vars(span.distribution) == vars(distribution) or span.distribution == distribution:
                if number > span.last:
                    span.last = number
                elif number < span.first:
                    span.first = number
                break
        else:
            span = Span(distribution, number, number)
            self.hull = _hull(self.hull, distribution)
            if len(self.spans) <= MOST_RANGES:
                self.spans.append(span)
        if span.first < self.earliest.first:
            self.earliest = span

    def range(self) -> Range:
        if len(self.spans) == 1:
            return Range(Kind.STEADY, self.hull)
        if self.dependent_blocks:
            return Range(Kind.DEPENDENT, FloatDistribution(0, 1))
        if len(self.spans) > MOST_RANGES:
            return Range(Kind.UNION, _with_room(self.hull, self.earliest.distribution))
        spans = sorted(self.spans, key=lambda span: span.first)
        if all(a.last < b.first for a, b in pairwise(spans)):
            return Range(Kind.LATEST, spans[-1].distribution)
        return Range(Kind.UNION, self.hull)


class Ranges:
    """The history of every parameter. The order of `note` calls does not matter."""

    def __init__(self) -> None:
        self._histories: dict[str, History] = {}

    def note(self, trial: FrozenTrial, trials: Sequence[FrozenTrial | None]) -> bool:
        """Take in one of the study's `trials`. Returns whether the layout may have changed."""
        changed, block = False, trial.number // BLOCK
        for name, distribution in trial.distributions.copy().items():  # its thread may add one
            if (history := self._histories.get(name)) is None:
                self._histories[name] = History(distribution, trial.number)
                changed = True
                continue
            history.note(distribution, trial.number)
            if len(history.spans) == 1:
                continue
            changed = True
            if _looks_dependent(name, trials[block * BLOCK : (block + 1) * BLOCK]):
                history.dependent_blocks.add(block)
            else:
                history.dependent_blocks.discard(block)
        return changed

    def layout(self) -> Layout:
        """The parameters that have more than one value, in order of name."""
        ranges = {name: self._histories[name].range() for name in sorted(self._histories)}
        return {name: found for name, found in ranges.items() if not found.distribution.single()}
