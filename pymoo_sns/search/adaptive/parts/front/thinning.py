"""Which points of a front to keep when there is no room for all."""

import math

import moocore
import numpy as np
import scipy

from pymoo_sns.search.arrays import TINY, Array

MOST_FOR_VOLUME = 3  # objectives; with 4, exact contributions take a hundred times as long
REFERENCE = 1.1  # the corner of the hypervolume, where the front spans 0 to 1
NEAR = 2.0  # neighbours lie within this many times the least squared distance
FAIR_TRADE = 0.003  # a point that gains less than this for each unit it loses sets no scale


def normalised(F: Array) -> Array:
    """Each objective scaled to [0, 1], so that its units change nothing."""
    above = F - F.min(axis=0)
    return above / np.maximum(above.max(axis=0), TINY)


def squared_distances(A: Array, B: Array) -> Array:
    """From each row of `A` to each row of `B`."""
    return scipy.spatial.distance.cdist(A, B, "sqeuclidean")


def covered(F: Array, front: Array) -> Array:
    """For each row of `F`, whether some row of `front` is at least as good in every objective."""
    no_worse = np.ones((len(F), len(front)), dtype=bool)
    for ours, theirs in zip(F.T, front.T, strict=True):
        no_worse &= theirs <= ours[:, None]
    return np.asarray(no_worse.any(axis=1))


def nadir(Z: Array) -> Array:
    """The worst values of a normalised front, but for points that are nearly dominated."""
    fair = moocore.is_nondominated(Z + FAIR_TRADE * Z.sum(axis=1, keepdims=True))
    worst = Z[fair].max(axis=0)
    return np.where(worst > 1e-100, worst, 1)


def thinned(F: Array, size: int, haste: float) -> Array:
    """The rows of the `size` points that best stand for a front. Those that add least go first.

    Args:
        F: Distinct points, none of which dominates another.
        size: How many to keep.
        haste: How many points may be looked at, for each one too many, before what they add
            is worked out again.
    """
    if len(F) <= size:
        return np.arange(len(F))
    Z = normalised(F)
    if F.shape[1] > MOST_FOR_VOLUME:
        return _by_lead(Z / nadir(Z), size)
    return _by_volume(Z, size, haste)


def _by_volume(Z: Array, size: int, haste: float) -> Array:
    """A point adds the volume that it alone dominates, as in SMS-EMOA."""
    rows, reference = np.arange(len(Z)), np.full(Z.shape[1], REFERENCE)
    bonus = np.zeros(len(Z))
    if Z.shape[1] == 2:
        bonus[Z.argmin(axis=0)] = REFERENCE**2  # the two ends stay
    while (excess := len(rows) - size) > 0:
        added = moocore.hv_contributions(Z, ref=reference) + bonus[rows]
        order, n = added.argsort(), min(math.ceil(haste * excess), len(rows) - 1)
        rows, Z = rows[order], Z[order]
        # Of two neighbours only the cheaper goes, for the other then adds more than it did.
        gaps = squared_distances(Z[:n], Z)
        np.fill_diagonal(gaps, np.inf)
        near = gaps <= NEAR * gaps.min(axis=1, keepdims=True)
        stays = np.ones(len(rows), dtype=bool)
        stays[(near.argmax(axis=1) > np.arange(n)).nonzero()[0][:excess]] = False
        rows, Z = rows[stays], Z[stays]
    return rows


def _by_lead(Z: Array, size: int) -> Array:
    """A point adds its least lead: its distance from what any one rival dominates."""
    leads = np.zeros((len(Z), len(Z)))
    for z in Z.T:
        leads += np.square(np.maximum(z - z[:, None], 0))
    np.fill_diagonal(leads, np.inf)
    rival, least = leads.argmin(axis=1), leads.min(axis=1)
    kept = np.ones(len(Z), dtype=bool)
    for _ in range(len(Z) - size):
        while not kept[rival[row := least.argmin()]]:  # its lead has grown since
            rival[row] = leads[row].argmin()
            least[row] = leads[row, rival[row]]
        kept[row], least[row], leads[:, row] = False, np.inf, np.inf
    return kept.nonzero()[0]
