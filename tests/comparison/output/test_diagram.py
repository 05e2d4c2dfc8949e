"""The rank diagram says what the verdict says."""

import numpy as np
import pytest
from made_up import made_up, of_medians

from pymoo_sns.comparison.output.diagram import cliques


def marks(result, colour):
    lines = result.plot_ranks().axes[0].lines
    return [line.get_xdata().tolist() for line in lines if line.get_color() == colour]


def test_cliques():
    ranks = np.array([1.0, 1.5, 2.2, 2.4, 4.0])
    assert cliques(ranks, np.abs(ranks - ranks[:, None]) > 1) == [(0, 1), (1, 3)]


def test_a_bar_does_not_touch_an_equal_rank_that_is_told_apart():
    separated = np.array([[0, 0, 1], [0, 0, 0], [1, 0, 0]], dtype=bool)
    assert cliques(np.array([1.5, 2.25, 2.25]), separated) == [(1, 2)]


@pytest.mark.parametrize("n_problems", [1, 8])
def test_no_bar_joins_what_the_verdict_tells_apart(n_problems):
    result = made_up({"A": 0, "B": 1, "C": 1}, n_problems, runs=8)
    assert "A is significantly better than B and C" in result.verdict
    assert marks(result, "black") == [[2.5, 2.5]]


def test_an_undecided_rival_behind_a_beaten_one_is_linked_by_dots():
    steps = np.arange(1.0, 11)
    result = of_medians(A=0 * steps, B=steps / 100, C=np.r_[steps[:8], -9, -10])
    assert "better than B; it cannot be told apart from C" in result.verdict
    a, b, c = result.ranks["mean_rank"]
    assert marks(result, "black") == [[b, c]] and marks(result, "grey") == [[a, c]]


def test_without_a_test_the_diagram_says_so():
    axes = made_up({"A": 0, "B": 1}, n_problems=3).plot_ranks().axes[0]
    assert "too few results" in axes.get_title() and len(axes.lines) == 2
