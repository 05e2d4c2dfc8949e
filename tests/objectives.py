"""Optuna objectives that the tests share, also with worker processes."""

import math


def bowl(trial):
    return (trial.suggest_float("x", -5, 5) - 2) ** 2 + (trial.suggest_float("y", -5, 5) + 1) ** 2


def branching(trial):
    value = bowl(trial) + abs(math.log10(trial.suggest_float("rate", 1e-6, 1, log=True)) + 2)
    if trial.suggest_categorical("model", ["tree", "net", "linear"]) == "net":
        return value + abs(trial.suggest_int("width", 1, 64) - 40) / 20
    return value + 1 + trial.suggest_float("alpha", 0, 1, step=0.1)
