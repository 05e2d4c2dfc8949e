"""`AdaptiveSNSSampler` keeps the samplers' promises with several objectives."""

import math
import pickle

import moocore
import numpy as np
import optuna
import pytest
from helpers import SAMPLERS
from hypothesis import given, settings
from hypothesis import strategies as st
from objectives import bowl, branching
from optuna.trial import TrialState
from studies import BEST, RANGES, column, n_distinct, optimise, params, pooled, search_of

from optuna_samplers import AdaptiveSNSSampler

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
BOTH = ["minimize", "minimize"]


def two_bowls(trial):
    """The front is the line from (2, -1) to (2, 3)."""
    first = bowl(trial)
    return first, (trial.params["x"] - 2) ** 2 + (trial.params["y"] - 3) ** 2


def branching_pair(trial):
    return branching(trial), two_bowls(trial)[1]


def trade_off(objective, n_trials, directions=BOTH, **options):
    sampler = AdaptiveSNSSampler(**{"seed": 1} | options)
    return optimise(sampler, objective, n_trials, directions=directions)


def test_the_best_trials_cover_the_front():
    front = [trial.values for trial in trade_off(two_bowls, 60).best_trials]
    assert moocore.hypervolume(front, ref=[16, 16]) > 0.9 * (256 * 5 / 6)  # the true front's


def test_any_mix_of_directions():
    def flipped(trial):
        first, second = two_bowls(trial)
        return first, -second

    mixed = trade_off(flipped, 30, ["minimize", "maximize"])
    assert params(mixed) == params(trade_off(two_bowls, 30))


@pytest.mark.parametrize("count", [3, 8])
def test_more_objectives(count):
    def distances(trial):  # to points on a small circle, inside which lies the front
        bowl(trial)
        here = complex(*trial.params.values()) - complex(*BEST.values())
        return np.abs(here - np.exp(2j * np.pi * np.arange(count) / count)).tolist()

    late = trade_off(distances, 50, ["minimize"] * count).trials[-20:]
    assert np.median([math.dist(trial.params.values(), BEST.values()) for trial in late]) < 1.5


def test_nine_objectives_are_refused():
    with pytest.raises(ValueError, match="up to 8 objectives"):
        trade_off(lambda trial: [bowl(trial)] * 9, 1, ["minimize"] * 9)


@pytest.mark.parametrize("name", [name for name in SAMPLERS if name != "AdaptiveSNS"])
def test_the_published_samplers_point_to_it(name):
    with pytest.raises(ValueError, match="Use AdaptiveSNSSampler"):
        optimise(SAMPLERS[name](), two_bowls, 1, directions=BOTH)


@settings(max_examples=3)
@given(st.integers(0, 999))
def test_a_new_sampler_rebuilds_the_state_after_any_order_of_results(seed):
    def history(renew):
        study, rng, running = trade_off(branching_pair, 0), np.random.default_rng(seed), []
        for step in range(36):
            if renew and step % 9 == 8:
                study.sampler = pickle.loads(pickle.dumps(study.sampler))
            trial = study.ask()
            running.append((trial, branching_pair(trial)))
            while running and rng.random() < 0.45:
                study.tell(*running.pop(rng.integers(len(running))))
        return params(study)

    assert history(renew=True) == history(renew=False)


def test_threads_and_batches_get_distinct_points():
    study = trade_off(two_bowls, 0)
    study.optimize(two_bowls, 30, n_jobs=3)
    for _ in range(20):
        study.ask(RANGES)
    assert n_distinct(params(study)) == 50


def test_the_front_is_sought_on_the_feasible_side():
    def make(seed):
        return AdaptiveSNSSampler(seed=seed, constraints_func=lambda t: [t.params["x"] + 1])

    late = pooled(make, two_bowls, 60, 25, directions=BOTH)
    assert np.median(column(late, "x")) == pytest.approx(-1, abs=0.7)
    assert (column(late, "x") <= -1).mean() > 0.3


@pytest.mark.parametrize("fate", ["raise", "prune", "infinite"])
def test_a_region_without_results_is_avoided(fate):
    def objective(trial):
        first, second = two_bowls(trial)
        if trial.params["x"] >= 0:
            return first, second
        if fate == "infinite":
            return first, math.inf
        raise ArithmeticError if fate == "raise" else optuna.TrialPruned

    late = pooled(AdaptiveSNSSampler, objective, 60, 25, directions=BOTH)
    assert (column(late, "x") < 0).mean() < 0.25


def test_an_interruption_leaves_the_search_as_it_was():
    study = trade_off(two_bowls, 20)
    for trial in [study.ask(RANGES) for _ in range(8)]:
        study.tell(trial, state=TrialState.FAIL)
    assert search_of(study).spent == 20


def test_other_samplers_trials_are_built_on():
    study = optimise(optuna.samplers.RandomSampler(seed=1), two_bowls, 40, directions=BOTH)
    study.sampler = AdaptiveSNSSampler(seed=1)
    study.optimize(two_bowls, 10)
    assert np.median(np.abs(column(study.trials[40:], "x") - 2)) < 1


def test_a_discrete_tree_is_covered_once():
    def objective(trial):
        if trial.suggest_categorical("deep", [False, True]):
            return (n := trial.suggest_int("n", 1, 19)), -n
        return trial.suggest_float("x", 0, 1, step=0.25), 0

    assert n_distinct(params(trade_off(objective, 27))[:24]) == 24


def test_dependent_ranges():
    def objective(trial):
        a = trial.suggest_float("a", 0, 1)
        b = trial.suggest_float("b", 0, 1 - a)
        return -math.log(a) - math.log(b), -math.log(1 - a - b)

    best = trade_off(objective, 50).best_trials
    assert np.median(np.abs(column(best, "a") - column(best, "b"))) < 0.15


def test_pareto_plots():
    study = trade_off(two_bowls, 20)
    assert sum(len(dots.x) for dots in optuna.visualization.plot_pareto_front(study).data) == 20
    volumes = optuna.visualization.plot_hypervolume_history(study, [200, 200]).data[0].y
    assert volumes[-1] > volumes[0]
