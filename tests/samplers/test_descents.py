"""The descents that AdaptiveSNSSampler makes in a long study."""

from collections import deque

import numpy as np
import optuna
import pytest
from studies import n_distinct, optimise, params

from optuna_samplers import AdaptiveSNSSampler
from optuna_samplers._tickets import KEY
from pymoo_sns.search.adaptive.study.search import DESCEND

pytestmark = pytest.mark.filterwarnings(
    "error::RuntimeWarning",
    "ignore::optuna.exceptions.ExperimentalWarning",
    "ignore::FutureWarning",
)


def point(trial):
    x = [trial.suggest_float(f"x{i}", -2, 3) for i in range(3)]
    return np.array([*x, trial.suggest_float("scale", 1e-2, 10, log=True)])


def valley(trial):
    x = point(trial)
    return 100 * np.square(x[1:] - x[:-1] ** 2).sum() + np.square(x[:-1] - 1).sum()


def descended(study):
    return [t.number for t in study.trials if t.system_attrs[KEY]["ticket"][1] == DESCEND]


def test_a_curved_valley_is_followed_to_its_bottom_with_no_point_twice():
    studies = [optimise(AdaptiveSNSSampler(seed=seed), valley, 400) for seed in range(3)]
    assert min(study.best_value for study in studies) < 1e-12
    assert all(descended(study)[0] == 100 and n_distinct(params(study)) == 400 for study in studies)


def test_a_new_sampler_goes_on_with_a_descent():
    whole = optimise(AdaptiveSNSSampler(seed=1), valley, 125)
    study = optimise(AdaptiveSNSSampler(seed=1), valley, 104)
    for _ in range(3):
        study.sampler = AdaptiveSNSSampler(seed=1)
        study.optimize(valley, 7)
    assert params(study) == params(whole) and len(descended(study)) > 10


def test_workers_share_a_descents_batches():
    study, running = optuna.create_study(sampler=AdaptiveSNSSampler(seed=1)), deque()
    for _ in range(220):
        trial = study.ask()
        running.append((trial, valley(trial)))
        if len(running) == 4:
            study.tell(*running.popleft())
    assert len(descended(study)) > 40 and n_distinct(params(study)) == 220


@pytest.mark.parametrize("kind", ["noise", "plateaus"])
def test_an_objective_with_no_slopes_costs_two_trials(kind):
    def cost(seed):
        rng = np.random.default_rng(seed)

        def objective(trial):
            value = valley(trial)
            return round(value, 3) if kind == "plateaus" else value + rng.normal()

        return len(descended(optimise(AdaptiveSNSSampler(seed=seed), objective, 115)))

    assert np.median([cost(seed) for seed in range(3)]) == 2


@pytest.mark.parametrize("lost", [False, True])
def test_a_failed_or_lost_trial_only_delays_a_descent(lost):
    study = optimise(AdaptiveSNSSampler(seed=1), valley, 105)
    valley(trial := study.ask())
    if not lost:
        study.tell(trial, state=optuna.trial.TrialState.FAIL)
    study.optimize(valley, 54)
    numbers = descended(study)
    assert {105, 159} <= set(numbers) and len(numbers) < 25 and n_distinct(params(study)) == 160


def test_trials_that_are_asked_for_together_keep_a_descent_going():
    study = optimise(AdaptiveSNSSampler(seed=1), valley, 100)
    for _ in range(30):
        for trial in [study.ask(), study.ask()]:
            study.tell(trial, valley(trial))
    assert descended(study) == list(range(101, 160, 2))


def test_a_worker_that_has_shown_part_of_its_point_does_not_share_it():
    def rest(trial):
        return (trial.suggest_float("z", 0, 1) - 0.3) ** 4 if trial.params["x0"] > 0 else 5

    study = optimise(AdaptiveSNSSampler(seed=1), lambda trial: valley(trial) + rest(trial), 130)
    for _ in range(10):
        first = study.ask()
        value = valley(first)
        study.sampler, sampler = AdaptiveSNSSampler(seed=2), study.sampler
        study.optimize(lambda trial: valley(trial) + rest(trial), 1)
        study.sampler = sampler
        study.tell(first, value + rest(first))
    assert descended(study)[-1] > 140 and n_distinct(params(study)) == 150


def test_a_better_point_from_the_user_ends_a_descent():
    study = optimise(AdaptiveSNSSampler(seed=1), valley, 105)
    study.enqueue_trial({"x0": 1, "x1": 1, "x2": 1, "scale": 1})
    study.optimize(valley, 5)
    assert all(abs(t.params["x0"] - 1) < 1e-3 for t in study.trials[107:])


def test_a_descent_ends_once_its_points_are_altered():
    study = optimise(AdaptiveSNSSampler(seed=1), valley, 103)
    study.sampler = optuna.samplers.PartialFixedSampler({"x0": 1.0}, study.sampler)
    study.optimize(valley, 20)
    assert descended(study) == [100, 101, 102, 103] and n_distinct(params(study)) == 123


def test_an_optimum_in_a_corner_is_not_tried_twice():
    study = optimise(AdaptiveSNSSampler(seed=1), lambda trial: point(trial).sum(), 130)
    assert study.best_value == pytest.approx(-5.99) and n_distinct(params(study)) == 130


def test_it_descends_along_constraints_and_leaves_discrete_parameters_alone():
    def objective(trial):
        x = point(trial)[:3]
        trial.set_user_attr("excess", [x @ x - 3])
        return (
            x.sum() + trial.suggest_int("n", 0, 4) + (trial.suggest_categorical("c", "abc") < "c")
        )

    sampler = AdaptiveSNSSampler(seed=1, constraints_func=lambda t: t.user_attrs["excess"])
    study = optimise(sampler, objective, 230)
    assert study.best_value == pytest.approx(-3, abs=1e-8)
    first = [study.trials[number].params for number in descended(study)[:5]]
    assert len(first) == 5 and len({(p["n"], p["c"]) for p in first}) == 1
