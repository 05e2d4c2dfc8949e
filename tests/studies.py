"""Running and reading Optuna studies, for the samplers' tests."""

import numpy as np
import optuna
from optuna.distributions import FloatDistribution

BEST = {"x": 2.0, "y": -1.0}  # of `objectives.bowl`
RANGES = dict.fromkeys(BEST, FloatDistribution(-5, 5))


def optimise(sampler, objective, n_trials, **options):
    study = optuna.create_study(sampler=sampler, **options)
    study.optimize(objective, n_trials, catch=ArithmeticError)
    return study


def params(study):
    return [trial.params for trial in study.get_trials(deepcopy=False)]


def n_distinct(points):
    return len({tuple(sorted(point.items())) for point in points})


def column(trials, name):
    return np.array([trial.params[name] for trial in trials if name in trial.params])


def pooled(make, objective, n_trials, last, seeds=3, **options):
    """The last trials of a few studies, so that no verdict hangs on one seed."""
    studies = (optimise(make(seed=seed), objective, n_trials, **options) for seed in range(seeds))
    return [trial for study in studies for trial in study.get_trials(deepcopy=False)[-last:]]


def median_best(make, objective, n_trials, seeds=3):
    studies = (optimise(make(seed=seed), objective, n_trials) for seed in range(seeds))
    return np.median([study.best_value for study in studies])


def search_of(study):
    """The search as the study's sampler has it now."""
    return study.sampler._replay(study, refresh=True).search
