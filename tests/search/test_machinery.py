"""Ranking, encoding, clustering, and how the searches put their moves together."""

import pickle

import numpy as np
import pytest
from helpers import ALGORITHMS, NAMES, Logged
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.random import default_rng

from pymoo_sns import ASBSO, BSO, CBSO, FDBSOS, SNS, OneDSOA, fdb_scores
from pymoo_sns.search.arrays import others, skipping
from pymoo_sns.search.published.brainstorm.clusters import Clusters, fitness_groups, kmeans
from pymoo_sns.search.ranking import badness, gains, rank_keys
from pymoo_sns.search.space import Space, Variable


def started(algorithm, problem=None, n_eval=10**4):
    algorithm.setup(problem or Logged(), termination=("n_eval", n_eval), seed=1).next()
    return algorithm._search


def test_ranking_order():
    keys = rank_keys(np.array([np.nan, -5, 3, 1, 9, -np.inf]), np.array([0, 2, 0, 1, 1, 0]))
    assert keys.argsort().tolist() == [5, 2, 3, 4, 1, 0]
    assert gains(keys[[4, 1, 0, 3]], keys[[3, 3, 2, 4]]).tolist() == [8, 1, 0, 0]


@given(arrays(float, 6), arrays(float, 6, elements=st.sampled_from([0, 1, np.nan, np.inf])))
def test_badness_never_contradicts_the_ranking(values, violations):
    keys = rank_keys(values, violations)
    scaled = badness(keys)[keys.argsort()]
    assert (np.diff(scaled) >= 0).all() and scaled[0] == 0 and scaled[-1] <= 1


@given(st.integers(3, 8), st.integers(0, 99))
def test_partners_differ_and_cover_the_population(size, seed):
    rng, i = default_rng(seed), np.repeat(np.arange(size), 200)
    j = others(rng, size, i)
    k = skipping(rng.integers(size - 2, size=len(i)), i, j)
    assert ((i != j) & (j != k) & (k != i)).all()
    assert set(j[i == 0]) == set(k[i == 0]) == set(range(1, size))


VARIABLES = st.sampled_from(
    [
        Variable(-3, 7),
        Variable(1e-7, 3, log=True, centred=True),
        Variable(1, 1000, 1, log=True, centred=True),
        Variable(0.1, 0.7, 0.2, centred=True),
        Variable(-2, 5, 1),
        Variable.category(2),
        Variable.category(5),
    ]
)


@given(st.lists(VARIABLES, min_size=1, max_size=5), st.integers(0, 99))
def test_encoding_round_trips(variables, seed):
    space, rng = Space(variables), default_rng(seed)
    values = space.decode(space.uniform(rng, 20))
    assert ((values >= space.low) & (values <= space.high)).all()
    assert space.decode(space.encode(values)) == pytest.approx(values)
    assert np.array_equal(space.decode(space.lb[None])[0], space.low)
    assert ((space.jolt(rng, values) != values).sum(axis=1) == 1).all()


def test_kmeans_finds_separate_blobs_and_a_fixed_point():
    rng = default_rng(0)
    X = rng.normal(size=(60, 2)) + np.repeat([[0, 0], [50, 0]], 30, axis=0)
    labels = kmeans(rng, X, 2)
    assert len(set(labels[:30])) == len(set(labels[30:])) == 1 and labels[0] != labels[-1]
    labels = kmeans(rng, X, 5)
    centroids = np.array([X[labels == c].mean(axis=0) for c in range(5)])
    assert np.array_equal(np.linalg.norm(X[:, None] - centroids, axis=2).argmin(axis=1), labels)


@given(arrays(float, (9, 2), elements=st.sampled_from([0, 0.1, 1e-300, 1e200])), st.integers(2, 9))
def test_kmeans_leaves_no_cluster_empty(X, n_clusters):
    assert set(kmeans(default_rng(0), X, n_clusters)) == set(range(n_clusters))


def test_groups_and_centres():
    keys = rank_keys(np.array([5.0, 1, 4, 2, 3]))
    labels = fitness_groups(keys, 2)
    assert labels.tolist() == [0, 0, 1, 1, 0]
    clusters = Clusters(labels, keys)
    assert clusters.centres.tolist() == [1, 3]
    assert set(clusters.pick(default_rng(0), np.ones(50, int))) == {2, 3}


@pytest.mark.parametrize("name", NAMES)
def test_results_may_come_in_any_order_or_never(name):
    """One candidate at a time, as Optuna drives it. The budget is one that AdaptiveSNS models."""
    search, problem, rng = (
        started(ALGORITHMS[name](pop_size=8), n_eval=450),
        Logged(),
        default_rng(0),
    )
    first, waiting = search.keys.min(), []
    for turn in range(450):
        state = pickle.dumps(search.state())
        waiting.append(search.propose_one(rng, turn))
        assert pickle.dumps(search.state()) == state
        if len(waiting) > 5:
            X, tickets = waiting.pop(rng.integers(len(waiting)))
            if turn % 7:
                search.observe(rng, X, rank_keys(problem.evaluate(X)[:, 0]), tickets)
    assert search.keys.imag == pytest.approx(problem.evaluate(search.X)[:, 0])
    assert search.keys.min().imag < 0.1 * first.imag


def test_of_two_rivals_for_a_member_the_better_stays():
    search = started(SNS(pop_size=4))
    X, tickets = np.array([[1.0] * 3, [2.0] * 3]), np.zeros((2, 1))
    search.observe(default_rng(0), X, rank_keys(np.array([-2.0, -1.0])), tickets)
    assert search.X[0].tolist() == [1, 1, 1]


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
