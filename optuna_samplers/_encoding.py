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

MOST_RANGES = 4
# A parameter's distribution, or None if its range floats from trial to trial.
Layout = dict[str, BaseDistribution | None]


def _variable(distribution: BaseDistribution | None) -> Variable:
    if isinstance(distribution, FloatDistribution | IntDistribution):
        d = distribution
        return Variable(d.low, d.high, d.step or 0, d.log, centred=True)
    if isinstance(distribution, CategoricalDistribution):
        return Variable.category(len(distribution.choices))
    return Variable(-1, 1)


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


def _position(distribution: BaseDistribution, value: Any) -> float:
    space = Space([_variable(distribution)._replace(unordered=False)])
    return space.encode(space.nearest(np.array([[distribution.to_internal_repr(value)]]))).item()


class Ranges:
    """The distributions that each parameter has had. The order of `note` calls does not matter."""

    def __init__(self) -> None:
        self._spans: dict[str, list[list[Any]]] = {}  # [distribution, first trial, last trial]

    def note(self, trial: FrozenTrial) -> bool:
        """Returns whether the layout may have changed."""
        number, changed = trial.number, False
        for name, distribution in trial.distributions.items():
            spans = self._spans.setdefault(name, [])
            if len(spans) == 1 and vars(spans[0][0]) == vars(distribution):  # the usual, quickly
                span: Any = spans[0]
            else:
                span = next((span for span in spans if span[0] == distribution), None)
            if span is not None:
                span[1:] = min(span[1], number), max(span[2], number)
                changed = changed or 1 < len(spans) <= MOST_RANGES
            elif len(spans) <= MOST_RANGES:
                spans.append([distribution, number, number])
                changed = True
        return changed

    def layout(self) -> Layout:
        """The latest range of each parameter, unless ranges alternate or keep changing."""
        layout: Layout = {}
        for name in sorted(self._spans):
            spans = sorted(self._spans[name], key=lambda span: span[1])
            in_turn = all(a[2] < b[1] for a, b in pairwise(spans))
            if not in_turn or len(spans) > MOST_RANGES:
                layout[name] = None
            elif not spans[-1][0].single():
                layout[name] = spans[-1][0]
        return layout


class Encoding:
    """Converts between trials' parameters and rows of values, in the order of the layout.

    A parameter whose range floats is searched by its position within whatever range it gets.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.columns = {name: column for column, name in enumerate(layout)}
        self.space = Space([_variable(distribution) for distribution in layout.values()])

    def values(self, trial: FrozenTrial) -> Array:
        """A batch of one. NaN stands for a parameter that the trial does not have."""
        return np.array([[self._value(trial, name, d) for name, d in self.layout.items()]])

    @staticmethod
    def _value(trial: FrozenTrial, name: str, distribution: BaseDistribution | None) -> float:
        if name not in trial.params:
            return math.nan
        try:
            if distribution is None:
                return _position(trial.distributions[name], trial.params[name])
            return float(distribution.to_internal_repr(trial.params[name]))
        except (TypeError, ValueError):  # an added trial's value that no longer exists
            return math.nan

    def param(self, values: list[float], name: str, asked: BaseDistribution) -> Any:
        """The value of a parameter of the layout, within the distribution that is asked for."""
        known, value = self.layout[name], values[self.columns[name]]
        if known is None:
            return value_at(asked, value)
        if known is asked or known == asked:
            return _external(known, value)
        return value_at(asked, _position(known, _external(known, value)))

    def fixed(self) -> Mapping[str, BaseDistribution]:
        return {name: d for name, d in self.layout.items() if d is not None}
