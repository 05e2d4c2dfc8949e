"""Ranges may change, and may depend on other parameters."""

import math

import numpy as np
import optuna
import pytest
from helpers import SAMPLERS
from hypothesis import given, settings
from hypothesis import strategies as st
from objectives import bowl
from optuna.distributions import FloatDistribution, IntDistribution
from studies import (
    BEST,
    column,
    median_best,
    optimise,
    pooled,
    search_of,
)

from optuna_samplers._distributions import position_of, value_at
from optuna_samplers._ranges import Kind

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_a_widened_range(make):
    def objective(trial):
        x = trial.suggest_float("x", 0, 1 if trial.number < 30 else 10)
        return (x - 4) ** 2 + trial.suggest_float("y", -1, 2) ** 2

    assert median_best(make, objective, 200) < 0.5


def test_a_narrowed_range(make):
    def objective(trial):
        x = trial.suggest_float("x", 0 if trial.number < 30 else 5, 10)
        return min(abs(x - 1), 1 + abs(x - 8))

    assert np.median(column(pooled(make, objective, 130, 30), "x")) == pytest.approx(8, abs=1)


def test_a_range_that_depends_on_another_parameter(make):
    def objective(trial):
        low = trial.suggest_float("low", 0, 5)
        return (low - 3) ** 2 + (trial.suggest_float("high", low, 10) - 8) ** 2

    study = optimise(make(), objective, 200)
    assert (column(study.trials, "high") >= column(study.trials, "low")).all()
    assert study.best_value < 0.05


def test_trials_with_other_ranges_keep_their_real_points(make):
    study = optimise(make(), bowl, 10)
    narrow = {"x": FloatDistribution(1, 2), "y": FloatDistribution(-1, 0)}
    study.add_trial(optuna.create_trial(params=BEST, distributions=narrow, value=0.0))
    for reach in (5, 5, 4.5, 4, 3.5, 3, 2.5, 5):
        study.optimize(
            lambda t, r=reach: (
                1 + t.suggest_float("x", -r, r) ** 2 + t.suggest_float("y", -r, r) ** 2
            ),
            2,
        )
    search = search_of(study)
    assert search.space.decode(search.X)[search.keys.argmin()] == pytest.approx([2, -1])


def test_trials_copied_from_a_study_on_another_scale(make):
    old = optimise(make(), lambda trial: trial.suggest_float("x", 1e-3, 5), 10)
    study = optuna.create_study(sampler=make(seed=2))
    study.add_trials(old.trials)
    study.optimize(lambda trial: trial.suggest_float("x", 1e-3, 5, log=True), 10)
    assert len(set(column(study.trials, "x"))) == 20


def shares(trial):
    """Least when the whole is split evenly. A share of 0 raises."""
    left, total = 1.0, 0.0
    for i in range(3):
        share = trial.suggest_float(f"share{i}", 0, left)
        left, total = left - share, total - math.log(share)
    return total - math.log(left)


def by_category(trial):
    top = {"fine": 1, "coarse": 1000}[trial.suggest_categorical("scale", ["fine", "coarse"])]
    return trial.suggest_float("x", 0, top) / top


def by_time(trial):
    return trial.suggest_float("y", 0, 1) + trial.suggest_float("x", 0, 1 + trial.number % 2)


def growing(trial):
    return (trial.suggest_float("x", 0, 10 + trial.number) - 3) ** 2


def test_no_share_of_a_whole_is_ever_zero(make):
    assert optimise(make(), shares, 60).best_value < 4 * math.log(4) + 1


def test_nor_is_one_zero_before_the_dependence_shows():
    for seed in range(150):
        study = optimise(SAMPLERS["SNS"](seed=seed), shares, 3)
        assert all(math.isfinite(trial.value) for trial in study.trials)


@pytest.mark.parametrize(
    ("objective", "name", "kind"),
    [
        (shares, "share0", Kind.STEADY),
        (shares, "share2", Kind.DEPENDENT),
        (by_category, "x", Kind.DEPENDENT),
        (by_time, "x", Kind.UNION),
        (growing, "x", Kind.UNION),
    ],
)
def test_a_dependent_range_is_told_from_one_that_changes_with_time(objective, name, kind):
    study = optimise(optuna.samplers.RandomSampler(seed=1), objective, 32)
    assert SAMPLERS["SNS"]()._replay(study, refresh=True).encoding.layout[name].kind is kind


@pytest.mark.parametrize(
    "asked",
    [
        FloatDistribution(2, 6),
        FloatDistribution(1e-4, 1, log=True),
        FloatDistribution(0, 1, step=0.1),
        IntDistribution(1, 100, log=True),
    ],
)
@given(position=st.floats(0, 1))
def test_a_position_leads_to_a_valid_value_and_back(asked, position):
    value = value_at(asked, position)
    assert asked._contains(value)
    assert value_at(asked, position_of(asked, value)) == pytest.approx(value)
    if not asked.step:
        assert asked.low < value < asked.high
        assert position_of(asked, value) == pytest.approx(position)


def test_a_growing_range_is_searched_by_value_and_seldom_replayed(make):
    study, searches = optimise(make(), growing, 20), []
    for _ in range(80):
        study.optimize(growing, 1)
        searches.append(search_of(study))
    assert len(set(map(id, searches))) < 8
    assert study.best_value < 0.5


@settings(max_examples=10)
@given(st.integers(0, 999), st.sampled_from([shares, by_category, by_time, growing]))
def test_a_new_sampler_finds_the_same_ranges_after_any_order_of_results(seed, objective):
    study = optuna.create_study(sampler=SAMPLERS["SNS"](seed=seed))
    rng = np.random.default_rng(seed)
    for _ in range(7):
        trials = [study.ask() for _ in range(6)]
        for row in rng.permutation(6):
            study.tell(trials[row], objective(trials[row]))
    used = search_of(study)
    study.sampler = SAMPLERS["SNS"](seed=seed)
    assert np.array_equal(search_of(study).X, used.X)
