"""A study's parameters as a search space."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)
from optuna.trial import FrozenTrial

from pymoo_sns.search.arrays import Array
from pymoo_sns.search.space import Space, Variable

MOST_RANGES = 16
Numeric = FloatDistribution | IntDistribution
Layout = dict[str, BaseDistribution]


def _variable(distribution: Any) -> Variable:
    if isinstance(distribution, CategoricalDistribution):
        return Variable.category(len(distribution.choices))
    d = distribution
    return Variable(d.low, d.high, d.step or 0, d.log, centred=True)


def _external(distribution: BaseDistribution, value: float) -> Any:
    if isinstance(distribution, IntDistribution):  # doubles are coarse beyond 2**53
        level = round((int(value) - distribution.low) / distribution.step)
        value = min(
            max(distribution.low + level * distribution.step, distribution.low), distribution.high
        )
    return distribution.to_external_repr(value)


def value_at(distribution: BaseDistribution, position: float) -> Any:
    """The value at a position from -1 to 1 in a distribution."""
    space = Space([_variable(distribution)._replace(unordered=False)])
    return _external(distribution, space.decode(np.array([[position]])).item())


def nearest_value(distribution: BaseDistribution, value: Any) -> Any:
    """The distribution's value nearest to one from another range."""
    if isinstance(distribution, CategoricalDistribution):
        return value if value in distribution.choices else distribution.choices[0]
    space = Space([_variable(distribution)])
    return _external(distribution, space.nearest(np.array([[float(value)]])).item())


def _hull(a: BaseDistribution, b: BaseDistribution) -> BaseDistribution:
    """The smallest range that holds both."""
    if not isinstance(a, Numeric) or not isinstance(b, Numeric):
        return a if isinstance(a, Numeric) or repr(a) >= repr(b) else b
    low, high, log = min(a.low, b.low), max(a.high, b.high), a.log and b.log
    if isinstance(a, IntDistribution) and isinstance(b, IntDistribution):
        return IntDistribution(int(low), int(high), log=log)
    return FloatDistribution(low, high, log=log)


class Ranges:
    """The distributions that each parameter has had. The order of `note` calls does not matter."""

    def __init__(self) -> None:
        self._spans: dict[str, list[list[Any]]] = {}  # [distribution, first trial, last trial]
        self._hulls: Layout = {}

    def note(self, trial: FrozenTrial) -> bool:
        """Returns whether the layout may have changed."""
        number, changed = trial.number, False
        for name, distribution in trial.distributions.copy().items():  # its thread may add one
            spans = self._spans.setdefault(name, [])
            if len(spans) == 1 and vars(spans[0][0]) == vars(distribution):  # the usual, quickly
                span: Any = spans[0]
            else:
                span = next((span for span in spans if span[0] == distribution), None)
            changed = changed or span is None or len(spans) > 1
            if span is not None:
                span[1:] = min(span[1], number), max(span[2], number)
                continue
            self._hulls[name] = _hull(self._hulls[name], distribution) if spans else distribution
            if len(spans) <= MOST_RANGES:
                spans.append([distribution, number, number])
        return changed

    def layout(self) -> Layout:
        """Each parameter's latest range, or the hull of ranges that alternate or keep changing."""
        layout: Layout = {}
        for name in sorted(self._spans):
            spans = sorted(self._spans[name], key=lambda span: span[1])
            settled = len(spans) <= MOST_RANGES and all(a[2] < b[1] for a, b in pairwise(spans))
            if not (distribution := spans[-1][0] if settled else self._hulls[name]).single():
                layout[name] = distribution
        return layout

    def is_steady(self, name: str) -> bool:
        return len(self._spans[name]) == 1


class Encoding:
    """Converts between trials' parameters and rows of values, in the order of the layout."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.columns = {name: column for column, name in enumerate(layout)}
        self.space = Space([_variable(distribution) for distribution in layout.values()])

    def values(self, trial: FrozenTrial) -> Array:
        """A batch of one. NaN stands for a parameter that the trial does not have."""
        return np.array([[self.value(name, trial.params) for name in self.layout]])

    def value(self, name: str, params: Mapping[str, Any]) -> float:
        try:
            return float(self.layout[name].to_internal_repr(params[name]))
        except (KeyError, TypeError, ValueError):  # absent, or a choice that no longer exists
            return math.nan

    def param(self, values: list[float], name: str) -> Any:
        return _external(self.layout[name], values[self.columns[name]])
