"""All kinds of parameter are searched."""

import enum
import math

import numpy as np
import optuna
import pytest
from helpers import SAMPLERS
from objectives import bowl
from optuna.storages.journal import JournalFileBackend, JournalStorage
from optuna.trial import TrialState
from studies import column, median_best, optimise, pooled

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_reaches_an_optimum_at_the_bounds(make):
    def objective(trial):
        rate = trial.suggest_float("rate", 1e-5, 1, log=True)
        share = trial.suggest_float("share", 0, 0.9, step=0.1)
        return math.log10(rate) - 5 * share - trial.suggest_int("depth", 1, 12) / 2

    best = optimise(make(), objective, 250).best_params
    assert best == pytest.approx({"rate": 1e-5, "share": 0.9, "depth": 12}, rel=0.02)


@pytest.mark.parametrize("best", "ace")
def test_the_best_category_dominates(make, best):
    def objective(trial):
        return bowl(trial) + 50 * (trial.suggest_categorical("kind", list("abcde")) != best)

    assert (column(pooled(make, objective, 150, 40), "kind") == best).mean() > 0.5


def test_the_better_branch_is_tuned(make):
    def objective(trial):
        branch = trial.suggest_categorical("model", ["a", "b"])
        error = sum((trial.suggest_float(f"{branch}{i}", 0, 1) - 0.8) ** 2 for i in range(3))
        return error + (branch == "a")

    at_random = median_best(optuna.samplers.RandomSampler, objective, 200)
    assert median_best(make, objective, 200) < 0.5 * at_random


def test_no_pull_toward_the_lower_bounds(make):
    def flat(trial):
        return 0 * sum(trial.suggest_float(f"x{i}", 10, 20) for i in range(6))

    values = [list(trial.params.values()) for trial in pooled(make, flat, 60, 40, seeds=6)]
    assert np.mean(values) == pytest.approx(15, abs=0.8)


class Colour(str, enum.Enum):
    RED, BLUE = "red", "blue"


@pytest.mark.filterwarnings("ignore:Choices for a categorical")
@pytest.mark.parametrize("kind", ["sqlite", "journal"])
@pytest.mark.parametrize(
    "choices",
    [[(8,), (8, 8), (4, (2, 2))], [{0: 1}, {0: (1, 2)}], list(Colour), [math.nan, None, 1.5]],
    ids=["tuples", "dicts", "enums", "nan"],
)
def test_choices_that_a_storage_changes_come_back_as_they_were_given(choices, kind, tmp_path):
    storage = "sqlite:///:memory:"
    if kind == "journal":
        storage = JournalStorage(JournalFileBackend(str(tmp_path / "journal")))
    given = []

    def objective(trial):
        given.append(trial.suggest_categorical("choice", choices))
        return trial.suggest_int("n", 0, 1)

    optimise(SAMPLERS["SNS"](seed=1), objective, 2 * len(choices), storage=storage)
    assert sorted(map(id, given)) == sorted(map(id, 2 * choices))


@pytest.mark.parametrize(
    "suggest",
    [
        lambda trial: trial.suggest_float("x", -8e307, 8e307) / 1e300,
        lambda trial: trial.suggest_float("x", 1e-300, 10.0 ** (280 + trial.number), log=True),
        lambda trial: trial.suggest_int("x", 2**60, 2**62, step=2**10) % 1000,
        lambda trial: trial.suggest_int("x", 0, trial.number),
        lambda trial: trial.suggest_int("x", 1, 2 + 3 * trial.number, log=True),
        lambda trial: trial.suggest_float("x", -trial.number, 1, step=0.25),
    ],
)
def test_extreme_ranges_give_valid_values(suggest):
    for trial in optimise(SAMPLERS["SNS"](seed=1), suggest, 28).trials:
        assert trial.state == TrialState.COMPLETE
        assert trial.distributions["x"]._contains(trial.params["x"])
