"""Verdicts and notes."""

import numpy as np
import pandas as pd
import pytest
from made_up import made_up, of_medians

from pymoo_sns import Comparison


def test_a_clear_winner():
    result = made_up({"B": 1, "A": 0, "C": 2})
    assert result.verdict.startswith("A ranks first over 8 problems")
    assert "significantly better than B and C" in result.verdict
    assert result.wins("B").to_numpy().tolist() == [[0, 0, 8], [8, 0, 0]]
    assert result.ranks["mean_rank"].to_dict() == {"A": 1, "B": 2, "C": 3}
    assert (result.omnibus["p"] < 0.01).all() and not result.notes
    row = result.summary.loc["p1", "B"][["best", "mean", "median", "worst", "std"]]
    assert row.tolist() == pytest.approx([2, 2.02, 2.02, 2.04, np.sqrt(2.5) / 100])


def test_identical_results_are_a_tie():
    result = made_up({"A": 0, "B": 0})
    assert result.verdict.startswith("It is a tie")
    for name, table in result.tables().items():
        assert name == "summary" or not table.isna().any(axis=None)


def test_too_few_problems_or_runs_give_a_note():
    one = made_up({"A": 0, "B": 1}, n_problems=1)
    assert "significantly better than B (rank-sum" in one.verdict
    assert set(one.tables()) == {"ranks", "wins", "summary", "rank_sums"}
    assert "Too few problems" in one.notes[0]
    assert "wins/ties/losses are 3/0/0" in made_up({"A": 0, "B": 1}, n_problems=3).verdict
    assert "are 6/0/0" in made_up({"A": 0, "B": 1, "C": 2}, n_problems=6).verdict
    tiny = made_up({"A": 0, "B": 1}, n_problems=2, runs=1)
    assert "too few runs" in tiny.verdict and set(tiny.tables()) == {"ranks", "summary"}


def test_the_verdict_claims_no_test_that_could_not_pass():
    verdict = made_up({"A": 0, "B": 1, "C": 2}, n_problems=1, runs=4).verdict
    assert "1/0/0 against B and 1/0/0 against C. There are too few runs" in verdict


def test_a_rival_that_never_ran_is_not_said_to_be_beaten():
    verdict = made_up({"A": 0, "B": 1, "C": np.nan}).verdict
    assert "better than B (signed-rank" in verdict and verdict.endswith("Every run of C failed.")


def test_the_verdict_rests_on_the_ranked_problems():
    partial = made_up({"A": 1, "B": 0}, 1, 8).runs.assign(problem="partial")
    result = Comparison(pd.concat([partial, made_up({"A": 0, "B": 1, "C": 2}, 1, 8).runs]))
    assert "A is significantly better than B and C" in result.verdict


def test_missing_results():
    runs = made_up({"A": 0, "B": 1}).runs
    runs.loc[runs["problem"].eq("p0") & runs["algorithm"].eq("A"), "value"] = np.nan
    result = Comparison(runs[runs["problem"].ne("p7") | runs["algorithm"].eq("A")])
    assert result.wins("A").to_numpy().tolist() == [[6, 0, 1]]
    assert "5 runs of A failed" in result.notes[0] and "p7" in result.notes[1]


def test_six_wins_and_many_ties_are_significant():
    result = of_medians(A=np.zeros(29), B=np.r_[1:7, np.zeros(23)])
    assert result.signed_ranks().loc["B", "p"] == pytest.approx(2 / 64)
    assert "A is significantly better than B" in result.verdict
