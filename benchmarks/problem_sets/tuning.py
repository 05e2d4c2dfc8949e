"""Optuna objectives to minimise: tables of real results, small real tasks, and mixed BBOB."""

import math
from collections.abc import Callable
from functools import cache, partial

import ioh
import optuna
from hpo_benchmarks import HPOBench

from problem_sets.learners import TASKS

Objective = Callable[[optuna.Trial], float]
CHOICES = {"a": 2.0, "b": -4.0, "c": 0.0, "d": 4.0, "e": -2.0}
# A function from each of BBOB's five groups and a second valley, with their numbers of parameters.
MIXED = {3: 5, 6: 10, 8: 5, 13: 10, 17: 5, 21: 10}
INSTANCE = 15


@cache
def _table(name: str) -> HPOBench:
    return HPOBench(name)


def table_error(name: str, trial: optuna.Trial) -> float:
    """A perceptron's error rate, in one of the table's five repeats. Parameters are levels."""
    table = _table(name)
    params = {
        key: levels[trial.suggest_int(key, 0, len(levels) - 1)]
        for key, levels in table.search_space.items()
    }
    table.reseed(trial.number)
    return 1 - table(params)["val_acc"]


def _coordinate(trial: optuna.Trial, index: int) -> float:
    """A number in [-5, 5]. Of every five, three are logarithmic, integer and categorical."""
    name, kind = f"x{index}", index % 5
    if kind == 1:
        return math.log10(trial.suggest_float(name, 1e-5, 1e5, log=True))
    if kind == 2:
        return trial.suggest_int(name, -10, 10) / 2
    if kind == 3:
        return CHOICES[trial.suggest_categorical(name, list(CHOICES))]
    return trial.suggest_float(name, -5, 5)


@cache
def _bbob(function: int, n_params: int) -> ioh.problem.BBOB:
    return ioh.get_problem(function, INSTANCE, n_params, ioh.ProblemClass.BBOB)


def mixed_error(function: int, n_params: int, trial: optuna.Trial) -> float:
    problem = _bbob(function, n_params)
    return problem([_coordinate(trial, index) for index in range(n_params)]) - problem.optimum.y


def tuning() -> dict[str, Objective]:
    """Each name begins with its kind."""
    tables = {f"table-{n}": partial(table_error, n) for n in HPOBench.available_dataset_names}
    learners = {f"learner-{name}": task for name, task in TASKS.items()}
    mixed = {f"mixed-f{f}": partial(mixed_error, f, n) for f, n in MIXED.items()}
    return tables | learners | mixed


def reporting() -> dict[str, Objective]:
    """Those that a pruner can stop."""
    return {f"learner-{name}": TASKS[name] for name in ("boosting", "network")}
