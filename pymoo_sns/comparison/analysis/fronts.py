"""Scores of fronts. A front has a row for each point, and every objective is minimised."""

from collections.abc import Iterable
from typing import NamedTuple

import moocore
import numpy as np

from pymoo_sns.search.arrays import Array

MARGIN = 1.1  # the reference lies a tenth beyond the nadir, so that a front's ends count
MOST_EXACT_OBJECTIVES = 6  # with more, an exact hypervolume takes seconds


class Scale(NamedTuple):
    """The box in which all runs of one problem are measured."""

    ideal: Array
    reference: Array

    def normalised(self, front: Array) -> Array:
        """The points with the ideal at 0 and the reference at 1."""
        return (np.asarray(front, dtype=float) - self.ideal) / (self.reference - self.ideal)


def best_front(fronts: Iterable[Array]) -> Array:
    """The points of all fronts that no other point dominates."""
    return moocore.filter_dominated(np.vstack([front for front in fronts if len(front)]))


def shared_scale(fronts: Iterable[Array], known: Array | None = None) -> Scale:
    """One scale for the runs of a problem, of which at least one must have a point.

    It spans the known front, or else the best of the points found, with a margin. Where the
    median run would have no point inside, and so no hypervolume, it is stretched until it has.
    """
    found = [np.asarray(front, dtype=float) for front in fronts if len(front)]
    best = best_front(found) if known is None else known
    points = np.vstack([best, *found])
    ideal = points.min(axis=0)
    span = best.max(axis=0) - ideal
    span = np.where(span > 0, span, points.max(axis=0) - ideal)  # the best may be a single point
    span = np.where(span > 0, span, np.maximum(np.abs(ideal), 1))
    reach = [((front - ideal) / span).max(axis=1).min() for front in found]
    stretch = max(1.0, float(np.median(reach)))
    return Scale(ideal, ideal + MARGIN * stretch * span)


def hypervolume(front: Array, scale: Scale) -> float:
    """The share of the scale's box that the front dominates. Higher is better."""
    if not len(front):
        return 0.0
    points = scale.normalised(front)
    points = points[(points < 1).all(axis=1)]
    if not len(points):
        return 0.0
    corner = np.ones(points.shape[1])
    if len(corner) <= MOST_EXACT_OBJECTIVES:
        return float(moocore.hypervolume(points, ref=corner))
    return float(moocore.hv_approx(points, ref=corner, seed=1))


def igd_plus(front: Array, known: Array, scale: Scale) -> float:
    """By how much the front misses the known one's points, on average. Lower is better.

    The unit of each objective is the side of the scale's box. An empty front gives NaN.
    """
    if not len(front):
        return np.nan
    return float(moocore.igd_plus(scale.normalised(front), ref=scale.normalised(known)))
