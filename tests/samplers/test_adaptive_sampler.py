"""What AdaptiveSNSSampler does beyond the promises of every sampler."""

import numpy as np
import optuna

from optuna_samplers import AdaptiveSNSSampler


def typical_best(objective, n_trials):
    studies = [optuna.create_study(sampler=AdaptiveSNSSampler(seed=seed)) for seed in range(3)]
    for study in studies:
        study.optimize(objective, n_trials)
    return np.median([study.best_value for study in studies])


def test_it_solves_a_smooth_mixed_problem_in_a_hundred_trials():
    def objective(trial):
        x = [trial.suggest_float(f"x{i}", -5, 5) - i for i in range(3)]
        penalty = abs(trial.suggest_int("n", 0, 20) - 13) + (
            trial.suggest_categorical("c", "abcd") != "c"
        )
        return x[0] ** 2 + 10 * (x[1] + x[2]) ** 2 + x[2] ** 2 + penalty

    assert typical_best(objective, 100) < 0.05


def test_it_keeps_trying_new_choices_among_hundreds():
    costs = np.random.default_rng(0).permutation(300) / 300

    def objective(trial):
        choice = trial.suggest_categorical("choice", range(300))
        return costs[choice] + (trial.suggest_float("x", 0, 1) - 0.8) ** 2

    assert typical_best(objective, 60) < 0.1


def test_trials_under_way_keep_out_of_each_others_way():
    def choices_tried(seed):
        study = optuna.create_study(sampler=AdaptiveSNSSampler(seed=seed))
        trials = [study.ask() for _ in range(8)]
        for trial in trials:
            trial.suggest_float("x", 0, 1)
            trial.suggest_categorical("c", "abcdefgh")
        return len({trial.params["c"] for trial in trials})

    assert np.mean([choices_tried(seed) for seed in range(15)]) > 6.3  # 5.25 by chance
