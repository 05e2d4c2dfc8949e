"""Trials rank feasible first, then infeasible, then pruned, whoever proposed them."""

import math

import numpy as np
import optuna
import pytest
from helpers import SAMPLERS
from objectives import bowl, branching
from studies import BEST, RANGES, column, optimise, params, pooled, search_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_converges(make):
    assert optimise(make(), bowl, 200).best_value < 0.02


def test_maximising_equals_minimising_the_negative(make):
    upward = optimise(make(), lambda trial: -branching(trial), 60, direction="maximize")
    assert params(upward) == params(optimise(make(), branching, 60))


def test_pruned_trials_rank_by_how_far_they_got(make):
    def objective(trial):
        trial.report(0.0, step=int(1000 - 10 * bowl(trial)))
        raise optuna.TrialPruned

    assert np.median([trial.last_step for trial in pooled(make, objective, 120, 30)]) > 970


def test_pruned_trials_rank_below_complete_ones(make):
    def objective(trial):
        value = bowl(trial)
        if trial.params["x"] < 0:
            trial.report(-100.0, step=9)
            raise optuna.TrialPruned
        return value

    assert (column(pooled(make, objective, 100, 30), "x") > 0).mean() > 0.75


def test_infinite_values_and_hyperband(make):
    def objective(trial):
        value = bowl(trial)
        for step in range(4):
            trial.report(value + 1 / (step + 1), step)
            if trial.should_prune():
                raise optuna.TrialPruned
        return math.inf if trial.params["x"] < -2 else value

    pruner = optuna.pruners.HyperbandPruner(max_resource=4)
    assert optimise(make(), objective, 120, pruner=pruner, study_name="h").best_value < 0.5


@pytest.mark.parametrize("source", ["enqueued", "added", "tpe"])
def test_builds_on_what_others_found(make, source):
    def needle(trial):  # flat, but for a dip that no sampler would find alone
        return min(bowl(trial), 1e-3)

    def distances(seed, informed):
        study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
        if source == "tpe" and informed:
            study.optimize(bowl, 30)
        elif source == "added" and informed:
            study.add_trial(optuna.create_trial(params=BEST, distributions=RANGES, value=0.0))
        elif informed:
            study.enqueue_trial(BEST)
        study.sampler = make(seed=seed)
        n_trials = 15 if source == "tpe" else 80
        study.optimize(bowl if source == "tpe" else needle, n_trials)
        return [math.dist(t.params.values(), BEST.values()) for t in study.trials[-n_trials:]]

    informed, alone = (np.ravel([distances(s, flag) for s in range(4)]) for flag in (True, False))
    assert np.quantile(informed, 0.25) < 0.8 * np.quantile(alone, 0.25)


def test_a_partly_enqueued_trial_is_credited_to_its_real_point(make):
    study = optimise(make(), bowl, 30)
    study.enqueue_trial({"x": -4.0})
    study.optimize(lambda trial: -1 + 0 * bowl(trial), 1)
    search = search_of(study)
    assert 5 * search.X[search.keys.argmin()] == pytest.approx(list(study.best_params.values()))


def test_continues_a_study_of_every_other_sampler(make):
    study = optimise(make(population_size=30), branching, 45)
    for other in SAMPLERS.values():
        study.sampler = other(seed=1)
        study.optimize(branching, 5)
    assert len({str(p) for p in params(study)}) == len(study.trials)


def left_side(trial):
    return [trial.params["x"] + 1]


def test_settles_on_the_feasible_side(make):
    late = pooled(lambda seed: make(seed=seed, constraints_func=left_side), bowl, 200, 50, seeds=8)
    assert np.median(column(late, "x")) == pytest.approx(-1, abs=0.7)
    assert min(trial.value for trial in late if trial.params["x"] <= -1) < 9.5


@pytest.mark.skipif(not hasattr(optuna.Trial, "set_constraint"), reason="came with Optuna 5")
def test_a_named_constraint_acts_as_constraints_func_does(make):
    def objective(trial):
        value = bowl(trial)
        trial.set_constraint("left", *left_side(trial))
        return value

    named = params(optimise(make(), objective, 40))
    assert named == params(optimise(make(constraints_func=left_side), bowl, 40))
    assert named != params(optimise(make(), bowl, 40))
