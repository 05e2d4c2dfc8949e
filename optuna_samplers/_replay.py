"""The state of a search, as a function of a study's trials alone."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from optuna.trial import FrozenTrial, TrialState

from optuna_samplers._encoding import Encoding
from optuna_samplers._learner import Learner
from optuna_samplers._ranges import Ranges
from optuna_samplers._tickets import has_ticket
from optuna_samplers._visited import Claim, Status, Visit, Visited
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.base import Search
from pymoo_sns.search.outcomes import UnderWay
from pymoo_sns.search.space import Space

MOST_RIVALS = 64  # of the trials under way, only the latest are taken into account
OVERTAKEN = 8  # a trial seems lost once so many have begun for each later one still running


class Proposal(NamedTuple):
    """A value for every parameter of an encoding."""

    encoding: Encoding
    values: list[float]


def _status(trial: FrozenTrial) -> Status:
    if not trial.state.is_finished():
        return Status.RUNNING
    if trial.state == TrialState.COMPLETE:
        return Status.WHOLE if has_ticket(trial) else Status.ENDED
    reported = trial.state == TrialState.PRUNED and trial.intermediate_values
    return Status.ENDED if reported else Status.STOPPED


def _by_column(values: Array) -> dict[int, float]:
    return {column: x for column, x in enumerate(values[0].tolist()) if not math.isnan(x)}


def _by_number(trials: list[FrozenTrial]) -> Sequence[FrozenTrial | None]:
    """A storage's cache can lag behind other workers, and so leave gaps."""
    if not trials or trials[-1].number < len(trials):
        return trials
    found = {trial.number: trial for trial in trials}
    return [found.get(number) for number in range(trials[-1].number + 1)]


def _continues(old: FrozenTrial | None, new: FrozenTrial | None) -> bool:
    if old is None or old.state == TrialState.WAITING:
        return True
    if old.state == TrialState.RUNNING:
        return new is not None and new.datetime_start == old.datetime_start
    return new == old or repr(new) == repr(old)  # NaN is not equal to itself


class Replay:
    """A search that has observed the finished trials in order of number.

    That order is the same for every worker, with no clocks to agree on. A copy is kept wherever
    an unfinished trial is passed over, so a late result costs only the trials after it.

    Attributes:
        suggested: Parameters of the trials proposed here. The storage has checked their
            distributions, which it does not do for added trials.
        unfinished: For each unfinished trial, how many of its parameters have been noted.
        proposals: What this worker has proposed to running trials.
    """

    def __init__(
        self, method: str, signs: Sequence[int], create: Callable[[Space], Search[Any]]
    ) -> None:
        self._method, self._signs, self._create = method, signs, create
        self._ranges = Ranges()
        self.suggested: set[str] = set()
        self.unfinished: dict[int, int] = {}
        self.proposals: dict[int, Proposal] = {}
        self._trials: list[FrozenTrial | None] = []
        self._landmark: FrozenTrial | None = None  # any finished trial
        self._start(Encoding({}))

    @property
    def search(self) -> Search[Any]:
        return self._learner.search

    def _start(self, encoding: Encoding) -> None:
        self.encoding = encoding
        dependent = {encoding.columns[name] for name in encoding.dependent}
        self.visited = Visited(encoding.space, dependent)
        if encoding.layout:
            search = self._create(encoding.space)
            self._learner = Learner(search, encoding, self._method, self._signs)
        self._next = 0  # finished trials below this number are in the search
        self._copies: dict[int, Learner] = {}

    # Catching up

    def follows(self, study_trials: list[FrozenTrial], signs: Sequence[int]) -> bool:
        """False if the study was deleted and another one has taken its id."""
        trials, landmark = _by_number(study_trials), self._landmark
        if signs != self._signs or len(trials) < len(self._trials):
            return False
        # Storages keep a finished trial as one object, for as long as they keep its study.
        if landmark is not None and trials[landmark.number] is landmark:
            return True
        self._landmark = None if landmark is None else trials[landmark.number]
        return all(map(_continues, self._trials, trials))

    def update(self, study_trials: list[FrozenTrial]) -> None:
        news = self._news(_by_number(study_trials))
        changed = False
        for trial in news:
            changed |= self._ranges.note(trial, self._trials)
        if changed and (layout := self._ranges.layout()) != self.encoding.layout:
            self._start(Encoding(layout))
            news = [trial for trial in self._trials if trial is not None]
        if not self.encoding.layout:
            return
        values = {trial.number: self.encoding.values(trial) for trial in news}
        for trial in news:
            point = _by_column(values[trial.number])
            reach = self.encoding.reach(trial)
            self.visited.add(Visit(trial.number, _status(trial), point, reach))
        if finished := [trial.number for trial in news if trial.number not in self.unfinished]:
            self._fold(min(finished), max(max(finished) + 1, self._next), values)

    def _news(self, trials: Sequence[FrozenTrial | None]) -> list[FrozenTrial]:
        """Take note of the trials that have finished or gained parameters, and return them."""
        for number in range(len(self._trials), len(trials)):
            self.unfinished[number] = 0
            self._trials.append(None)
        news = []
        for number, n_params in list(self.unfinished.items()):
            trial = self._trials[number] = trials[number]
            if trial is None:
                continue
            if trial.state.is_finished():
                del self.unfinished[number]
                self._landmark = self._landmark or trial
            elif len(trial.params) > n_params:
                self.unfinished[number] = len(trial.params)
            else:
                continue
            news.append(trial)
            if number in self.proposals:
                self.suggested.update(trial.params)
                if number not in self.unfinished:
                    del self.proposals[number]
        return news

    def _fold(self, first: int, stop: int, values: dict[int, Array]) -> None:
        if first < self._next:
            self._learner, self._next = self._copies[first].copy(), first
        saved = None
        for number in range(self._next, stop):
            trial = self._trials[number]
            if trial is None or number in self.unfinished:
                saved = saved or self._learner.copy()
                self._copies[number] = saved
                continue
            self._copies.pop(number, None)
            row = values[number] if number in values else self.encoding.values(trial)
            self._learner.observe(trial, row)
            saved = None
        self._next = stop

    # Trials under way

    def rivals(self, number: int) -> list[int]:
        """The numbers of the other trials under way, latest first, but for those that seem lost."""
        found: list[int] = []
        for other in reversed(self.unfinished):
            if number - other > OVERTAKEN * (len(found) + 1):
                break
            trial = self._trials[other]
            if other != number and (trial is None or trial.state == TrialState.RUNNING):
                found.append(other)
        return found

    def _stored(self, number: int) -> Array:
        trial = self._trials[number]
        if trial is None:
            return np.full((1, len(self.encoding.layout)), np.nan)
        return self.encoding.values(trial)

    def hides_a_point(self, rivals: list[int]) -> bool:
        """Whether one of them is running at a point that the storage does not show."""
        points = (_by_column(self._stored(other)) for other in rivals[:MOST_RIVALS])
        return not all(self.visited.is_whole(tuple(point)) for point in points)

    def under_way(self, rng: Rng, rivals: list[int], hidden: bool) -> UnderWay:
        """Their points as far as the storage tells, so that a new sampler sees the same ones."""
        space, stored = self.encoding.space, map(self._stored, sorted(rivals[:MOST_RIVALS]))
        rows = [row for (row,) in stored if not np.isnan(row).all()]
        if not rows:
            nothing = np.empty((0, len(space.low)), dtype=bool)
            return UnderWay(np.empty((0, len(space.lb))), nothing, hidden)
        known = np.array(rows)
        filled = self._learner.donors.fill(rng, space, known)
        return UnderWay(space.encode(filled), ~np.isnan(known), hidden)

    def claim(self, values: list[float], number: int, rivals: list[int]) -> Claim:
        """The claim on a point for trial `number`, by stored trials and by those proposed here."""
        claim = self.visited.claim(values, number, min(rivals, default=number))
        if Proposal(self.encoding, values) in map(self.proposals.get, rivals):
            return max(claim, Claim.TRIED)
        return claim
