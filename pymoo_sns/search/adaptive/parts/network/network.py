"""A shrinking population whose members take social steps, each in one of three moods."""

import math
from dataclasses import dataclass, field

import numpy as np

from pymoo_sns.search.adaptive.parts.network.moods import INNOVATION, Moods, MoodSettings
from pymoo_sns.search.adaptive.shared.forgiveness import Forgiveness
from pymoo_sns.search.adaptive.shared.gaussian import Gaussian, Spread, has_settled, round_shape
from pymoo_sns.search.adaptive.shared.part import NOTES, Evaluated, Members, Part, in_fours
from pymoo_sns.search.adaptive.shared.walls import fold, unfold
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.ranking import relaxed
from pymoo_sns.search.space import Space


@dataclass(frozen=True)
class NetworkSettings:
    """Lengths are shares of the box's width."""

    moods: MoodSettings = field(default_factory=MoodSettings)
    trial: float = 0.3  # the share of its run before it can be given up for lagging
    forgiving: float = 0.6  # the share of its run for which small violations are forgiven
    smallest: float = 1e-11  # the radius at which it has converged
    smallest_level: float = 1e-4  # the same, if the values are all equal
    roundness: float = 1e-4  # added to the shape that it hands on, so that no direction is lost
    jolt_odds: float = 0.15  # of a candidate, if there are discrete variables


class Network(Part):
    """Members are scattered about `centre`, and fall from `sizes[0]` to `sizes[1]` in number.

    Attributes:
        record: The best key known; a network that lags far behind it ends early.
        U: The members' positions, oldest first.
    """

    def __init__(
        self,
        space: Space,
        centre: Array,
        spread: Spread,
        sizes: tuple[int, int],
        record: complex,
        settings: NetworkSettings,
    ) -> None:
        self.space, self.sizes, self.record, self.settings = space, sizes, record, settings
        self.scatter = Gaussian(unfold(centre), *spread)
        self.forgiveness = Forgiveness(settings.forgiving)
        self.U = np.empty((0, len(centre)))
        self.keys, self.ids = np.empty(0, dtype=complex), np.empty(0, dtype=np.int64)
        self.moods: Moods | None = None  # until the members are all there
        self.progress, self.observed = 0.0, 0

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        self.progress = progress
        if self.moods is None:
            n = self.sizes[0] - len(self.U)
            U, notes = fold(self.scatter.sample(rng, n)), np.zeros((n, NOTES))
        else:
            U, notes = self.moods.propose(rng, self.U, relaxed(self.keys, self.forgiveness.level))
        U = self.space.jolt_some(rng, U, self.settings.jolt_odds)
        return U, notes

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        if self.moods is None:
            self._gather(results)
        else:
            self._challenge(self.moods, results, notes)
        self.observed += len(notes)
        if self.moods is not None and self.observed >= len(self.U):
            self._close_generation(self.moods)
            self.observed = 0
        self.members = Members(self.U, self.keys, self.ids)

    def spread(self) -> Spread | None:
        if self.moods is None:
            return None
        shape = self.moods.shape + self.settings.roundness * round_shape(self.U.shape[1])
        return Spread(self.moods.radius(), shape)

    def _gather(self, results: Evaluated) -> None:
        self.U = np.vstack([self.U, results.U])
        self.keys, self.ids = np.append(self.keys, results.keys), np.append(self.ids, results.ids)
        if len(self.U) >= self.sizes[0]:
            self.moods = Moods(self.U, self.keys, self.settings.moods)

    def _challenge(self, moods: Moods, results: Evaluated, notes: Array) -> None:
        """A candidate that is no worse than its member gets a place."""
        members, level = notes[:, 0].astype(np.intp), self.forgiveness.level
        held, new = relaxed(self.keys, level), relaxed(results.keys, level)
        old, ladder = held[members], np.sort(held)
        gain = np.maximum(ladder.searchsorted(old) - ladder.searchsorted(new), 0) / len(held)
        won = new <= old
        moods.learn(notes, won, gain)
        moods.remember(results.U[won], results.keys[won])
        # An innovation takes its member's place, which keeps each variable's values diverse. Any
        # other takes the oldest member's, after L-SRTDE, so that none stays in a pit for ever.
        rows, innovations = np.arange(len(held)), notes[:, 1] == INNOVATION
        rows[members[won & innovations]] = len(held) + np.flatnonzero(won & innovations)
        rows = np.append(rows, len(held) + np.flatnonzero(won & ~innovations))[-len(held) :]
        self.U = np.concatenate([self.U, results.U])[rows]
        self.keys = np.concatenate([self.keys, results.keys])[rows]
        self.ids = np.concatenate([self.ids, results.ids])[rows]

    def _close_generation(self, moods: Moods) -> None:
        keys = self.forgiveness.apply(self.keys, self.progress)
        order = keys.argsort()
        first, last = self.sizes
        size = in_fours(last + (first - last) * (1 - self.progress)) if first > last else last
        if size < len(order):
            kept = np.sort(order[:size])
            self.U, self.keys, self.ids = self.U[kept], self.keys[kept], self.ids[kept]
        moods.refresh(relaxed(moods.elite_keys, self.forgiveness.level).argsort()[: len(self.U)])
        self.finished = not self.forgiveness.level and self._is_spent(moods, keys[order])

    def _is_spent(self, moods: Moods, ranked: Array) -> bool:
        settings = self.settings
        top, bottom = complex(moods.elite_keys[0]), complex(moods.elite_keys[-1])
        level = top.real == bottom.real and math.isclose(top.imag, bottom.imag, rel_tol=1e-14)
        drifting = len(self.space.discrete) > 0  # within their levels, and so never one point
        if moods.radius() < settings.smallest or (
            level and (drifting or moods.radius() < settings.smallest_level)
        ):
            return True
        # One that trails the record by more than its own spread hardly ever catches up.
        behind = self.progress > settings.trial and ranked[0] > self.record
        return bool(behind and has_settled(ranked, self.record, 1.0))
