"""The yardstick's own arithmetic and storage. Its tracks need libraries that the tests do not."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from harness import standings, stored
from harness.track import Track, by_name, per_variable
from problem_sets.fits import fits
from problem_sets.mixed import on_grid
from pymoo.problems import get_problem

from pymoo_sns import SNS
from pymoo_sns.problems import Classic

TRACK = Track(
    name="tiny",
    problems=lambda: {name: Classic(name, 2, shifted=True) for name in ("sphere", "rastrigin")},
    budget=per_variable(40),
    peers=lambda: by_name("SLSQP"),
    runs=2,
)


@pytest.fixture
def measured(tmp_path, monkeypatch):
    monkeypatch.setattr(stored, "HERE", tmp_path)
    (tmp_path / "measured").mkdir()
    runs = TRACK.run(TRACK.peers())
    stored.write(TRACK, "SLSQP", runs)
    return runs


def test_a_reference_takes_the_place_of_ours_and_changes_no_rank():
    scores = pd.DataFrame({"ours": [1, 2, 3], "peer": [2, 2, 4], "old": [3, 3, 0]})
    table = standings.ranks(scores, standings.Field("ours", ["peer"]))
    assert table["mean rank"].to_dict() == {"ours": "1.17", "peer": "1.83", "old": "(1.67)"}
    assert table["ours better/level/worse"].tolist() == ["", "2/1/0", "2/0/1"]


def test_solved_does_not_grow_with_the_number_of_seeds():
    rows = [("a", "p", 0), ("a", "q", 1), *[("b", "p", 0), ("b", "q", 0), ("b", "q", np.inf)] * 2]
    runs = pd.DataFrame(rows, columns=["entrant", "problem", "error"])
    assert standings.solved(runs, 1e-4).to_dict() == {"a": 1.0, "b": 1.5}


def test_stored_runs_come_back_exactly_and_are_replaced_whole(measured):
    stored.write(TRACK, "SLSQP", measured)
    assert stored.read(TRACK).to_numpy().tolist() == measured.to_numpy().tolist()
    assert measured["seed"].tolist() == [101, 102, 101, 102]
    assert "scipy" in stored.versions(TRACK)["SLSQP"]


def test_fresh_runs_meet_stored_ones_only_on_their_problems_and_budget(measured):
    runs = stored.beside(TRACK, TRACK.run({"SNS": SNS()}, only="sphere", seed=1))
    assert set(runs["problem"]) == {"sphere"}
    assert runs["seed"].tolist() == [1, 2, 101, 102]
    longer = dataclasses.replace(TRACK, budget=100)
    assert stored.lacking(TRACK, "SLSQP") == []
    assert stored.lacking(longer, "SLSQP") == ["sphere", "rastrigin"]
    with pytest.raises(ValueError, match="SLSQP has no stored run on rastrigin, sphere"):
        stored.beside(longer, longer.run({"SNS": SNS()}))


def test_no_point_next_to_the_stated_optimum_of_a_fit_is_better():
    rng = np.random.default_rng(0)
    for name, fit in fits().items():
        near = fit.x_opt * rng.normal(1, 1e-5, (50, fit.n_var))
        assert fit.evaluate(near).min() >= fit.f_opt * (1 - 1e-9), name


def test_a_grid_stays_in_the_box_and_keeps_the_optimum():
    inner = get_problem("g7")
    mixed, best = on_grid("mixed", inner, [0, 4], [7]), np.ravel(inner.pareto_set())
    for i in (0, 4, 7):
        levels = list(mixed.levels[f"x{i}"].values())
        assert best[i] in levels
        assert inner.xl[i] <= min(levels) < max(levels) <= inner.xu[i]
