"""Rank tests for comparisons. Lower is better; a table has a row for each problem.

Aligned Friedman, Quade and the post-hoc z follow Derrac, García, Molina and Herrera (2011).
"""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special  # scipy.stats would add half a second and 50 MB to every report

from pymoo_sns.search.arrays import Array

MOST_EXACT_RUNS = 8  # in the smaller sample of a rank-sum test, as in SciPy
MOST_EXACT_WORK = 2_000_000  # additions for one exact signed-rank p: about two milliseconds


class RankTest(NamedTuple):
    statistic: float
    p: float
    ranks: Array  # each algorithm's mean rank, on the test's own scale


def _ranks(values: Array) -> Array:
    """Ranks from 1 along the last axis. Equal values share the mean of theirs."""
    return pd.DataFrame(np.atleast_2d(values)).rank(axis=1).to_numpy().reshape(values.shape)


def _all_tied(table: Array) -> bool:
    return bool((table == table[:, :1]).all())


@lru_cache(maxsize=32)
def _u_tail(m: int, n: int) -> Array:
    """The chance of each Mann-Whitney U or less, up to the mean, in samples with no ties."""
    # The counts are the coefficients of the product of (1 - q^(n+i)) / (1 - q^i), i = 1 to m.
    counts = np.zeros(m * n // 2 + 1)
    counts[0] = 1
    for i in range(1, m + 1):
        counts[n + i :] = counts[n + i :] - counts[: -(n + i)]
        for start in range(i):
            counts[start::i] = counts[start::i].cumsum()
    return counts.cumsum() / float(math.comb(m + n, m))


def _tie_term(ordered: Array, equals_elsewhere: Array | int = 0) -> float:
    """What a sorted sample adds to the sum of t^3 - t over all groups of t equal values."""
    met = np.arange(len(ordered), dtype=float) - ordered.searchsorted(ordered) + equals_elsewhere
    return 3 * float(met @ (met + 1))


def rank_sums(own: Array, rivals: Iterable[Array]) -> Iterator[tuple[float, int]]:
    """`rank_sum` of one sample against each of several.

    The p-values are those of SciPy's `mannwhitneyu`, which is 30 times too slow for a large table.
    """
    own = np.sort(own)
    own_ties = _tie_term(own)
    for rival in map(np.sort, rivals):
        below, up_to = own.searchsorted(rival), own.searchsorted(rival, side="right")
        m, n = sorted((len(own), len(rival)))
        lead = m * n / 2 - int((below + up_to).sum()) / 2  # U less its mean
        ties = own_ties + _tie_term(rival, up_to - below)
        if lead == 0:
            p = 1.0
        elif m <= MOST_EXACT_RUNS and not ties:
            p = 2 * float(_u_tail(m, n)[int(m * n / 2 - abs(lead))])
        else:
            variance = m * n / 12 * (m + n + 1 - ties / ((m + n) * (m + n - 1)))
            p = math.erfc((abs(lead) - 0.5) / math.sqrt(2 * variance))
        yield min(p, 1.0), (lead > 0) - (lead < 0)


def rank_sum(a: Array, b: Array) -> tuple[float, int]:
    """The two-sided p-value, and -1, 0 or 1 as `a` tends to be below, level with or above `b`."""
    return next(rank_sums(a, [b]))


def _sign_flip_p(ranks: Array, smaller: float) -> float:
    """Twice the chance that ranks picked by a coin add up to `smaller` or less."""
    steps, top = np.rint(2 * ranks).astype(int), round(2 * smaller)  # tied ranks end in a half
    if len(steps) * top > MOST_EXACT_WORK:
        return math.erfc((ranks.sum() / 2 - smaller) / math.sqrt(ranks @ ranks / 2))
    chances = np.zeros(top + 1)
    chances[0] = 1
    for step in steps:
        chances[step:] = chances[step:] + chances[:-step]
        chances /= 2
    return min(2 * float(chances.sum()), 1.0)


def signed_rank(a: Array, b: Array) -> tuple[float, float, float]:
    """The rank sums where `a` is lower and where it is higher, and the two-sided p-value.

    The ranks of ties are split between the sums. The p-value is exact, with ties too, for at
    least 150 problems.
    """
    gap = b - a
    ranks = _ranks(np.abs(gap))
    lower, higher = float(ranks[gap > 0].sum()), float(ranks[gap < 0].sum())
    split = float(ranks[gap == 0].sum()) / 2
    return lower + split, higher + split, _sign_flip_p(ranks[gap != 0], min(lower, higher))


def friedman(table: Array) -> RankTest:
    ranks = _ranks(table)
    if _all_tied(table):
        return RankTest(0.0, 1.0, ranks.mean(axis=0))
    k = table.shape[1]
    centred = ranks - (k + 1) / 2
    statistic = (k - 1) * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum()  # allows for ties
    p = special.chdtrc(k - 1, statistic)
    return RankTest(float(statistic), float(p), ranks.mean(axis=0))


def aligned_friedman(table: Array) -> RankTest:
    n, k = table.shape
    ranks = _ranks((table - table.mean(axis=1, keepdims=True)).ravel()).reshape(n, k)
    if _all_tied(table):
        return RankTest(0.0, 1.0, np.full(k, (k * n + 1) / 2))
    between = (ranks.sum(axis=0) ** 2).sum() - k * n**2 * (k * n + 1) ** 2 / 4
    within = (ranks**2).sum() - (ranks.sum(axis=1) ** 2).sum() / k
    statistic = (k - 1) * between / within
    return RankTest(float(statistic), float(special.chdtrc(k - 1, statistic)), ranks.mean(axis=0))


def quade(table: Array) -> RankTest:
    n, k = table.shape
    weights, ranks = _ranks(np.ptp(table, axis=1))[:, None], _ranks(table)
    mean_ranks = (weights * ranks).sum(axis=0) / weights.sum()
    if _all_tied(table):
        return RankTest(0.0, 1.0, mean_ranks)
    scores = weights * (ranks - (k + 1) / 2)
    total, between = (scores**2).sum(), (scores.sum(axis=0) ** 2).sum() / n
    if np.isclose(total, between):  # every problem gives the same order with the same weight
        return RankTest(np.inf, float(np.prod(1 / np.arange(1, k + 1)) ** (n - 1)), mean_ranks)
    statistic = (n - 1) * between / (total - between)
    p = special.fdtrc(k - 1, (k - 1) * (n - 1), statistic)
    return RankTest(float(statistic), float(p), mean_ranks)


def post_hoc(mean_ranks: Array, control: int, n_problems: int) -> tuple[Array, Array]:
    """z and the unadjusted p of each Friedman rank against the control's."""
    k = len(mean_ranks)
    z = (mean_ranks - mean_ranks[control]) / math.sqrt(k * (k + 1) / (6 * n_problems))
    return z, 2 * special.ndtr(-np.abs(z))


def bonferroni(p: Array) -> Array:
    return np.minimum(p * len(p), 1)


def holm(p: Array) -> Array:
    order = p.argsort()
    stepped = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(stepped, 1)[order.argsort()]


def hochberg(p: Array) -> Array:
    order = p.argsort()[::-1]
    stepped = np.minimum.accumulate(p[order] * np.arange(1, len(p) + 1))
    return np.minimum(stepped, 1)[order.argsort()]
