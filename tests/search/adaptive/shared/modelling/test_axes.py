"""The axes, the conditions among them, and the first points on them."""

import math

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pymoo_sns.search.adaptive.shared.modelling.axes import Axes
from pymoo_sns.search.adaptive.shared.modelling.conditions import learn_conditions, presence
from pymoo_sns.search.adaptive.shared.modelling.start import first_point, first_points
from pymoo_sns.search.space import Space, Variable

MIXED = Space(
    [
        Variable(1e-3, 10, log=True),
        Variable.category(5),
        Variable(3, 3),
        Variable(1, 50, step=1, log=True),
        Variable.category(2),
    ]
)


def test_each_variable_that_can_move_has_one_axis():
    axes = Axes(MIXED)
    assert axes.variables.tolist() == [0, 1, 3, 4]
    assert axes.unordered.tolist() == [False, True, False, False]
    assert axes.graded.tolist() == [True, False, True, False]
    assert axes.cell.tolist() == [0, 0.2, 0.02, 0.5]


@settings(max_examples=20)
@given(st.integers(0, 999))
def test_a_point_stands_for_the_same_values_as_its_coordinates(seed):
    axes, X = Axes(MIXED), MIXED.uniform(np.random.default_rng(seed), 8)
    back = MIXED.from_unit(axes.unit(axes.points(MIXED.unit(X))))
    assert_allclose(MIXED.decode(back), MIXED.decode(X))


def test_nested_conditions_on_a_category_and_on_a_count_are_learnt():
    def sample(n):
        points = rng.random((n, 6))
        points[:, [3, 4]] = (np.floor(3 * points[:, [3, 4]]) + 0.5) / 3
        present = np.ones((n, 6), dtype=bool)
        present[:, [1, 3]] = points[:, [4]] != 0.5  # all choices but the middle one
        present[:, 0] = present[:, 3] & (points[:, 3] > 0.4)  # from the second level on
        return points, present

    rng = np.random.default_rng(0)
    conditions = learn_conditions(*sample(30), unordered=np.arange(6) == 4)
    assert [(c.child, c.parent) for c in conditions] == [(1, 4), (3, 4), (0, 3)]
    points, present = sample(200)
    assert np.array_equal(presence(conditions, points), present)


def test_a_trial_that_stopped_half_way_does_not_hide_a_condition():
    points = np.array([[0.25, 0.1], [0.25, 0.9], [0.25, 0.5], [0.75, 0.5], [0.75, 0.5]])
    present = np.array([[1, 1], [1, 1], [1, 0], [1, 0], [1, 0]], dtype=bool)
    conditions = learn_conditions(points, present, np.zeros(2, dtype=bool))
    assert presence(conditions, points)[:, 1].tolist() == [True, True, True, False, False]


def test_a_variable_that_was_added_later_has_no_parent():
    points, present = np.random.default_rng(0).random((40, 3)), np.ones((40, 3), dtype=bool)
    present[:20, 2] = False
    assert learn_conditions(points, present, np.zeros(3, dtype=bool)) == []


def test_first_points_keep_to_their_reach_and_cover_the_choices():
    axes, covered = Axes(Space([Variable(0, 1), Variable.category(6)])), []
    for seed in range(20):
        rng, taken = np.random.default_rng(seed), np.empty((0, 2))
        for _ in range(6):
            taken = np.vstack([taken, first_point(rng, axes, taken, reach=0.5)])
        assert np.abs(taken[:, 0] - 0.5).max() <= 0.25
        covered.append(len(set(taken[:, 1])))
    assert np.mean(covered) > 5.3  # random points cover 4 on average


def test_the_start_is_short():
    assert [first_points(n, math.inf) for n in (1, 10, 1000)] == [6, 10, 30]
    assert [first_points(10, budget) for budget in (5, 24, 1600)] == [4, 6, 19]
