import copy

import moocore
import numpy as np
import optuna
import pytest
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from optuna_samplers import AdaptiveSNSSampler
from pymoo_sns import AdaptiveSNS
from pymoo_sns.search.adaptive.parts.front.guided.guide import Guide
from pymoo_sns.search.adaptive.parts.front.guided.outlook import Rays
from pymoo_sns.search.adaptive.parts.front.guided.sample import USUAL_LOSS, WORST_LOSS, Sample
from pymoo_sns.search.adaptive.parts.front.guided.settings import GuideSettings
from pymoo_sns.search.adaptive.shared.modelling.axes import Axes
from pymoo_sns.search.adaptive.shared.part import Evaluated
from pymoo_sns.search.outcomes import Outcomes
from pymoo_sns.search.space import Space, Variable

SQUARE = Space([Variable(0, 1)] * 2)


def results(U, F=None):
    if F is None:
        F = np.c_[np.square(U - [0.2, 0.7]).sum(axis=1), np.square(U - [0.8, 0.9]).sum(axis=1)]
    return Evaluated(
        U, np.zeros(len(U), complex), np.arange(len(U)), Outcomes(F, U[:, :0], U[:, :0])
    )


def guide_after(n):
    rng, guide = np.random.default_rng(0), Guide(SQUARE, 6, GuideSettings())
    guide.overhear(rng, results(rng.random((n, 2))))
    return guide


def test_losses_are_in_medians_and_a_penalty_is_capped():
    F = np.array([[5, 1], [7, 1], [9, 1], [1e300, 1]])
    losses = Sample.of(Axes(SQUARE), results(np.zeros((4, 2)), F)).losses()
    assert losses[:, 0] == pytest.approx([0, 0.5 / USUAL_LOSS, 1 / USUAL_LOSS, WORST_LOSS])
    assert not losses[:, 1].any()


def test_rays_measure_added_volume():
    front = np.array([[0, 1], [0.5, 0.5], [1, 0]])
    rays = Rays(np.random.default_rng(0), front, front[:0], GuideSettings(directions=20_000))
    # These add squares of 0.01 and 0.04, and the last two lag by more and more.
    small, large, near, far = rays.promise(np.array([[0.4, 0.9], [0.8, 0.3], [0.6, 0.6], [2, 2]]))
    assert np.exp(large - small) == pytest.approx(4, rel=0.2)
    assert small > near > far


def test_proposing_changes_nothing_and_a_shallow_copy_is_independent():
    guide, none = guide_after(20), np.empty((0, 2))
    first = guide.propose_one(np.random.default_rng(1), none)
    copy.copy(guide).overhear(np.random.default_rng(2), results(np.array([[0.5, 0.8]])))
    assert (guide.propose_one(np.random.default_rng(1), none) == first).all()


def test_a_point_under_way_sends_the_next_elsewhere():
    guide, gaps = guide_after(15), []
    for seed in range(7):
        first = guide.propose_one(np.random.default_rng(seed), np.empty((0, 2)))
        gaps.append(np.linalg.norm(guide.propose_one(np.random.default_rng(seed), first) - first))
    assert np.median(gaps) > 0.05


def test_the_history_is_bounded():
    assert len(guide_after(2000).known) <= GuideSettings().model.history


def test_a_small_budget_uses_the_models():
    def volume(**options):
        problem = get_problem("zdt1", n_var=5)
        F = minimize(problem, AdaptiveSNS(**options), ("n_eval", 100), seed=1).F
        return moocore.hypervolume(F, ref=[1, 1])

    assert volume() > 0.6 > volume(surrogate=False)  # 2/3 for the whole curve


def test_a_small_budget_meets_an_equality():
    class OnCircle(type(get_problem("zdt1"))):
        def _evaluate(self, X, out, *args, **kwargs):
            out["F"], out["H"] = X[:, :2], np.square(X - 0.9).sum(axis=1) - 0.5

    problem = OnCircle(n_var=3, n_eq_constr=1)
    assert len(minimize(problem, AdaptiveSNS(), ("n_eval", 400), seed=1).F) >= 10


def test_the_sampler_follows_each_direction_and_a_constraint():
    def objective(trial):
        x, y = trial.suggest_float("x", -2, 3), trial.suggest_float("y", 1e-3, 1e3, log=True)
        waste = (np.log10(y) - 1) ** 2 + (trial.suggest_categorical("kind", list("abc")) != "c")
        return 1e6 * (x - waste), 1e-6 * (x**2 + waste)

    sampler = AdaptiveSNSSampler(seed=1, constraints_func=lambda trial: [trial.params["x"] - 2])
    study = optuna.create_study(directions=["maximize", "minimize"], sampler=sampler)
    study.optimize(objective, n_trials=60)
    F = np.array([trial.values for trial in study.best_trials]) * [-1e-6, 1e6]
    assert moocore.hypervolume(F, ref=[0, 4]) > 0.85 * 16 / 3  # of the whole curve
