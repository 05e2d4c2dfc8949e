"""Ranking, encoding, and what every search does with its results."""

import pickle

import numpy as np
import pytest
from driving import started
from helpers import ALGORITHMS, NAMES, Logged
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.random import default_rng

from pymoo_sns import SNS
from pymoo_sns.search.arrays import others, skipping
from pymoo_sns.search.ranking import badness, gains, rank_keys
from pymoo_sns.search.space import Space, Variable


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


@pytest.mark.parametrize("name", [name for name in NAMES if name != "AdaptiveSNS"])
def test_results_may_come_in_any_order_or_never(name):
    """One candidate at a time, as Optuna drives it. AdaptiveSNS's sampler has its own search."""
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
