"""How a finished trial enters the search."""

import copy
import zlib
from collections import deque
from collections.abc import Sequence
from functools import cached_property
from itertools import takewhile
from typing import Any, NamedTuple, cast

import numpy as np
from optuna.trial import FrozenTrial, TrialState

from optuna_samplers import _optuna_api
from optuna_samplers._encoding import Encoding
from optuna_samplers._outcomes import key_of, outcomes_of
from optuna_samplers._tickets import read_lag, read_ticket
from pymoo_sns.search.arrays import Array, Rng, below
from pymoo_sns.search.base import Search
from pymoo_sns.search.ranking import UNUSABLE
from pymoo_sns.search.space import Space

DONORS = 4
RECENT = 200  # trials among which a failure looks for its neighbours
NEIGHBOURS, WITNESSES = 3, 2  # a failure is blamed on its point if so many of so many failed too
OUTAGE = 6  # failures in a row that may have one cause outside the study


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
        self._worst = UNUSABLE

    def add(self, values: Array, key: Array) -> None:
        if key[0] >= self._worst:  # as for most trials
            return
        columns = np.flatnonzero((key < self.keys.max(axis=0)) & ~np.isnan(values[0]))
        worst = self.keys[:, columns].argmax(axis=0)
        self.keys[worst, columns], self.values[worst, columns] = key, values[0, columns]
        self._worst = self.keys.max()

    def fill(self, rng: Rng, space: Space, values: Array) -> Array:
        absent = np.isnan(values)
        if not np.count_nonzero(absent):
            return values
        rows = below(rng, DONORS, values.size).reshape(values.shape)
        lent = self.values[rows, np.arange(values.shape[1])]
        lent = np.where(np.isnan(lent), space.decode(space.uniform(rng, len(values))), lent)
        return np.where(absent, lent, values)


class Seen(NamedTuple):
    number: int
    x: Array
    failed: bool


def is_failing_region(recent: Sequence[Seen], x: Array, before: int) -> bool:
    """Whether a failure at `x` has company among its nearest trials.

    One interruption kills all the trials under way, so only failures with numbers `before` count.
    An outage kills a few in a row, so those count as one.
    """
    streak = list(takewhile(lambda seen: seen.failed, reversed(recent)))
    if 0 < len(streak) < OUTAGE:
        before = min(before, streak[-1].number + 1)
    known = [seen for seen in recent if not seen.failed or seen.number < before]
    if len(known) < WITNESSES:
        return False
    distances = np.square(np.array([seen.x for seen in known]) - x).sum(axis=1)
    nearest = distances.argsort(kind="stable")[:NEIGHBOURS]
    return sum(known[row].failed for row in nearest) >= WITNESSES


class Learner:
    """A search, and all else that depends on the order in which trials are observed."""

    def __init__(
        self, search: Search[Any], encoding: Encoding, method: str, signs: Sequence[int]
    ) -> None:
        self.search, self._encoding, self._method, self._signs = search, encoding, method, signs
        self.donors = Donors(encoding.space)
        self._constraints: list[int | str] = []
        self._recent: deque[Seen] = deque(maxlen=RECENT)

    def copy(self) -> "Learner":
        twin = copy.copy(self)
        twin.search, twin.donors = self.search.copy(), copy.deepcopy(self.donors)
        twin._constraints, twin._recent = self._constraints.copy(), self._recent.copy()
        return twin

    def observe(self, trial: FrozenTrial, values: Array) -> None:
        space, present = self._encoding.space, ~np.isnan(values)
        if not np.count_nonzero(present):
            return
        ticket = read_ticket(trial, self._method)
        key = key_of(trial, self._signs, self._encoding.in_range(trial))
        # Several objectives tie in their keys. Then the latest lend, being nearest to the front.
        self.donors.add(values, key if len(self._signs) == 1 else key - 1j * trial.number)
        # Not from the seed, so that workers with different seeds agree on the state.
        rng = cast(Rng, LazyRng(trial.number, zlib.crc32(values.tobytes())))
        X = space.encode(self.donors.fill(rng, space, values))
        if self._is_accident(trial, X[0].copy(), key[0] == UNUSABLE):
            return
        if not self.search.wants_outcomes:
            self.search.observe(rng, X, key, ticket)
            return
        names = _optuna_api.constraints(trial)
        self._constraints += [name for name in names if name not in self._constraints]
        outcomes = outcomes_of(trial, self._signs, self._constraints, present)
        self.search.observe_whole(rng, X, key, ticket, outcomes)

    def _is_accident(self, trial: FrozenTrial, x: Array, unusable: bool) -> bool:
        """Whether this is a failure that says nothing of its point, as far as can be told yet."""
        accident = trial.state == TrialState.FAIL and not is_failing_region(
            self._recent, x, before=trial.number - read_lag(trial)
        )
        self._recent.append(Seen(trial.number, x, unusable))
        return accident
