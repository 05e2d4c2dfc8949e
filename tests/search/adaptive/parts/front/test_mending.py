import numpy as np
import pytest

from pymoo_sns.search.adaptive.parts.front.mending import OVERSHOOT, mended, slopes


def test_slopes_of_linear_constraints_are_found():
    known = np.random.default_rng(0).random((40, 3))
    J = np.array([[1e6, -2e6, 0], [0, 1e-6, 3e-6]])
    found = slopes(known[:2], known[:2] @ J.T, known, known @ J.T)
    assert found / [[1e6], [1e-6]] == pytest.approx(np.array([J / [[1e6], [1e-6]]] * 2), abs=1e-3)


def test_a_step_meets_equalities_and_broken_inequalities_and_leaves_the_others():
    J, equal = np.diag([1e9, 1.0, 1e-9])[None], np.array([False, False, True])
    new = mended(np.full((1, 3), 0.5), np.array([[1e8, -0.3, -2e-10]]), J, equal)
    assert new[0] == pytest.approx([0.5 - 0.1 * OVERSHOOT, 0.5, 0.7], abs=1e-4)


def test_a_variable_at_a_wall_leaves_the_step_to_the_others_unless_it_leads_inward():
    U, C, J = np.array([[0, 0.5], [0, 0.5]]), np.array([[0.2], [-0.2]]), np.ones((2, 1, 2))
    expected = np.array([[0, 0.3], [0.1, 0.6]])
    assert mended(U, C, J, np.array([True])) == pytest.approx(expected, abs=1e-4)


def test_a_flat_constraint_moves_nothing():
    U = np.full((1, 2), 0.5)
    assert (mended(U, np.ones((1, 1)), np.zeros((1, 1, 2)), np.array([False])) == U).all()
