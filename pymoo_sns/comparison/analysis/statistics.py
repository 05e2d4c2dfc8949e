"""Rank tests for comparisons. Lower is better; a table has a row for each problem.

Aligned Friedman, Quade and the post-hoc z follow Derrac, García, Molina and Herrera (2011).
"""

from typing import NamedTuple

import numpy as np
from scipy import stats

from pymoo_sns.search.arrays import Array


class RankTest(NamedTuple):
    statistic: float
    p: float
    ranks: Array  # each algorithm's mean rank, on the test's own scale


def _all_tied(table: Array) -> bool:
    return bool((table == table[:, :1]).all())


def rank_sum(a: Array, b: Array) -> tuple[float, int]:
    """The two-sided p-value, and -1, 0 or 1 as `a` tends to be below, level with or above `b`."""
    if np.ptp(np.concatenate([a, b])) == 0:
        return 1.0, 0
    test = stats.mannwhitneyu(a, b)
    return float(test.pvalue), int(np.sign(test.statistic - len(a) * len(b) / 2))


def signed_rank(a: Array, b: Array) -> tuple[float, float, float]:
    """The rank sums where `a` is lower and where it is higher, and the p-value. Ties are split."""
    gap = b - a
    ranks = stats.rankdata(np.abs(gap))
    lower = float(ranks[gap > 0].sum() + ranks[gap == 0].sum() / 2)
    p = stats.wilcoxon(gap, zero_method="zsplit").pvalue if gap.any() else 1.0
    return lower, float(ranks.sum()) - lower, float(p)


def friedman(table: Array) -> RankTest:
    ranks = stats.rankdata(table, axis=1)
    if _all_tied(table):
        return RankTest(0.0, 1.0, ranks.mean(axis=0))
    if table.shape[1] > 2:
        statistic = stats.friedmanchisquare(*table.T).statistic
    else:  # SciPy needs three columns; with two the statistic is the sign test's
        signs = np.sign(table[:, 0] - table[:, 1])
        statistic = signs.sum() ** 2 / np.count_nonzero(signs)
    p = stats.chi2.sf(statistic, table.shape[1] - 1)
    return RankTest(float(statistic), float(p), ranks.mean(axis=0))


def aligned_friedman(table: Array) -> RankTest:
    n, k = table.shape
    ranks = stats.rankdata(table - table.mean(axis=1, keepdims=True)).reshape(n, k)
    if _all_tied(table):
        return RankTest(0.0, 1.0, np.full(k, (k * n + 1) / 2))
    between = (ranks.sum(axis=0) ** 2).sum() - k * n**2 * (k * n + 1) ** 2 / 4
    within = (ranks**2).sum() - (ranks.sum(axis=1) ** 2).sum() / k
    statistic = (k - 1) * between / within
    return RankTest(float(statistic), float(stats.chi2.sf(statistic, k - 1)), ranks.mean(axis=0))


def quade(table: Array) -> RankTest:
    n, k = table.shape
    weights, ranks = stats.rankdata(np.ptp(table, axis=1))[:, None], stats.rankdata(table, axis=1)
    mean_ranks = (weights * ranks).sum(axis=0) / weights.sum()
    if _all_tied(table):
        return RankTest(0.0, 1.0, mean_ranks)
    scores = weights * (ranks - (k + 1) / 2)
    total, between = (scores**2).sum(), (scores.sum(axis=0) ** 2).sum() / n
    if np.isclose(total, between):  # every problem gives the same order with the same weight
        return RankTest(np.inf, float(np.prod(1 / np.arange(1, k + 1)) ** (n - 1)), mean_ranks)
    statistic = (n - 1) * between / (total - between)
    p = stats.f.sf(statistic, k - 1, (k - 1) * (n - 1))
    return RankTest(float(statistic), float(p), mean_ranks)


def _rank_error(n_problems: int, n_algorithms: int) -> float:
    return float(np.sqrt(n_algorithms * (n_algorithms + 1) / (6 * n_problems)))


def post_hoc(mean_ranks: Array, control: int, n_problems: int) -> tuple[Array, Array]:
    """z and the unadjusted p of each Friedman rank against the control's."""
    z = (mean_ranks - mean_ranks[control]) / _rank_error(n_problems, len(mean_ranks))
    return z, 2 * stats.norm.sf(np.abs(z))


def critical_difference(n_problems: int, n_algorithms: int, alpha: float) -> float:
    """Nemenyi's smallest significant gap between two mean ranks."""
    q = stats.studentized_range.ppf(1 - alpha, n_algorithms, np.inf) / np.sqrt(2)
    return float(q * _rank_error(n_problems, n_algorithms))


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
