"""Whole results, for a search that wants more than their keys."""

from typing import NamedTuple

from pymoo_sns.search.arrays import Array

EQUALITY_TOLERANCE = 1e-4  # pymoo's


class Outcomes(NamedTuple):
    """A row for each point. NaN stands for what is not known; the key always decides the rank.

    Attributes:
        F: Objectives to minimise, shape (n, objectives).
        G: Inequalities, met at 0 and below, shape (n, inequalities).
        H: Equalities, met at 0, shape (n, equalities).
    """

    F: Array
    G: Array
    H: Array


class Answer(NamedTuple):
    """The results to report: a front, or the point that is best once noise is averaged out.

    Attributes:
        ids: The numbers of those results.
        estimates: Outcomes to report in place of the evaluated ones, a row for each.
    """

    ids: Array
    estimates: Outcomes | None = None
