"""The storage is the only state, and results may come in any order."""

import gzip
import json
import math
import pickle

import numpy as np
import optuna
import pytest
from helpers import SAMPLERS, TESTS
from hypothesis import given, settings
from hypothesis import strategies as st
from objectives import bowl, branching
from studies import (
    BEST,
    RANGES,
    column,
    optimise,
    params,
)

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_a_study_that_takes_the_id_of_a_deleted_one(make, tmp_path):
    storage = optuna.storages.RDBStorage(f"sqlite:///{tmp_path / 'studies.db'}")
    sampler, known = make(), optuna.create_trial(params=BEST, distributions=RANGES, value=1.0)
    found = []
    for _ in range(2):
        study = optuna.create_study(storage=storage, study_name="again", sampler=sampler)
        study.add_trial(known)
        study.optimize(bowl, 4)
        found.append(params(study))
        optuna.delete_study(study_name="again", storage=storage)
    assert found[0] == found[1]


def test_one_sampler_for_two_studies_and_a_pickled_one(make):
    sampler = make()
    studies = [optuna.create_study(sampler=sampler) for _ in range(2)]
    for _ in range(4):
        studies[0].optimize(bowl, 10)
        studies[1].optimize(branching, 10)
    assert params(studies[0]) == params(optimise(make(), bowl, 40))
    studies[1].sampler = pickle.loads(pickle.dumps(sampler))
    studies[1].optimize(branching, 10)
    assert params(studies[1]) == params(optimise(make(), branching, 50))
    assert params(studies[0]) != params(optimise(make(seed=2), bowl, 40))


@settings(max_examples=5)
@given(st.integers(0, 999))
def test_a_new_sampler_rebuilds_the_state_after_any_order_of_results(make, seed):
    def history(renew):
        study, rng, running = optuna.create_study(sampler=make()), np.random.default_rng(seed), []
        for step in range(45):
            if renew and step % 9 == 8:
                study.sampler = make()
            trial = study.ask()
            running.append((trial, branching(trial)))
            while running and rng.random() < 0.45:
                study.tell(*running.pop(rng.integers(len(running))))
        return params(study)

    assert history(renew=True) == history(renew=False)


def test_a_batch_beyond_the_population_told_in_reverse(make):
    def follow_up(late_value):
        study = optuna.create_study(sampler=make(population_size=5))
        trials = [study.ask(RANGES) for _ in range(12)]
        assert len({trial.params["x"] for trial in trials}) == 12
        for trial in trials[:0:-1]:
            study.tell(trial, 10.0 + trial.number)
        early = [study.ask(RANGES) for _ in range(12)]
        assert len({tuple(trial.params.values()) for trial in trials + early}) == 24
        study.tell(trials[0], late_value)
        study.optimize(lambda trial: 50 + 0 * bowl(trial), 60)
        late = trials[0].params
        return np.mean([math.dist(t.params.values(), late.values()) for t in study.trials[24:]])

    assert follow_up(late_value=0.0) < follow_up(late_value=99.0)


def test_stores_only_a_small_ticket(make):
    study = optimise(make(), branching, 80)
    assert max(len(json.dumps(trial.system_attrs)) for trial in study.trials) < 200
    assert not study._storage.get_study_system_attrs(study._study_id)


def test_a_newer_ticket_is_refused(make):
    study = optuna.create_study(sampler=make())
    attrs = {"pymoo_sns:ticket": {"version": 99}}
    study.add_trial(
        optuna.create_trial(params=BEST, distributions=RANGES, value=0, system_attrs=attrs)
    )
    for _ in range(2):
        with pytest.raises(ValueError, match=r"version 99.*upgrade"):
            study.optimize(bowl, 1)


def test_plots_and_dataframe(make):
    study = optimise(make(), branching, 25)
    assert study.trials_dataframe()["params_x"].tolist() == column(study.trials, "x").tolist()
    plots = optuna.visualization
    assert len(plots.plot_optimization_history(study).data[0].y) == 25
    for plot in (plots.plot_slice, plots.plot_parallel_coordinate, plots.plot_param_importances):
        assert plot(study, params=["x", "y"]).data


@pytest.mark.parametrize("change", ["direction", "value"])
def test_a_refilled_study_owes_nothing_to_the_deleted_one(make, change):
    storage = optuna.storages.InMemoryStorage()
    used = make()
    old = optimise(used, bowl, 20, storage=storage, study_name="again").trials
    if change == "value":
        old[7].value = -1.0
    found = []
    for sampler in (used, make()):
        storage.delete_study(0)
        storage._max_study_id = -1  # as SQLite does, give the next study the same id
        direction = "maximize" if change == "direction" else "minimize"
        study = optuna.create_study(storage=storage, sampler=sampler, direction=direction)
        study.add_trials(old)
        study.optimize(bowl, 12)
        found.append(params(study))
    assert found[0] == found[1]


@pytest.mark.parametrize("name", SAMPLERS)
def test_samplers_pickled_by_version_0_1(name):
    """Each has options of its own, and is stored with the first points that it gave on `bowl`."""
    stored = gzip.decompress((TESTS / "fixtures" / "samplers-1.pickle.gz").read_bytes())
    sampler, points = pickle.loads(stored)[name]
    assert (type(sampler), sampler._population_size, sampler._seed) == (SAMPLERS[name], 6, 5)
    found = [list(point.values()) for point in params(optimise(sampler, bowl, len(points)))]
    assert len(np.unique(found, axis=0)) == len(points)
    if name != "AdaptiveSNS":  # which has changed since
        assert np.allclose(found, points, atol=1e-9)
