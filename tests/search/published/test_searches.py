"""How the published searches put their moves together."""

import numpy as np
import pytest
from driving import started
from helpers import Logged
from numpy.random import default_rng

from pymoo_sns import ASBSO, BSO, CBSO, FDBSOS, SNS, OneDSOA, fdb_scores
from pymoo_sns.search.ranking import rank_keys


def test_mood_odds():
    search = started(SNS(mood_odds=(1, 0, 0, 3), pop_size=2000))
    X, tickets = search.propose(default_rng(0))
    changed = (search.X[tickets[:, 0]] != X).sum(axis=1)
    assert (changed == 1).mean() == pytest.approx(0.75, abs=0.03)  # Innovation moves one variable


def test_fdbsos_partners_have_the_top_scores():
    for updating, n in (("immediate", 1), ("deferred", 20)):
        search = started(FDBSOS(pop_size=20, updating=updating))
        order = np.argsort(-fdb_scores(search.X, search.keys.imag, score="product"))
        i, j = search.propose(default_rng(0))[1].reshape(2, n)
        assert (i != j).all() and set(j) <= set(order[: n // 2 + 1])
        assert np.bincount(j).max() <= 3


def test_bso_takes_the_thesis_step_at_the_thesis_budget():
    problem = Logged(n_var=30, xl=-100, xu=100)
    assert started(BSO(), problem, 300_000)._unit_step() == pytest.approx(np.ones(30))
    assert started(BSO(), problem, 30_000)._unit_step() == pytest.approx(np.full(30, 10))


def test_cbso_turns_chaotic_until_the_best_moves():
    search, rng, chaotic = started(CBSO(pop_size=10, stall=2)), default_rng(0), []
    for value in (-1, -1, -1, -1, -2, -2):
        X, tickets = search.propose(rng)
        chaotic.append(bool(tickets[:, 1].all()))
        search.observe(rng, X, rank_keys(np.full(10, float(value))), tickets)
    assert chaotic == [False, False, False, True, True, False]


@pytest.mark.parametrize("adaptation", ["improvement", "success"])
def test_asbso_favours_the_k_that_pays_and_forgets(adaptation):
    search, rng = started(ASBSO(adaptation=adaptation, memory=2)), default_rng(0)
    for paying in (1, 9, 9):
        X, tickets = search.propose(rng)
        search.observe(rng, X, rank_keys(np.where(tickets[:, 1] == paying, -1.0, 999)), tickets)
        if paying == 1:
            assert search._odds()[1] > 0.95
    assert search._odds() == pytest.approx([0.25] * 4)


def test_a_line_search_by_hand():
    problem = Logged(lambda X: np.abs(X[:, 0] - 7.2), n_var=1, xl=-50, xu=50)
    search = started(OneDSOA(pop_size=2, sampling=np.zeros((2, 1)), units="raw"), problem)
    search.step[:], rng, visited = 1.0, default_rng(0), []
    for _ in range(8):
        X, tickets = search.propose(rng)
        visited += X[tickets[:, 0] == 0, 0].tolist()
        search.observe(rng, X, rank_keys(problem.evaluate(X)[:, 0]), tickets)
    assert visited == [-5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6, 7, 8, 6, 7.5, 6.5, 7.25]
