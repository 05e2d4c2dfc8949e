"""The interface between a method and the two hosts that drive it."""

import copy
import dataclasses
import math
import operator
from collections.abc import Mapping
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.outcomes import Answer, Outcomes, UnderWay
from pymoo_sns.search.space import Space

OptionsT = TypeVar("OptionsT")
Index = int | np.integer[Any] | slice | Array
UPDATING = ("deferred", "immediate")
NO_MEMBER = -1


class Search(Generic[OptionsT]):
    """A population that proposes candidates and observes results, in any order, late or never.

    Each candidate has a *ticket*: a row of numbers, the first of which is the member that it
    challenges. Results are keys (see `ranking`), numbered in the order they are observed.

    Attributes:
        X: Positions of the members, shape (members, D).
        keys: Their results, shape (members,).
        ids: The numbers of those results, so that a host can find what else it knows of them.
        size: How many members a full population has.
        spent: How many results have been observed.
        horizon: How many results the host expects in all; infinite if it cannot tell.
        turn: How far `propose` is into the generation; 0 when one has just been completed.
    """

    Options: ClassVar[Any]
    ticket_width: ClassVar[int] = 1
    ticket_version: ClassVar[int] = 1  # raise it when tickets change; stored ones are then ignored
    wants_outcomes: ClassVar[bool] = False  # if so, hosts call `observe_whole` and not `observe`
    usual_size: ClassVar[int] = 50
    most_objectives: ClassVar[int] = 1
    # Raise it with any change to the attributes or the tickets; older checkpoints then `resume`.
    state_version: ClassVar[int] = 1

    def __init__(self, space: Space, size: int, options: OptionsT, horizon: float) -> None:
        self.space, self.options = space, options
        self.size, self.horizon = size, horizon
        self.X: Array = np.empty((0, len(space.lb)))
        self.keys: Array = np.empty(0, dtype=complex)
        self.ids: Array = np.empty(0, dtype=np.int64)
        self.spent = self.turn = self._since_generation = 0
        self._prepare()

    @classmethod
    def options_from(cls, given: Mapping[str, Any]) -> OptionsT:
        """The method's options, picked from a host's attributes."""
        names = (field.name for field in dataclasses.fields(cls.Options))
        return cls.Options(**{name: given[name] for name in names if name in given})

    @classmethod
    def min_size(cls, options: OptionsT) -> int:
        """The fewest members with which the moves work."""
        return 2

    @classmethod
    def default_size(cls, options: OptionsT, n_var: int, budget: float) -> int:
        """The population for a cheap objective; the paper's, where there is one."""
        return max(cls.usual_size, cls.min_size(options))

    @classmethod
    def extra_bytes(cls, options: OptionsT, size: int, dim: int) -> int:
        """The peak memory that the method needs beyond a few copies of its members."""
        return 0

    def propose(self, rng: Rng) -> tuple[Array, Array]:
        """The next batch of candidates, shape (n, D), and their tickets."""
        if len(self.X) < self.size:
            return self._newcomers(rng, self.size - len(self.X))
        X, tickets = self._batch(rng)
        return self.space.clip(X), tickets

    def propose_one(self, rng: Rng, turn: int) -> tuple[Array, Array]:
        """A batch of one for the given turn. The state stays as it is, so workers can share it."""
        if len(self.X) < self.size:
            return self._newcomers(rng, 1)
        X, tickets = self._single(rng, turn)
        return self.space.clip(X), tickets

    def propose_beside(self, rng: Rng, turn: int, under_way: UnderWay) -> tuple[Array, Array]:
        """`propose_one`. Only a search that wants outcomes is shown the points `under_way`."""
        return self.propose_one(rng, turn)

    def observe(self, rng: Rng, X: Array, keys: Array, tickets: Array | None) -> None:
        """Take results in. Those with no ticket, or an outdated one, compete for any place."""
        ids = np.arange(self.spent, self.spent + len(X))
        self.spent += len(X)
        if tickets is None or len(self.X) < self.size:
            self._admit(rng, X, keys, ids)
            return
        members = tickets[:, 0].astype(np.intp)
        places = members.view(np.uintp)  # NO_MEMBER wraps to the largest number
        if places.item(places.argmax()) >= self.size:
            stray = places >= self.size
            self._admit(rng, X[stray], keys[stray], ids[stray])
            X, keys, ids, members, tickets = (a[~stray] for a in (X, keys, ids, members, tickets))
        if len(X):
            self._learn(rng, X, keys, ids, members, tickets)
            self._since_generation += len(X)
            if self._since_generation >= self.size:
                self._since_generation = 0
                self._close_generation(rng)

    def observe_whole(
        self, rng: Rng, X: Array, keys: Array, tickets: Array | None, outcomes: Outcomes
    ) -> None:
        """`observe`, with each objective and constraint beside the keys."""
        self.observe(rng, X, keys, tickets)

    def answer(self) -> Answer | None:
        """What to report, if that is not simply the result with the best key.

        Hosts ask at any moment, so it must not change the run.
        """
        return None

    def held_ids(self) -> Array:
        """Results besides the members that `answer` names, or may name later. Hosts keep them."""
        return np.empty(0, dtype=np.int64)

    def resume(
        self, rng: Rng, X: Array, keys: Array, ids: Array, outcomes: Outcomes, spent: int
    ) -> None:
        """Take over, as a new search, a run of `spent` results of which only these are left.

        `ids` are their numbers, in rising order.
        """
        for row, number in enumerate(ids.tolist()):
            self.spent = number
            one = Outcomes(outcomes.F[[row]], outcomes.G[[row]], outcomes.H[[row]])
            self.observe_whole(rng, X[[row]], keys[[row]], None, one)
        self.spent = spent

    def abandon(self, rng: Rng, tickets: Array) -> None:
        """These candidates cannot be evaluated: a search that would repeat them must move on."""

    def converged(self) -> bool:
        """Whether the members are one point, as far as floating point can tell."""
        if len(self.X) < self.size:
            return False
        best, worst = self.keys.min(), self.keys.max()
        level = best.real == worst.real and math.isclose(best.imag, worst.imag, rel_tol=1e-14)
        return bool((np.ptp(self.X, axis=0) <= (1e-6 if level else 1e-13) * self.space.width).all())

    def state(self) -> dict[str, Any]:
        """Everything that changes during a run. It may refer to the space and the options."""
        return {k: v for k, v in vars(self).items() if k not in ("space", "options")}

    @classmethod
    def restore(cls, space: Space, options: OptionsT, state: dict[str, Any]) -> "Search[OptionsT]":
        search = cls.__new__(cls)
        search.__dict__ = state | {"space": space, "options": options}
        return search

    def copy(self) -> "Search[OptionsT]":
        """An independent search. The space and the options never change, so they are shared."""
        return copy.deepcopy(self, {id(self.space): self.space, id(self.options): self.options})

    # What a method fills in. Usually `_moves` is enough; `_batch` serves pymoo, `_single` Optuna.

    def _prepare(self) -> None:
        """Create the method's own state."""

    def _moves(self, rng: Rng, members: Array) -> tuple[Array, Array]:
        """A candidate and a ticket for each of `members`, with no change of state."""
        raise NotImplementedError

    def _batch(self, rng: Rng) -> tuple[Array, Array]:
        return self._moves(rng, np.arange(self.size))

    def _single(self, rng: Rng, turn: int) -> tuple[Array, Array]:
        return self._moves(rng, np.array([turn % self.size]))

    def _learn(
        self, rng: Rng, X: Array, keys: Array, ids: Array, members: Array, tickets: Array
    ) -> None:
        self._challenge(X, keys, ids, members)

    def _close_generation(self, rng: Rng) -> None:
        """Called once for every `size` ticketed results."""

    # What a method can call.

    def _challenge(
        self, X: Array, keys: Array, ids: Array, members: Array, *, ties_win: bool = False
    ) -> None:
        """Put each candidate in its member's place if it is better."""
        beats = operator.le if ties_win else operator.lt
        if len(X) == 1:  # scalars are several times faster than arrays of one
            if beats(keys[0], self.keys[member := members.item()]):
                self._place(X, keys, ids, 0, member)
            return
        wins = beats(keys, self.keys[members]).nonzero()[0]
        wins = wins[keys[wins].argsort(kind="stable")[::-1]]  # of rivals, the best writes last
        self._place(X, keys, ids, wins, members[wins])

    def _place(self, X: Array, keys: Array, ids: Array, rows: Index, members: Index) -> None:
        self.X[members], self.keys[members], self.ids[members] = X[rows], keys[rows], ids[rows]

    def _keep(self, members: Array) -> None:
        self.X, self.keys, self.ids = self.X[members], self.keys[members], self.ids[members]

    def _admit(self, rng: Rng, X: Array, keys: Array, ids: Array) -> None:
        """Fill the free places; after that, each newcomer challenges the worst member."""
        free = self.size - len(self.X)
        if free:
            self.X = np.concatenate([self.X, X[:free]])
            self.keys = np.concatenate([self.keys, keys[:free]])
            self.ids = np.concatenate([self.ids, ids[:free]])
        for row in range(free, len(X)):
            worst = self.keys.argmax()
            if keys[row] < self.keys[worst]:
                self._place(X, keys, ids, row, worst)

    def _newcomers(self, rng: Rng, n: int) -> tuple[Array, Array]:
        return self.space.uniform(rng, n), np.full((n, self.ticket_width), float(NO_MEMBER))
