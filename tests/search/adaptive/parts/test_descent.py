"""The Descent's mathematics by hand, and single descents on problems with known answers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy import array as a
from parts import drive, unit_space

from pymoo_sns.search.adaptive.parts.descent.curvature import Curvature
from pymoo_sns.search.adaptive.parts.descent.descent import Descent
from pymoo_sns.search.adaptive.parts.descent.settings import DescentSettings
from pymoo_sns.search.adaptive.parts.descent.stencil import Stencil
from pymoo_sns.search.adaptive.parts.descent.subproblem import (
    attainable,
    least_distance,
    quadratic_step,
)
from pymoo_sns.search.adaptive.shared.bending import bend, hugs_walls, unbend
from pymoo_sns.search.ranking import UNUSABLE
from pymoo_sns.search.space import Space, Variable

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
SEEDS = st.integers(0, 2**32)


def descend(f, start, g=None, h=None, space=None, record=UNUSABLE, **options):
    space, constrained = space or unit_space(len(start)), bool(g or h)
    part = Descent(
        space, a([start]), complex(record), DescentSettings(), constrained=constrained, **options
    )
    return part, drive(part, space, f, g, h, most=5000)


@given(SEEDS)
def test_the_factored_update_is_bfgs(seed):
    rng = np.random.default_rng(seed)
    curvature, step = Curvature(a([1.0, 2, 0.5])), rng.normal(size=3)
    change, B = rng.uniform(5, 9, 3) * step, np.diag([1, 0.25, 4])
    curvature.update(step, change)
    expected = B - np.outer(B @ step, B @ step) / (step @ B @ step)
    expected += np.outer(change, change) / (change @ step)
    assert curvature.inverse.T @ curvature.inverse == pytest.approx(expected)
    assert curvature.root @ curvature.inverse == pytest.approx(np.eye(3))


def test_a_concave_step_is_damped():
    curvature = Curvature(np.ones(2))
    curvature.update(a([1.0, 0]), a([-3.0, 0]))
    assert curvature.inverse.T @ curvature.inverse == pytest.approx(np.diag([0.2, 1]))


def test_the_least_distance_by_hand():
    found = least_distance(a([[-1.0, -1], [1, 0]]), a([-2.0, 5]))
    assert found.step == pytest.approx([1, 1]) and found.multipliers == pytest.approx([1, 0])
    assert least_distance(a([[1.0], [-1]]), a([-1.0, -1])) is None


@given(SEEDS)
def test_a_step_meets_its_conditions_of_optimality(seed):
    rng = np.random.default_rng(seed)
    root, gradient = np.eye(4) + 0.2 * rng.normal(size=(4, 4)), 3 * rng.normal(size=4)
    normals, wall = rng.normal(size=(5, 4)), np.full(4, 1.5)
    limits = normals @ rng.uniform(-1, 1, 4) + 0.1
    step, multipliers = quadratic_step(root, gradient, normals, limits, -wall, wall)
    assert (normals @ step <= limits + 1e-9).all() and (multipliers >= 0).all()
    assert multipliers * (limits - normals @ step) == pytest.approx(0, abs=1e-7)
    slope = gradient + np.linalg.solve(root @ root.T, step) + multipliers @ normals
    assert np.clip(step - slope, -wall, wall) == pytest.approx(step, abs=1e-6)


def test_limits_that_no_step_can_meet_are_eased():
    eased = attainable(a([[1.0], [-1]]), a([-2.0, 9]), a([-0.5]), a([0.5]))
    assert eased == pytest.approx([-0.45, 9])


@pytest.mark.parametrize("centre", [[0.3, 0.6], [0.0, 1.0]])
def test_central_differences_are_exact_on_a_parabola_even_at_a_wall(centre):
    def f(U):
        return (U**2 @ [3, 5])[:, None]

    stencil = Stencil(a(centre), np.full(2, 0.01), central=True)
    slopes, bends = stencil.derivatives(f(stencil.points) - f(a([centre])))
    assert slopes[:, 0] == pytest.approx(a(centre) * [6, 10]) and bends[:, 0] == pytest.approx(
        [6, 10]
    )
    assert stencil.points.min() >= 0 and stencil.points.max() <= 1


def test_a_failed_side_leaves_the_other():
    stencil = Stencil(a([0.5, 0.5]), np.full(2, 0.1), central=True)
    slopes, _ = stencil.derivatives(a([[np.nan], [np.nan], [-0.2], [np.nan]]))
    assert slopes[:, 0] == pytest.approx([2, 0])


def test_bending():
    U = a([0, 1e-5, 0.3, 0.5, 1])
    assert unbend(bend(U)) == pytest.approx(U, abs=1e-15)
    assert bend(a([0.1]))[0] - bend(a([0.01]))[0] == pytest.approx(np.log(11) / 16, abs=0.003)
    assert hugs_walls(a([0.004, 0.5, 0.5])) and not hugs_walls(a([0, 1, 0.5]))


@pytest.mark.parametrize("seed", range(3))
def test_a_rotated_valley_takes_a_few_dozen_gradients(seed):
    rng = np.random.default_rng(seed)
    turn, bottom = np.linalg.qr(rng.normal(size=(10, 10)))[0], rng.uniform(0.2, 0.8, 10)
    part, run = descend(lambda U: ((U - bottom) @ turn) ** 2 @ np.logspace(0, 6, 10), [0.5] * 10)
    assert part.finished and not part.baffled and len(run.keys) < 1500
    assert run.keys[:700].min().imag < 1e-10


def test_it_ends_strictly_inside_curved_constraints():
    _, run = descend(
        lambda U: -U.sum(axis=1), [0.9, 0.1], g=lambda U: (U**2).sum(axis=1, keepdims=True) - 0.5
    )
    assert run.best_key.real == 0 and run.best_key.imag == pytest.approx(-1, abs=1e-9)
    assert len(run.keys) < 120


def test_it_uses_the_tolerance_of_an_equality():
    _, run = descend(lambda U: U[:, 0] ** 2 + U[:, 1] ** 2, [0.9, 0.8], h=lambda U: U[:, :1] - 0.5)
    assert run.best_key.real == 0 and run.best == pytest.approx([0.4999, 0], abs=1e-6)


def test_constraints_that_contradict_cost_little():
    part, run = descend(
        lambda U: U[:, 1], [0.5, 0.5], g=lambda U: a([0.7 - U[:, 0], U[:, 0] - 0.3]).T
    )
    assert part.finished and len(run.keys) < 80


def test_noise_costs_a_few_batches():
    rng = np.random.default_rng(0)
    parts, runs = zip(
        *(descend(lambda U: U[:, 0] + rng.normal(size=len(U)), [0.5] * 6) for _ in range(15)),
        strict=True,
    )
    assert sum(part.baffled for part in parts) >= 13
    assert np.median([run.batches for run in runs]) <= 16


def test_a_plateau_costs_three_batches():
    part, run = descend(lambda U: np.floor(3 * U).sum(axis=1), [0.5] * 6)
    assert part.finished and run.batches == 3


def test_an_objective_of_six_digits_is_still_descended():
    _, run = descend(lambda U: np.round(1 + (U - [0.3, 0.8]) ** 2 @ [1, 9], 5), [0.7, 0.2])
    assert run.best_key.imag < 1.001


def test_it_stays_out_of_a_region_that_fails():
    _, run = descend(
        lambda U: np.where(U[:, 0] < 0.25, np.nan, (U - 0.3) ** 2 @ [1, 40]), [0.95, 0.9]
    )
    assert run.best_key.imag < 1e-14


def test_it_gives_up_in_a_basin_far_worse_than_the_record():
    def f(U):
        return ((U - 0.4) ** 4).sum(axis=1)

    whole, early = (descend(f, [0.9, 0.1, 0.7], record=record)[1] for record in (UNUSABLE, -1j))
    assert len(early.keys) < len(whole.keys) / 2


def test_discrete_neighbours_are_judged_after_the_real_variables_adjust():
    """Each better level is infeasible where the descent stands, and each choice has its cost."""
    space = Space([Variable(0, 1), Variable(0, 2, step=1), Variable.category(3)])

    def f(X):
        return X[:, 0] - X[:, 1] + a([0.3, 0.1, 0.2])[X[:, 2].astype(int)]

    start = space.unit(space.encode(a([[0.9, 0, 0]])))[0]
    _, run = descend(f, start, g=lambda X: 0.2 + 0.3 * X[:, [1]] - X[:, [0]], space=space)
    assert run.best == pytest.approx([0.8, 2, 1])


def test_many_levels_are_crossed_in_a_few_steps():
    space = Space([Variable(0, 1), Variable(0, 999, step=1)])
    _, run = descend(
        lambda X: (X[:, 0] - X[:, 1] / 1000) ** 2 + (X[:, 1] / 1000 - 0.7) ** 2,
        [0.1, 0.1005],
        space=space,
        loose=True,
    )
    assert run.best == pytest.approx([0.7, 700]) and len(run.keys) < 150
