"""What several noisy results say together."""

import numpy as np

from pymoo_sns.search.adaptive.shared.part import Estimate, Evaluated
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.outcomes import Outcomes
from pymoo_sns.search.ranking import UNUSABLE


def odds_of_beating(new: Array, old: Array) -> float:
    """That one of the `new` keys, taken at random, is better than one of the `old`."""
    return float(1 - np.sort(old).searchsorted(new, side="right").mean() / len(old))


def pooled(earlier: Estimate | None, results: Evaluated) -> Estimate | None:
    """The estimate with these repeats added. Failed ones are left out."""
    rows = np.flatnonzero(results.keys != UNUSABLE)
    if not len(rows):
        return earlier
    repeats = len(rows) + (0 if earlier is None else earlier.repeats)
    with np.errstate(invalid="ignore", over="ignore"):
        # Summed as offsets from one of them, so that equal results have exactly that mean.
        new = [column[rows] for column in results.outcomes[:3]]
        old = [column[:1] for column in new] if earlier is None else earlier.means[:3]
        F, G, H = (
            base + np.where(column == base, 0, column / repeats - base / repeats).sum(axis=0)
            for column, base in zip(new, old, strict=True)
        )
    return Estimate(results.U[rows[0]], int(results.ids[rows[0]]), Outcomes(F, G, H), repeats)
