"""AdaptiveSNS: its moves, its invariances, and what it must be able to solve."""

import copy

import numpy as np
import optuna
import pytest
from helpers import Logged
from numpy import array as a
from pymoo.optimize import minimize
from pymoo.termination.collection import TerminationCollection
from pymoo.termination.max_gen import MaximumGenerationTermination

from optuna_samplers import AdaptiveSNSSampler
from pymoo_sns import AdaptiveSNS, TargetTermination
from pymoo_sns.problems import Classic
from pymoo_sns.search.adaptive import network
from pymoo_sns.search.adaptive import stages as adaptive
from pymoo_sns.search.adaptive.shared import walls
from pymoo_sns.search.adaptive.shared.gaussian import Gaussian
from pymoo_sns.search.adaptive.surrogate import Surrogate, _inverted
from pymoo_sns.search.ranking import rank_keys, relaxed

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_moves_by_hand():
    assert network.social_step(a([1, 2]), a([3, 0]), a([5, 5]), a([1, 7]), 0.5).tolist() == [3, -2]
    diagonals = a([[1, 1], [1, -1]]) / np.sqrt(2)
    assert network.crossed(a([[3, 1]]), a([[True, False]]), diagonals)[0] == pytest.approx([2, 2])
    assert network.bounced(a([1.4, -3, 0.9]), a([0.6, 0.2, 0.1])) == pytest.approx([0.8, 0.1, 0.9])
    assert relaxed(rank_keys(a([5.0, 1]), a([0.1, 0.3])), 0.2).tolist() == [5j, 0.3 + 1j]


def test_the_fold():
    V = a([0.3, 0.025, 0, -0.025, -0.05, -0.35, 1.025, 1.35, 2.4])
    assert walls.fold(V) == pytest.approx([0.3, 0.025, 0.00625, 0, 0.00625, 0.3, 1, 0.7, 0.3])
    U = np.linspace(0, 1, 201)
    assert walls.fold(walls.unfold(U)) == pytest.approx(U)


def test_a_wall_neither_traps_nor_repels():
    valley = Classic("elliptic", 5, shifted=True, rotated=True)
    for seed in range(8):
        assert minimize(valley, AdaptiveSNS(), ("n_eval", 5000), seed=seed).F[0] < 1e-6
    cornered = Logged(lambda X: X[:, 0] - X[:, 1] + (X[:, 2] - 1) ** 2)
    assert minimize(cornered, AdaptiveSNS(), ("n_eval", 3000), seed=1).F[0] < -10 + 1e-10
    beyond = Logged(lambda X: ((X - np.linspace(-9, 9, 10)) ** 2).sum(axis=1), n_var=10)
    assert minimize(beyond, AdaptiveSNS(), ("n_eval", 5000), seed=1).F[0] < 40 + 1e-10


def test_the_network_learns_from_what_gained():
    net = network.Network(np.eye(4), rank_keys(np.arange(4.0)))
    tickets = a(
        [[0, network.IMITATION, 0.5], [1, network.IMITATION, 1.0], [2, network.DISPUTATION, 1]]
    )
    net.learn(tickets, a([True, True, False]), a([0.5, 0.25, 0]))
    assert net.success == pytest.approx(2 / 3)
    assert net.credit == pytest.approx([0.1 + 0.2 * 0.275, 0.08, 0.1])
    assert net.crossover[:, -1] == pytest.approx([(0.8 + 0.375 / 0.5) / 2, 0.8, 0.1])


def test_the_gaussian_learns_the_shape_of_a_valley():
    rng, gaussian = np.random.default_rng(0), Gaussian(np.ones(2), 0.3, np.eye(2))
    for _ in range(40):
        U = gaussian.sample(rng, 12)
        gaussian.update(U[np.argsort((U[:, 0] + U[:, 1]) ** 2 + 1e4 * (U[:, 0] - U[:, 1]) ** 2)])
    assert 30 < gaussian.lengths[1] / gaussian.lengths[0] < 300
    assert abs(gaussian.axes[:, 1].sum()) == pytest.approx(np.sqrt(2), abs=0.01)


def test_a_variance_pushed_below_zero_is_mended():
    gaussian = Gaussian(np.zeros(2), 1.0, np.eye(2))
    gaussian.shape = a([[1.0, 3], [3, 1]])
    gaussian.update(gaussian.sample(np.random.default_rng(0), 4))
    assert gaussian.lengths[0] == 0.25
    assert np.linalg.eigvalsh(gaussian.shape) == pytest.approx(gaussian.lengths**2)


def stages(problem, n_eval):
    """The count of evaluations at which each stage began."""
    began = {}

    def note(algorithm):
        began.setdefault(algorithm._search.stage, algorithm.evaluator.n_eval)

    minimize(problem, AdaptiveSNS(callback=note), ("n_eval", n_eval), seed=1)
    return began


def test_a_network_far_behind_is_given_up():
    began = stages(Classic("rastrigin", 20, shifted=True, rotated=True), 40_000)
    assert 20_000 < began[adaptive.FINISH] < 25_000 and adaptive.PROBE not in began


def test_with_no_trend_it_probes_near_the_best_point():
    began = stages(Logged(lambda X: np.sin(300 * X).sum(axis=1), n_var=10), 20_000)
    assert began[adaptive.PROBE] < began[adaptive.NETWORK]


def test_the_model_finds_the_bottom_of_a_quadratic():
    U, bottom = np.random.default_rng(0).uniform(-1, 1, (30, 2)), a([0.2, -0.1])
    model = Surrogate(
        Gaussian(np.zeros(2), 1, np.eye(2)), U, rank_keys((U - bottom) ** 2 @ [1, 30]), 30
    )
    grid = np.mgrid[-0.5:0.5:0.004, -0.5:0.5:0.004].reshape(2, -1).T
    assert grid[model.bound(grid, 0).argmin()] == pytest.approx(bottom, abs=0.01)
    assert model.bound(U[:1], 0)[0] == np.inf


@pytest.mark.parametrize("n", [1, 21, 22, 45, 110])
def test_triangles_are_inverted_by_blocks(n):
    lower = np.tril(np.random.default_rng(n).random((3, n, n))) + n * np.eye(n)
    assert _inverted(lower) == pytest.approx(np.linalg.inv(lower), abs=1e-14)


@pytest.mark.parametrize(("surrogate", "n_eval"), [(False, 1000), (True, 40)])
def test_the_box_and_the_scale_of_the_objective_do_not_matter(surrogate, n_eval):
    def unit_points(low, width, factor):
        def f(X):
            return factor * Classic("rastrigin", 3, shifted=True).evaluate(
                10 * (X - low) / width - 5
            )

        problem, algorithm = Logged(f, xl=low, xu=low + width), AdaptiveSNS(surrogate=surrogate)
        algorithm.setup(problem, termination=("n_eval", 6000), seed=1)
        while algorithm.evaluator.n_eval < n_eval:
            algorithm.next()
        return (problem.points - low) / width

    first = unit_points(0.0, 1.0, 1.0)
    # Rounding grows as a run goes on, so only its start can be compared for a moved box.
    moved = unit_points(a([-3e3, 7, 0]), a([1e4, 0.1, 1e-6]), 3e-9)
    assert moved[: n_eval // 3] == pytest.approx(first[: n_eval // 3], abs=1e-4)
    assert np.array_equal(unit_points(0.0, 1024.0, 2.0**-40), first)


@pytest.mark.parametrize("function", ["elliptic", "rosenbrock", "ackley", "schwefel221"])
def test_solves_rotated_problems(function):
    problem = Classic(function, 8, shifted=True, rotated=True)
    values = [minimize(problem, AdaptiveSNS(), ("n_eval", 16_000), seed=s).F[0] for s in range(3)]
    assert np.median(values) < 1e-8  # Rosenbrock has a second minimum, which catches some runs


def test_beyond_a_hundred_variables():
    problem = Classic("ellipse", 120, shifted=True)
    assert minimize(problem, AdaptiveSNS(), ("n_eval", 40_000), seed=1).F[0] < 1e-6


def test_a_good_start_is_refined():
    problem, algorithm = Classic("rosenbrock", 10), AdaptiveSNS(x0=np.full(10, 0.99))
    assert minimize(problem, algorithm, ("n_eval", 1500), seed=1).F[0] < 1e-3


def test_by_default_it_stops_once_restarts_agree():
    assert minimize(Logged(), AdaptiveSNS(), seed=1).algorithm.evaluator.n_eval < 30_000


def test_a_small_budget_is_not_spent_on_repeats():
    problem = minimize(Logged(n_var=4, vtype=int), AdaptiveSNS(), ("n_eval", 200), seed=1).problem
    assert len(np.unique(problem.points, axis=0)) >= 185


def test_an_equality_constraint():
    problem = Logged(h=lambda X: (X**2).sum(axis=1) - 4, n_var=5)
    nearest = (np.linalg.norm(problem.optimum) - 2) ** 2
    res = minimize(problem, AdaptiveSNS(), ("n_eval", 15_000), seed=1)
    assert res.F[0] == pytest.approx(nearest, abs=1e-3)


def test_with_no_budget_it_keeps_going_until_it_succeeds():
    problem = Classic("rastrigin", 5, shifted=True, rotated=True)
    assert minimize(problem, AdaptiveSNS(), TargetTermination(1e-8), seed=1).F[0] <= 1e-8


def test_a_limit_on_generations_paces_it():
    termination = TerminationCollection(MaximumGenerationTermination(400))
    assert (
        minimize(Classic("elliptic", 5, shifted=True), AdaptiveSNS(), termination, seed=1).F[0]
        < 1e-8
    )


def test_a_copy_continues_exactly_in_every_stage():
    algorithm = AdaptiveSNS().setup(
        Classic("rastrigin", 3, shifted=True), termination=("n_eval", 4000), seed=1
    )
    copies = {}
    while algorithm.has_next():
        algorithm.next()
        if algorithm._search.stage not in copies:
            copies[algorithm._search.stage] = copy.deepcopy(algorithm)
        assert algorithm.pop.get("F").min() == algorithm.opt[0].f
    assert set(copies) == set(range(adaptive.RESTARTS + 1)) - {adaptive.START, adaptive.PROBE}
    for clone in copies.values():
        assert np.array_equal(clone.run().pop.get("X"), algorithm.pop.get("X"))


def test_a_small_budget_gets_the_model():
    problem = Classic("sum_squares", 5, shifted=True, rotated=True)
    guided, plain = (
        minimize(problem, AdaptiveSNS(surrogate=flag), ("n_eval", 200), seed=1).F[0]
        for flag in (None, False)
    )
    assert guided < 1e-3 * plain


def test_the_sampler_solves_a_smooth_mixed_problem_in_a_hundred_trials():
    def objective(trial):
        x = [trial.suggest_float(f"x{i}", -5, 5) - i for i in range(3)]
        penalty = abs(trial.suggest_int("n", 0, 20) - 13) + (
            trial.suggest_categorical("c", "abcd") != "c"
        )
        return x[0] ** 2 + 10 * (x[1] + x[2]) ** 2 + x[2] ** 2 + penalty

    values = []
    for seed in range(3):
        study = optuna.create_study(sampler=AdaptiveSNSSampler(seed=seed))
        study.optimize(objective, 100)
        values.append(study.best_value)
    assert np.median(values) < 0.05
