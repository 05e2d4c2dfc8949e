"""An accident costs the trials that it kills; a region that keeps failing is avoided."""

import math

import numpy as np
import optuna
import pytest
from helpers import SAMPLERS
from objectives import bowl
from optuna.trial import TrialState
from studies import RANGES, median_best, optimise, params, search_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_pruned_failed_and_abandoned_trials_stall_nothing(make):
    def objective(trial):
        value = bowl(trial)
        if trial.params["x"] < 0:
            return 1 / 0
        if trial.number % 3 == 0:
            if trial.number % 2:
                trial.report(value, step=0)
            raise optuna.TrialPruned
        return value

    early = late = 0
    for seed in range(3):
        study = optimise(make(seed=seed), objective, 14)
        study.ask(RANGES)  # never told
        study.optimize(objective, 185, catch=ArithmeticError)
        failed = [trial.state == TrialState.FAIL for trial in study.trials]
        early, late = early + sum(failed[:40]), late + sum(failed[-40:])
        assert study.best_value < 0.5
    assert late < early and late < 0.25 * 120


@pytest.mark.filterwarnings("ignore:The value nan")
def test_nan_is_a_failure(make):
    def history(fail):
        return params(optimise(make(), lambda t: value if (value := bowl(t)) < 15 else fail(), 40))

    assert history(lambda: math.nan) == history(lambda: 1 / 0)


def started(study):
    trial = study.ask()
    bowl(trial)
    return trial


@pytest.mark.parametrize(("at_once", "in_a_row"), [(1, 1), (16, 1), (1, 4)])
def test_an_interruption_leaves_the_search_as_it_was(make, at_once, in_a_row):
    study = optimise(make(), bowl, 25)
    before = search_of(study).copy()
    for _ in range(in_a_row):
        for trial in [started(study) for _ in range(at_once)]:
            study.tell(trial, state=TrialState.FAIL)
    study.sampler = make()
    after = search_of(study)
    assert after.spent == before.spent == 25
    assert np.array_equal(after.X, before.X)


def test_a_killed_trial_does_not_spoil_the_result():
    def killed_once(trial):
        return bowl(trial) / (trial.number != 25)

    make = SAMPLERS["AdaptiveSNS"]
    assert median_best(make, killed_once, 61, 5) < 30 * median_best(make, bowl, 60, 5) + 1e-8


def test_the_search_hears_of_a_region_that_keeps_failing():
    study = optuna.create_study(sampler=SAMPLERS["SNS"](seed=1))
    for x in [-4.0, 4.0, -4.1, 4.1, -4.2, 4.2, -4.3]:
        study.enqueue_trial({"x": x, "y": 0.0})
    study.optimize(lambda trial: bowl(trial) / (trial.params["x"] > 0), 7, catch=ArithmeticError)
    assert search_of(study).spent == 3 + 2  # the first two failures had no witnesses


def test_a_lost_trial_soon_ceases_to_count_as_under_way():
    study = optimise(SAMPLERS["SNS"](seed=1), bowl, 5)
    lost = started(study)
    study.optimize(bowl, 12)
    replay = study.sampler._replay(study, refresh=True)
    assert replay.rivals(lost.number + 3) == [lost.number]
    assert replay.rivals(len(study.trials)) == []
