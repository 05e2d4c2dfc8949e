"""A study's parameters as a search space."""

import math
from typing import Any

import numpy as np
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)
from optuna.trial import FrozenTrial

from optuna_samplers._distributions import Numeric, nearest, position_of, same_choices, value_at
from optuna_samplers._ranges import Kind, Layout
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.space import Space, Variable

NUMBERS = (float, int, np.number)
ROUNDING = 1e-12  # what a position may lose on its way to a value and back


def _variable(d: BaseDistribution, off_the_ends: bool = False) -> Variable:
    if isinstance(d, CategoricalDistribution):
        return Variable.category(len(d.choices))
    assert isinstance(d, Numeric)
    low, high = (value_at(d, 0), value_at(d, 1)) if off_the_ends else (d.low, d.high)
    return Variable(low, high, d.step or 0, d.log, centred=True)


def _external(distribution: BaseDistribution, value: float) -> Any:
    if isinstance(distribution, FloatDistribution):  # first, since a check that fails is slow
        return value
    if isinstance(distribution, IntDistribution):
        return nearest(distribution, int(value))
    return distribution.to_external_repr(value)


def random_param(rng: Rng, distribution: BaseDistribution) -> Any:
    """A parameter that the search does not know yet."""
    space = Space([_variable(distribution)._replace(unordered=False)])
    return _external(distribution, space.decode(space.uniform(rng, 1)).item())


def _cell(distribution: Numeric, value: float) -> tuple[float, float]:
    """The positions from and to which a dependent range gives this value."""
    half = (distribution.step or 0) / 2
    return position_of(distribution, value - half), position_of(distribution, value + half)


class Encoding:
    """Converts between trials' parameters and rows of values, in the order of the layout.

    A value is a number, the index of a choice, or the position in a dependent range. NaN stands
    for a parameter that a trial does not have.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.columns = {name: column for column, name in enumerate(layout)}
        self.dependent = [name for name, found in layout.items() if found.kind is Kind.DEPENDENT]
        # Not choices, which are taken from the objective's own list: a storage returns only copies.
        self.steady: dict[str, BaseDistribution] = {
            name: d
            for name, (kind, d) in layout.items()
            if kind is Kind.STEADY and isinstance(d, Numeric)
        }
        self._bounds = [
            (name, d.low, d.high)
            for name, (kind, d) in layout.items()
            if kind is not Kind.DEPENDENT and isinstance(d, Numeric)
        ]
        # Any range that has changed may yet prove to depend on another parameter.
        changing = any(found.kind is not Kind.STEADY for found in layout.values())
        self.space = Space(
            [_variable(d, changing and kind is not Kind.DEPENDENT) for kind, d in layout.values()]
        )

    def off_the_ends(self, values: Array) -> Array:
        """The nearest values that are not at the very end of a continuum."""
        return Space([_variable(d, off_the_ends=True) for _, d in self.layout.values()]).nearest(
            values
        )

    def values(self, trial: FrozenTrial) -> Array:
        """The nearest valid ones, as a batch of one."""
        params, distributions = trial.params, trial.distributions
        row = [
            self.value(name, distributions[name], params[name]) if name in params else math.nan
            for name in self.layout
        ]
        return self.space.nearest(np.array([row]))

    def value(self, name: str, distribution: BaseDistribution, param: Any) -> float:
        """The value for a parameter that was drawn from `distribution`."""
        kind, known = self.layout[name]
        if kind is Kind.DEPENDENT:
            if not isinstance(distribution, Numeric) or distribution.single():
                return math.nan
            return sum(_cell(distribution, distribution.to_internal_repr(param))) / 2
        try:
            return known.to_internal_repr(param)
        except (TypeError, ValueError):
            # A choice that no longer exists, or one that a storage has turned into JSON.
            return (
                distribution.to_internal_repr(param)
                if same_choices(known, distribution)
                else math.nan
            )

    def reach(self, trial: FrozenTrial) -> dict[int, float]:
        """For each dependent column, how far from the trial's position it gives the same value."""
        reach = {}
        for name in self.dependent:
            d = trial.distributions[name] if name in trial.params else None
            if isinstance(d, Numeric) and not d.single():
                start, stop = _cell(d, d.to_internal_repr(trial.params[name]))
                reach[self.columns[name]] = (stop - start) / 2 + ROUNDING
        return reach

    def in_range(self, trial: FrozenTrial) -> bool:
        """Whether the trial's numbers lie in the ranges that hold today."""
        params = trial.params
        for name, low, high in self._bounds:
            if isinstance(param := params.get(name), NUMBERS) and not low <= param <= high:
                return False
        for name in self.dependent:
            d = trial.distributions.get(name)
            if isinstance(d, Numeric) and not d.low <= d.to_internal_repr(params[name]) <= d.high:
                return False
        return True

    def fits(self, name: str, asked: BaseDistribution) -> bool:
        """Whether each value of the parameter stands for one thing in the asked distribution."""
        if name not in self.layout:
            return False
        kind, known = self.layout[name]
        if kind is Kind.DEPENDENT:
            return isinstance(asked, Numeric)
        return known is asked or known == asked or same_choices(known, asked)

    def param(self, values: list[float], name: str, asked: BaseDistribution) -> Any:
        """The parameter for a row of values, in a distribution that `fits`."""
        value = values[self.columns[name]]
        if self.layout[name].kind is Kind.DEPENDENT:
            return value_at(asked, value)
        return _external(asked, value)

    def carried_over(
        self, values: list[float], name: str, asked: BaseDistribution, chance: float
    ) -> Any:
        """The same for one that does not fit. `chance` is a random number from 0 to 1."""
        (kind, known), value = self.layout[name], values[self.columns[name]]
        if isinstance(known, Numeric) and isinstance(asked, Numeric):
            if kind is not Kind.UNION:
                return value_at(asked, position_of(known, value))
            if asked.low < value < asked.high or (asked.step and value in (asked.low, asked.high)):
                return nearest(asked, value)
            inward = chance**3  # mostly near the bound that it has passed, but not piled up on it
            return value_at(asked, inward if value <= asked.low else 1 - inward)
        choice = known.to_external_repr(value)
        if isinstance(asked, CategoricalDistribution) and choice in asked.choices:
            return asked.choices[asked.choices.index(choice)]
        return value_at(asked, chance)
