"""What the host does for a search that wants whole results, gives an answer, or changes."""

import pickle
from dataclasses import dataclass

import numpy as np
import pytest
from helpers import Logged
from pymoo.core.repair import NoRepair
from pymoo.optimize import minimize

from pymoo_sns.algorithms.base import SearchAlgorithm
from pymoo_sns.search.base import Search
from pymoo_sns.search.outcomes import Answer, Outcomes


@dataclass(frozen=True)
class NoOptions:
    pass


class Wanderer:
    def __init__(self, space):
        self.space = space


class Diary(Search):
    """Samples at random, writes down what it is shown, and answers with its third result."""

    Options = NoOptions
    wants_outcomes = True

    def _prepare(self):
        self.shown, self.part = {}, Wanderer(self.space)

    def _moves(self, rng, members):
        return self.part.space.uniform(rng, len(members)), members[:, None]

    def observe_whole(self, rng, X, keys, tickets, outcomes):
        rows = np.hstack([outcomes.F, outcomes.G, outcomes.H, keys.real[:, None]])
        self.shown |= dict(enumerate(rows.tolist(), self.spent))
        self.observe(rng, X, keys, tickets)

    def held_ids(self):
        return np.array([2])

    def answer(self):
        return Answer(
            np.array([2]), Outcomes(np.array([[7.0]]), -np.ones((1, 1)), np.zeros((1, 1)))
        )


class Diarist(SearchAlgorithm):
    _method = Diary

    def __init__(self, **kwargs):
        super().__init__(pop_size=5, **kwargs)


def first(X):
    return X[:, 0]


def second(X):
    return X[:, 1]


def ready(**options):
    return Diarist(**options).setup(Logged(g=first, h=second), termination=("n_eval", 200), seed=1)


@pytest.mark.parametrize("repair", [None, NoRepair()], ids=["arrays", "individuals"])
def test_the_search_is_shown_each_objective_and_constraint(repair):
    algorithm = ready(repair=repair)
    X = algorithm.run().problem.points
    violations = np.maximum(X[:, 0], 0) + np.maximum(np.abs(X[:, 1]) - 1e-4, 0)
    expected = np.column_stack([Logged().evaluate(X), X[:, :2], violations])
    assert list(algorithm._search.shown.values()) == expected.tolist()


def test_the_answer_is_reported_with_its_estimates():
    res = minimize(Logged(g=first, h=second), Diarist(), ("n_eval", 200), seed=1)
    assert np.array_equal(res.X, res.problem.points[2])
    assert [res.F[0], res.G[0], res.H[0], res.CV[0], res.success] == [7, -1, 0, 0, True]
    assert res.opt.get("total") == res.X.sum()


def test_an_estimate_keeps_notes_and_refuses_changes():
    algorithm = ready()
    algorithm.next()
    algorithm.opt.set("label", "mine")
    algorithm.opt[0].F[0] = 0
    with pytest.raises(ValueError, match="read-only"):
        algorithm.next()
    assert algorithm.run().opt[0].get("label", "f") == ("mine", 7)


def test_an_answer_that_was_not_held_is_an_error(monkeypatch):
    monkeypatch.setattr(Diary, "held_ids", Search.held_ids)
    with pytest.raises(LookupError, match="result 2"):
        ready().run()


def test_copies_share_the_space_with_their_parts():
    algorithm = ready()
    algorithm.next()
    for search in (algorithm._search.copy(), pickle.loads(pickle.dumps(algorithm))._search):
        assert search.part is not algorithm._search.part and search.part.space is search.space


def test_another_version_continues_from_the_core(monkeypatch):
    algorithm = ready()
    for _ in range(20):
        algorithm.next()
    pending, before = algorithm.ask().get("X"), algorithm._search
    checkpoint = pickle.dumps(algorithm)

    monkeypatch.setattr(Diary, "state_version", 2)
    monkeypatch.setattr(Diary, "_prepare", lambda self: setattr(self, "shown", {}))
    monkeypatch.setattr(Diary, "_moves", lambda self, rng, members: self._newcomers(rng, 5))
    monkeypatch.delitem(globals(), "Wanderer")
    resumed = pickle.loads(checkpoint)
    assert resumed._search.shown == {n: before.shown[n] for n in {2, *before.ids.tolist()}}
    assert resumed._search.spent == resumed.evaluator.n_eval == 100
    points = resumed.run().problem.points
    assert len(points) == 200 and np.array_equal(points[100:105], pending)
