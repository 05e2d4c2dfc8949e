"""Which variables a point will have, in a space where some exist only for some choices."""

from typing import NamedTuple

import numpy as np

from pymoo_sns.search.arrays import Array

MOST_SWITCHES = 2  # along an ordered parent, a child exists in an interval or outside one


class Condition(NamedTuple):
    """The child exists if the parent does, and it `existed` at the nearest of the `values`."""

    child: int
    parent: int
    values: Array
    existed: Array


def _switches(values: Array, existed: Array, unordered: bool) -> float:
    """How often the child comes or goes along the parent; infinite if that cannot explain it."""
    order = values.argsort()
    switch = np.diff(existed[order])
    if (np.diff(values[order])[switch] == 0).any():
        return np.inf
    return 0.5 if unordered else int(switch.sum())


def _stopped_short(points: Array, present: Array) -> Array:
    """Which points another one agrees with and goes on from. They say nothing of conditions."""
    counts = present.sum(axis=1)
    short = np.zeros(len(points), dtype=bool)
    for row in (counts < counts.max(initial=0)).nonzero()[0]:
        agrees = (present & (points == points[row]))[:, present[row]].all(axis=1)
        short[row] = (agrees & (counts > counts[row])).any()
    return short


def learn_conditions(points: Array, present: Array, unordered: Array) -> list[Condition]:
    """For each variable that some points lack, the one that best explains when. Parents first."""
    whole = ~_stopped_short(points, present)
    points, present = points[whole], present[whole]
    counts, conditions = present.sum(axis=0), []
    for child in (-counts).argsort(kind="stable"):
        if not 0 < counts[child] < len(points):
            continue
        fewest, found = MOST_SWITCHES + 1.0, None
        covers = present[present[:, child]].all(axis=0) & (counts > counts[child])
        for parent in covers.nonzero()[0]:
            values, existed = points[present[:, parent], parent], present[present[:, parent], child]
            # A parent whose values never repeat explains anything, so it is the last resort.
            distinct, rows = np.unique(values, return_index=True)
            switches = _switches(values, existed, unordered[parent]) + len(distinct) / len(values)
            if switches < fewest:
                fewest, found = switches, Condition(child, parent, distinct, existed[rows])
        if found:
            conditions.append(found)
    return conditions


def presence(conditions: list[Condition], points: Array) -> Array:
    """Which variables each point is expected to have."""
    present = np.ones(points.shape, dtype=bool)
    for child, parent, values, existed in conditions:
        nearest = ((values[1:] + values[:-1]) / 2).searchsorted(points[:, parent])
        present[:, child] = present[:, parent] & existed[nearest]
    return present
