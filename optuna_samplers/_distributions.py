"""Places in Optuna's distributions, as positions from 0 to 1."""

import json
import math
from typing import Any

from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)

Numeric = FloatDistribution | IntDistribution
# The share of a continuum that is left out at each end: there, a range that depends on it may
# shrink to nothing, and a share of a whole is exactly 0.
MARGIN = 1e-5


def warp(distribution: Numeric, value: float) -> float:
    return math.log(value) if distribution.log else value


def unwarp(distribution: Numeric, warped: float) -> float:
    return math.exp(warped) if distribution.log else warped


def _ends(distribution: Numeric) -> tuple[float, float]:
    """Where positions 0 and 1 lie. Each level of a stepped range has a whole cell."""
    d = distribution
    if d.step:
        return warp(d, d.low - d.step / 2), warp(d, d.high + d.step / 2)
    low, high = warp(d, d.low), warp(d, d.high)
    inset = MARGIN * high - MARGIN * low
    return low + inset, high - inset


def position_of(distribution: Numeric, value: float) -> float:
    """Only for a distribution with more than one value."""
    start, stop = _ends(distribution)
    width = stop / 2 - start / 2  # halves, since the widest ranges overflow
    return (warp(distribution, value) / 2 - start / 2) / width if width else 0.5


def value_at(distribution: BaseDistribution, position: float) -> Any:
    if isinstance(distribution, CategoricalDistribution):
        choices = distribution.choices
        return choices[min(int(position * len(choices)), len(choices) - 1)]
    assert isinstance(distribution, Numeric)
    start, stop = _ends(distribution)
    position = min(max(position, 0.0), 1.0)
    return nearest(distribution, unwarp(distribution, (1 - position) * start + position * stop))


def nearest(distribution: Numeric, value: float) -> float:
    """The distribution's nearest value; an `int` if it holds integers."""
    low, high, step = distribution.low, distribution.high, distribution.step
    if step:  # counted from `low`, since doubles are coarse beyond 2**53
        value = low + round((value - low) / step) * step
    return min(max(value, low), high)


def same_choices(a: BaseDistribution, b: BaseDistribution) -> bool:
    """Whether their choices are the same once stored as JSON, where tuples become lists."""
    if not isinstance(a, CategoricalDistribution) or not isinstance(b, CategoricalDistribution):
        return False
    try:
        return json.dumps(a.choices) == json.dumps(b.choices)
    except (TypeError, ValueError):
        return False
