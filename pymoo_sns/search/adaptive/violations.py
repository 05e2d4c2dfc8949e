"""Violations in units of their own, so that no constraint outweighs another by its units."""

import numpy as np

from pymoo_sns.search.adaptive.shared.part import Evaluated
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.outcomes import Outcomes, excesses


def usual_sizes(outcomes: Outcomes) -> Array:
    """Each constraint's median size at these points, over those where it is finite and not 0."""
    columns = np.abs(np.hstack([outcomes.G, outcomes.H])).T
    known = (np.sort(column[(column > 0) & (column < np.inf)]) for column in columns)
    return np.array([column[len(column) // 2] if len(column) else 1.0 for column in known])


def rescaled(results: Evaluated, sizes: Array) -> Evaluated:
    """The results with each violation measured in `sizes`. The host still says what is feasible."""
    keys, outcomes = results.keys, results.outcomes
    if not len(sizes) or not keys.real.any():
        return results
    with np.errstate(over="ignore"):
        violations = (excesses(outcomes) / sizes).sum(axis=1)
    keys = keys.copy()
    broken = (violations > 0) & (keys.real > 0) & (keys.real < np.inf)
    np.copyto(keys.real, violations, where=broken)
    return results._replace(keys=keys)
