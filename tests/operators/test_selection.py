import numpy as np
import pytest
from helpers import Logged, Mixed
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.mixed import MixedVariableDuplicateElimination, MixedVariableGA, MixedVariableMating
from pymoo.core.population import Population
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_sns import (
    FDBSelection,
    SpreadTermination,
    StagnationTermination,
    fdb_scores,
)

# The paper's worked example, Eq. 11 and 12.
X = np.array(
    [[5, -4, 4], [5, -4, 3], [3, 0, 2], [10, 4, 10], [-4, 4, 0], [1, -4, -2], [-10, 3, -5]]
)
F = ((X - [5, -4, 10]) ** 2).sum(axis=1)


def select(n=4000, n_parents=1, **options):
    pop = Population.new(X=X, F=F[:, None])
    return FDBSelection(**options).do(None, pop, n, n_parents, to_pop=False, seed=1)


def test_worked_example():
    scores = fdb_scores(X, F)
    assert scores.argmax() == 3 and scores[3] == pytest.approx(0.74, abs=0.005)
    assert fdb_scores(X, F, weight=1) == pytest.approx(
        [1, 0.97, 0.9, 0.89, 0.55, 0.73, 0], abs=0.01
    )
    assert (select(choice="top") == 3).all()


@pytest.mark.parametrize(
    ("options", "distances"),
    [
        ({}, (5, 10)),
        ({"metric": "manhattan"}, (7, 10)),
        ({"metric": "minkowski"}, (91 ** (1 / 3), 10)),
    ],
)
def test_metrics_and_the_product(options, distances):
    scores = fdb_scores([[0, 0], [3, 4], [10, 0]], [0, 1, 4], score="product", **options)
    assert scores == pytest.approx([0, 0.75 * distances[0] / distances[1], 0])


def test_a_range_of_weights():
    # The best member's score is the weight itself.
    weights = [fdb_scores(X, F, weight=(0.4, 0.6), random_state=seed)[0] for seed in range(50)]
    assert 0.4 <= min(weights) < 0.43 and 0.57 < max(weights) <= 0.6


def test_several_objectives_by_hand():
    # Fronts 0, 0, 0, 1, 2. The nearest other point of front 0 is 1, 1, 3, 5 and 2 away.
    line, values = [[0], [1], [4], [9], [6]], np.array([[0, 2], [1, 1], [2, 0], [2, 2], [3, 3]])
    assert fdb_scores(line, values, weight=1) == pytest.approx([1, 1, 1, 0.5, 0])
    assert fdb_scores(line, values, weight=0) == pytest.approx([0, 0, 0.5, 1, 0.25])
    assert fdb_scores(line, values * [1e9, 1e-9]) == pytest.approx([0.5, 0.5, 0.75, 0.75, 0.125])


def test_objectives_that_agree_score_as_the_ranks_of_one():
    assert fdb_scores(X, np.c_[F, 2 * F]) == pytest.approx(fdb_scores(X, F.argsort().argsort()))


def test_several_objectives_follow_the_ranking():
    values = [[0, np.nan], [-9, -9], [5, 5], [-np.inf, 7], [6, 6]]
    scores = fdb_scores(X[:5], values, CV=[0, 1, 0, 0, 0], weight=1)
    assert scores == pytest.approx([0, 0.25, 1, 1, 0.5])


def test_nsga2_finds_a_front_with_it():
    algorithm = NSGA2(pop_size=30, selection=FDBSelection())
    front = minimize(get_problem("zdt1", n_var=5), algorithm, ("n_eval", 2400), seed=1).F
    assert np.median(front[:, 1] - (1 - np.sqrt(front[:, 0]))) < 0.02
    assert np.ptp(front[:, 0]) > 0.7


def test_scores_follow_the_ranking():
    scores = fdb_scores(X[:4], [np.nan, -9, 5, 7], CV=[0, 1, 0, 0], weight=1)
    assert scores.argsort().tolist() == [0, 1, 3, 2]


@given(arrays(float, (5, 2), elements=st.floats(-1e300, 1e300)), arrays(float, 5))
def test_scores_are_always_from_0_to_1(points, values):
    scores = fdb_scores(points, values)
    assert ((scores >= 0) & (scores <= 1)).all()


def test_roulette_and_tournament_odds():
    scores = fdb_scores(X, F)
    shares = np.bincount(select(choice="roulette")[:, 0]) / 4000
    assert shares == pytest.approx(scores / scores.sum(), abs=0.02)
    assert (select() == 3).mean() == pytest.approx(1 - (6 / 7) ** 2, abs=0.02)


@pytest.mark.parametrize("choice", ["top", "tournament", "roulette"])
def test_mating(choice):
    pairs = select(n_parents=2, choice=choice)
    assert np.bincount(pairs[:, 0]).argmax() == 0 and np.bincount(pairs[:, 1]).argmax() == 3
    assert (pairs[:, 0] != pairs[:, 1]).all()
    assert np.bincount(select(n_parents=2, choice=choice, first_parent="fdb")[:, 0]).argmax() == 3


@pytest.mark.parametrize("choice", ["top", "tournament", "roulette"])
def test_no_spread_means_a_random_choice(choice):
    pop = Population.new(X=np.ones((5, 2)), F=np.ones((5, 1)))
    picks = FDBSelection(choice=choice, score="product").do(None, pop, 99, 1, to_pop=False, seed=1)
    assert set(picks[:, 0]) == set(range(5))


def test_in_pymoos_ga():
    ga = GA(pop_size=30, selection=FDBSelection())
    res = minimize(Logged(g=lambda X: X[:, 0] + 1), ga, ("n_gen", 40), seed=1)
    assert res.CV[0] == 0 and res.F[0] == pytest.approx(4, abs=0.3)
    duplicates = MixedVariableDuplicateElimination()
    mating = MixedVariableMating(selection=FDBSelection(), eliminate_duplicates=duplicates)
    assert minimize(Mixed(), MixedVariableGA(20, mating=mating), ("n_gen", 25), seed=1).F[0] < 0.1


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fdb_scores(X, F[:3]), "F needs one value"),
        (lambda: fdb_scores(F, F), "shape"),
        (lambda: FDBSelection(weight=(0.6, 0.4)), "upper end"),
        (lambda: FDBSelection(choice="best"), "choice"),
        (lambda: StagnationTermination(), "n_eval, seconds"),
        (lambda: SpreadTermination(-1), "tol"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
