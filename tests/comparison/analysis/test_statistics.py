"""The tests against published worked examples."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from pymoo_sns.comparison.analysis import statistics

# Conover, Practical Nonparametric Statistics (1999), p. 375: five brands in seven stores.
LOTION = np.array(
    [
        *([5, 4, 7, 10, 12], [1, 3, 1, 0, 2], [16, 12, 22, 22, 35], [5, 4, 3, 5, 4]),
        *([10, 9, 7, 13, 10], [19, 18, 28, 37, 58], [10, 7, 6, 8, 7]),
    ]
)
# García, Fernández, Luengo and Herrera, Information Sciences 180 (2010): four classifiers on 24
# data sets, as accuracies in thousandths.
ACCURACY = np.array(
    [
        *([752, 773, 785, 795], [727, 748, 724, 713], [736, 716, 585, 638], [994, 861, 880, 791]),
        *([508, 553, 575, 515], [535, 536, 513, 471], [967, 871, 954, 532], [831, 807, 819, 768]),
        *([745, 702, 719, 705], [709, 572, 669, 607], [722, 728, 725, 732], [967, 947, 953, 960]),
        *([832, 752, 802, 691], [998, 992, 482, 910], [963, 963, 954, 926], [982, 953, 932, 630]),
        *([978, 773, 834, 849], [854, 787, 841, 779], [965, 984, 995, 947], [924, 887, 861, 804]),
        *([929, 942, 931, 921], [837, 643, 602, 554], [972, 956, 944, 922], [958, 959, 964, 964]),
    ]
)


def test_quade():
    test = statistics.quade(LOTION)
    assert (test.statistic, test.p) == pytest.approx((3.8293, 0.01519), rel=1e-3)


def test_friedman_and_its_post_hoc_tests():
    test = statistics.friedman(-ACCURACY)
    assert test.ranks == pytest.approx([1.771, 2.479, 2.479, 3.271], abs=1e-3)
    assert test.statistic == pytest.approx(16.225 / (1 - 12 / 1440), abs=1e-3)  # two tied pairs
    z, p = (column[1:] for column in statistics.post_hoc(test.ranks, 0, 24))
    assert z == pytest.approx([1.9007, 1.9007, 4.0249], abs=1e-3)
    assert statistics.bonferroni(p) == pytest.approx([0.17204, 0.17204, 1.7098e-4], rel=1e-3)
    assert statistics.holm(p) == pytest.approx([0.11469, 0.11469, 1.7098e-4], rel=1e-3)
    assert statistics.hochberg(p) == pytest.approx([0.05735, 0.05735, 1.7098e-4], rel=1e-3)


def test_aligned_friedman():
    test = statistics.aligned_friedman(-ACCURACY)
    assert test.ranks == pytest.approx([29.35, 46.77, 46.96, 70.92], abs=0.1)
    assert test.statistic == pytest.approx(22.26, abs=0.05)


def test_signed_rank():
    # Demšar, JMLR 7 (2006): the areas under the curve of his Table 2, in thousandths.
    plain = np.array([763, 599, 954, 628, 882, 936, 661, 583, 775, 1000, 940, 619, 972, 957])
    tuned = np.array([768, 591, 971, 661, 888, 931, 668, 583, 838, 1000, 962, 666, 981, 978])
    assert statistics.signed_rank(-tuned, -plain)[:2] == (93, 12)


def test_exact_p_values():
    assert statistics.rank_sum(np.arange(4), np.arange(4) + 9) == (pytest.approx(2 / 70), -1)
    assert statistics.signed_rank(np.zeros(6), np.arange(1.0, 7)) == (21, 0, pytest.approx(2 / 64))


def test_identical_results_tie():
    table = np.tile(np.arange(8.0)[:, None], 3)
    for test in (statistics.friedman, statistics.aligned_friedman, statistics.quade):
        assert test(table)[:2] == (0, 1)
    assert statistics.rank_sum(np.ones(5), np.ones(5)) == (1, 0)
    assert statistics.signed_rank(np.ones(8), np.ones(8)) == (18, 18, 1)


@given(
    arrays(float, st.tuples(st.just(6), st.integers(2, 4)), elements=st.sampled_from([0, 1, 1e300]))
)
def test_p_values_are_probabilities(table):
    for test in (statistics.friedman, statistics.aligned_friedman, statistics.quade):
        assert 0 <= test(table).p <= 1


@given(arrays(float, st.integers(1, 8), elements=st.floats(0, 1)))
def test_adjustments_are_ordered(p):
    steps = [p, statistics.hochberg(p), statistics.holm(p), statistics.bonferroni(p)]
    assert (np.diff(steps, axis=0) >= 0).all()


@pytest.mark.parametrize("sizes", [(4, 4), (5, 8), (8, 60), (9, 9), (51, 30)])
@pytest.mark.parametrize("levels", [3, 20, 10**9])
def test_rank_sums_agree_with_scipy(sizes, levels):
    rng = np.random.default_rng(levels)
    for shift in (0, levels // 3, -levels):
        a, b = rng.integers(levels, size=sizes[0]), rng.integers(levels, size=sizes[1]) + shift
        test = stats.mannwhitneyu(a, b)
        side = np.sign(test.statistic - len(a) * len(b) / 2)
        assert statistics.rank_sum(a, b) == (pytest.approx(test.pvalue), side)


@given(arrays(float, st.integers(1, 9), elements=st.integers(-3, 3)))
def test_the_signed_rank_p_counts_every_choice_of_signs(gaps):
    signed = stats.rankdata(np.abs(gaps)) * np.sign(gaps)
    sums = np.array(list(itertools.product([-1, 1], repeat=len(gaps)))) @ signed
    as_extreme = np.mean(np.abs(sums) >= abs(signed.sum()))
    assert statistics.signed_rank(0 * gaps, gaps)[2] == pytest.approx(as_extreme)


@pytest.mark.parametrize(("n", "method"), [(150, "exact"), (1000, "approx")])
def test_the_signed_rank_p_of_many_problems(n, method):
    gaps = np.random.default_rng(1).normal(0.05, 1, n)
    expected = stats.wilcoxon(gaps, method=method).pvalue
    assert statistics.signed_rank(0 * gaps, gaps)[2] == pytest.approx(expected)
