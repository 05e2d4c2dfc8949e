"""What a search that wants outcomes is told."""

import math
from dataclasses import dataclass

import optuna
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from objectives import bowl
from studies import search_of

from optuna_samplers._base import SearchSampler
from pymoo_sns.search.base import Search
from pymoo_sns.search.ranking import UNUSABLE


@dataclass(frozen=True)
class NoOptions:
    pass


class Listener(Search[NoOptions]):
    """Proposes at random, and keeps what it hears."""

    Options, wants_outcomes = NoOptions, True
    most_objectives = 3

    def _prepare(self):
        self.outcomes, self.tickets, self.heard_keys = [], [], []

    def propose_beside(self, rng, turn, under_way):
        self.under_way = under_way
        return self._newcomers(rng, 1)

    def observe_whole(self, rng, X, keys, tickets, outcomes):
        self.outcomes.append(outcomes)
        self.tickets.append(tickets)
        self.heard_keys.append(keys.item())
        self.observe(rng, X, keys, None)


class ListenerSampler(SearchSampler):
    _method, _name, _jolt_odds = Listener, "Listener", 0.0


def listening(constraints_func=None, **options):
    sampler = ListenerSampler(seed=1, constraints_func=constraints_func)
    return optuna.create_study(sampler=sampler, **options)


def test_objectives_are_signed_and_a_pruned_trial_gives_its_last_report():
    study = listening(direction="maximize")
    whole, pruned, silent = trials = [study.ask() for _ in range(3)]
    for trial in trials:
        bowl(trial)
    pruned.report(1.0, step=0)
    pruned.report(2.0, step=4)
    study.tell(whole, 3.0)
    for trial in (pruned, silent):
        study.tell(trial, state=optuna.trial.TrialState.PRUNED)
    outcomes = search_of(study).outcomes
    assert_array_equal([o.F.item() for o in outcomes], [-3, -2, math.nan])
    assert [o.pruned_at for o in outcomes] == [None, [4], [-1]]
    assert [o.reports for o in outcomes] == [[{}], [{0: -1, 4: -2}], [{}]]


@pytest.mark.skipif(not hasattr(optuna.Trial, "set_constraint"), reason="came with Optuna 5")
def test_a_constraint_keeps_its_column_whatever_the_order_of_results():
    study = listening(constraints_func=lambda trial: [7.0])
    trials = [study.ask() for _ in range(3)]
    for trial, named in zip(
        trials, [{"mass": 1}, {"cost": 2}, {"cost": 3, "mass": 4}], strict=True
    ):
        bowl(trial)
        for name, value in named.items():
            trial.set_constraint(name, value)
    for trial in reversed(trials):
        study.tell(trial, 0.0)
        outcomes = search_of(study).outcomes
    for outcome, row in zip(outcomes, [[7, 1], [7, math.nan, 2], [7, 4, 3]], strict=True):
        assert_array_equal(outcome.G, [row])


def test_absent_parameters_are_marked():
    study = listening()
    study.optimize(bowl, 1)
    study.optimize(lambda trial: trial.suggest_float("y", -5, 5), 1)
    first, second = search_of(study).outcomes
    assert first.present is None
    assert second.present.tolist() == [[False, True]]


def test_trials_under_way_are_shown_as_the_storage_has_them():
    study = listening()
    study.optimize(bowl, 3)
    assert search_of(study).under_way.X.shape == (0, 2)
    stored, half = study.ask(), study.ask()
    bowl(stored)
    half.suggest_float("x", -5, 5)
    bowl(study.ask())
    under_way = search_of(study).under_way
    assert under_way.present.tolist() == [[True, True], [True, False]]
    assert_allclose(5 * under_way.X[under_way.present], [*stored.params.values(), half.params["x"]])


def test_a_ticket_of_another_version_counts_as_another_samplers(monkeypatch):
    study = listening()
    study.optimize(bowl, 3)
    monkeypatch.setattr(Listener, "ticket_version", 2)
    study.sampler = ListenerSampler(seed=1)
    study.optimize(bowl, 2)
    assert [ticket is None for ticket in search_of(study).tickets] == [True] * 3 + [False] * 2


def test_several_objectives_are_signed_and_tie_in_their_keys():
    directions = ["minimize", "maximize", "minimize"]
    study = listening(lambda trial: [trial.number == 1], directions=directions)
    for values in ([1, 2, 3], [4, 5, 6], [7, -math.inf, 9]):
        trial = study.ask()
        bowl(trial)
        study.tell(trial, values)
    search = search_of(study)
    assert [o.F.tolist() for o in search.outcomes[:2]] == [[[1, -2, 3]], [[4, -5, 6]]]
    assert search.heard_keys == [0, math.log(2), UNUSABLE]


def test_more_objectives_than_the_search_takes_are_refused():
    with pytest.raises(ValueError, match="up to 3 objectives, but this study has 4"):
        bowl(listening(directions=["minimize"] * 4).ask())
