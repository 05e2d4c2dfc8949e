"""The state of a search, as a function of a study's trials alone."""

import copy
import zlib
from collections.abc import Callable
from functools import cached_property
from typing import Any, cast

import numpy as np
from optuna.trial import FrozenTrial, TrialState

from optuna_samplers._encoding import Encoding, Ranges
from optuna_samplers._novelty import Visited
from optuna_samplers._outcomes import outcome, whole_outcome
from optuna_samplers._tickets import read_ticket
from pymoo_sns.search.arrays import Array, Rng, below
from pymoo_sns.search.base import Search
from pymoo_sns.search.outcomes import UnderWay
from pymoo_sns.search.ranking import UNUSABLE
from pymoo_sns.search.space import Space

DONORS = 4


class LazyRng:
    """A generator seeded at its first use: seeding is dear, and few results need a draw."""

    def __init__(self, *seed: int) -> None:
        self._seed = seed

    @cached_property
    def _rng(self) -> Rng:
        return np.random.default_rng(self._seed)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._rng, name)


class Donors:
    """The best few values of each parameter, lent to trials that did not have that parameter."""

    def __init__(self, space: Space) -> None:
        self.keys = np.full((DONORS, len(space.low)), UNUSABLE)
        self.values = np.full(self.keys.shape, np.nan)
        self.constraints: list[int | str] = []
        self.always = np.ones(len(space.low), dtype=bool)

    def add(self, values: Array, key: Array) -> None:
        columns = ((key < self.keys.max(axis=0)) & ~np.isnan(values[0])).nonzero()[0]
        if len(columns):
            worst = self.keys[:, columns].argmax(axis=0)
            self.keys[worst, columns], self.values[worst, columns] = key, values[0, columns]

    def fill(self, rng: Rng, space: Space, values: Array) -> Array:
        n = values.shape[1]
        lent = self.values[below(rng, DONORS, n), np.arange(n)]
        lent = np.where(np.isnan(lent), space.decode(space.uniform(rng, 1)), lent)
        return np.where(np.isnan(values), lent, values)


class Replay:
    """A search that has observed the finished trials in order of number.

    That order is the same for every worker, with no clocks to agree on. A copy is kept wherever
    an unfinished trial is passed over, so a late result costs only the trials after it.

    Attributes:
        suggested: Parameters of the trials proposed here. The storage has checked their
            distributions, which it does not do for added trials.
        unfinished: For each unfinished trial, how many of its parameters have been noted.
        proposals: The values proposed to running trials, and the encoding they are in.
    """

    def __init__(self, method: str, sign: int, create: Callable[[Space], Search[Any]]) -> None:
        self._method, self._sign, self._create = method, sign, create
        self.ranges = Ranges()
        self.suggested: set[str] = set()
        self.unfinished: dict[int, int] = {}
        self.proposals: dict[int, tuple[Encoding, list[float]]] = {}
        self._trials: list[Any] = []
        self._start(Encoding({}))

    def _start(self, encoding: Encoding) -> None:
        self.encoding = encoding
        self.visited = Visited(encoding.space)
        if encoding.layout:
            self.search, self._donors = self._create(encoding.space), Donors(encoding.space)
        self._next = 0  # finished trials below this number are in the search
        self._copies: dict[int, tuple[Search[Any], Donors]] = {}

    def follows(self, trials: list[FrozenTrial]) -> bool:
        """False if the study was deleted and another one has taken its id."""
        known = self._trials[0] if self._trials else None
        if len(trials) < len(self._trials) - len(self.unfinished):
            return False
        if known is None or known.state == TrialState.WAITING:
            return True
        return bool(trials) and trials[0].datetime_start == known.datetime_start

    def update(self, trials: list[Any]) -> None:
        """Catch up with the study."""
        if trials and trials[-1].number >= len(trials):  # a cache can lag behind other workers
            by_number = {trial.number: trial for trial in trials}
            trials = [by_number.get(number) for number in range(trials[-1].number + 1)]
        news = self._news(trials)
        changed = False
        for trial in news:
            changed |= self.ranges.note(trial)
            if trial.number in self.proposals:
                self.suggested.update(trial.params)
        self._mark(trials, news)
        if changed and (layout := self.ranges.layout()) != self.encoding.layout:
            self._start(Encoding(layout))
            news = [trial for trial in trials if trial is not None]
        if not self.encoding.layout:
            return
        values = {trial.number: self.encoding.values(trial) for trial in news}
        for trial in news:
            whole = trial.state in (TrialState.COMPLETE, TrialState.PRUNED)
            self.visited.add(trial.number, values[trial.number], whole)
        if finished := [trial.number for trial in news if trial.state.is_finished()]:
            self._fold(min(finished), max(finished[-1] + 1, self._next), values)

    def _news(self, trials: list[Any]) -> list[FrozenTrial]:
        """Trials that have finished or gained parameters since the last update."""
        noted = self.unfinished | dict.fromkeys(range(len(self._trials), len(trials)), 0)
        return [
            trial
            for number, n_params in noted.items()
            if (trial := trials[number]) is not None
            and (trial.state.is_finished() or len(trial.params) > n_params)
        ]

    def _mark(self, trials: list[Any], news: list[FrozenTrial]) -> None:
        self.unfinished.update(dict.fromkeys(range(len(self._trials), len(trials)), 0))
        self._trials = trials
        for trial in news:
            self.unfinished[trial.number] = len(trial.params)
            if trial.state.is_finished():
                del self.unfinished[trial.number]
                self.proposals.pop(trial.number, None)

    def _fold(self, first: int, stop: int, values: dict[int, Array]) -> None:
        if first < self._next:
            search, donors = self._copies[first]
            self.search, self._donors, self._next = search.copy(), copy.deepcopy(donors), first
        saved = None
        for number in range(self._next, stop):
            if number in self.unfinished:
                saved = saved or (self.search.copy(), copy.deepcopy(self._donors))
                self._copies[number] = saved
            else:
                self._copies.pop(number, None)
                self._observe(self._trials[number], values.get(number))
                saved = None
        self._next = stop

    def _observe(self, trial: FrozenTrial, values: Array | None) -> None:
        space = self.encoding.space
        values = self.encoding.values(trial) if values is None else values
        missing = np.count_nonzero(np.isnan(values))
        if missing == values.size:
            return
        inside = not np.count_nonzero((values < space.low) | (values > space.high))
        key, values = outcome(trial, self._sign, inside), space.nearest(values)
        # Not from the seed, so that workers with different seeds agree on the state.
        rng = cast(Rng, LazyRng(trial.number, zlib.crc32(values.tobytes())))
        self._donors.add(values, key)
        X = space.encode(self._donors.fill(rng, space, values) if missing else values)
        ticket = read_ticket(trial, self._method)
        if self.search.wants_outcomes:
            present = ~np.isnan(values)
            if trial.state != TrialState.FAIL:
                self._donors.always &= present[0]
            whole = whole_outcome(trial, self._sign, self._donors.constraints, present)
            self.search.observe_whole(rng, X, key, ticket, whole)
        else:
            self.search.observe(rng, X, key, ticket)

    def under_way(self, rng: Rng, number: int) -> UnderWay:
        """The latest running trials, as far as the storage and this worker's proposals tell."""
        space, rows = self.encoding.space, []
        for other in self.unfinished:
            if other == number or other < number - 64 or self._trials[other] is None:
                continue
            values = self.encoding.values(self._trials[other])
            encoding, proposed = self.proposals.get(other, (None, []))
            if encoding is self.encoding:
                values = np.where(np.isnan(values) & self._donors.always, proposed, values)
            if not np.isnan(values).all():
                rows.append(space.nearest(values))
        known = np.reshape(rows, (-1, len(space.low)))
        filled = [
            self._donors.fill(rng, space, row) if np.isnan(row).any() else row for row in rows
        ]
        return UnderWay(space.encode(np.reshape(filled, known.shape)), ~np.isnan(known))

    def has_hidden_rival(self, number: int) -> bool:
        """Whether a recent, earlier trial is running at a point that the storage does not show."""
        return any(
            number - 64 <= other < number
            and (trial is None or not self.visited.is_whole(self.encoding.values(trial)))
            for other in self.unfinished
            for trial in [self._trials[other]]
        )
