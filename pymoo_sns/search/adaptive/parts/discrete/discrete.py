"""A small population that moves among levels and choices, and drifts across plateaus."""

from dataclasses import dataclass

import numpy as np

from pymoo_sns.search.adaptive.parts.discrete.effects import Effects
from pymoo_sns.search.adaptive.parts.discrete.moves import changed, recombined, stretched, swapped
from pymoo_sns.search.adaptive.shared.part import NOTES, Evaluated, Members, Part
from pymoo_sns.search.arrays import Array, Rng, below, roulette
from pymoo_sns.search.outcomes import outputs_of
from pymoo_sns.search.space import Space

CHANGE, SWAP, RECOMBINE, STRETCH, BUNDLE = MOVES = range(5)


@dataclass(frozen=True)
class DiscreteSettings:
    members: int = 8
    batch: int = 24
    floors: tuple[float, ...] = (0.3, 0.1, 0.1, 0.2, 0.15)  # under the moves' odds; 0 for never
    credit_rate: float = 0.1  # for each batch
    faint_credit: float = 1e-3  # with less than this in all, the odds return to their floors
    pressure: float = 3.0  # parents' ranks are uniform numbers to this power
    tail: float = 2.2  # the number of changes follows Zipf's law with this power
    onward: float = 0.3  # the odds that a change of level goes one level further
    longer: float = 0.6  # the odds that a stretch, of at least two variables, takes in one more
    inside: float = 0.7  # the odds that a variable inside a stretch changes
    spare: float = 1.5  # candidates made for each one wanted, since some are repeats
    tries: int = 400  # bundles forecast for each batch
    core: float = 12.0  # changes that bundles mostly draw on
    patience: float = 12.0  # evaluations with no gain, for each discrete variable
    memory: int = 5000  # points that are not proposed again


class Discrete(Part):
    """Starts from `starts`, shape (n, D). Real variables keep the values that they have there.

    Attributes:
        values: The members' values, best first; `outputs` are their objective and inequalities.
        credit: Each move's recent share of gains.
        seen: A fingerprint of each recent candidate.
    """

    def __init__(
        self, space: Space, starts: Array, size: int | None, settings: DiscreteSettings
    ) -> None:
        self.space, self.starts, self.settings = space, starts, settings
        self.size, self.batch = size or settings.members, size or settings.batch
        self.members: Members | None = None
        self.values, self.outputs = np.empty((0, len(space.low))), np.empty((0, 1))
        self.parents = self.parent_outputs = self.parent_keys = np.empty(0)
        self.effects: Effects | None = None
        self.credit = np.zeros(len(MOVES))
        self.seen: set[float] = set()
        self.idle = 0

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        members, space, settings = self.members, self.space, self.settings
        if members is None or self.effects is None:
            U = space.points_at(space.values_at(self.starts))
            return U, np.zeros((len(U), NOTES))
        floors, n = np.array(settings.floors), int(settings.spare * self.batch)
        earned = self.credit / (self.credit.sum() + settings.faint_credit)
        moves = roulette(rng, (earned + floors) * (floors > 0), n)
        parents = (rng.random(n) ** settings.pressure * len(self.values)).astype(np.intp)
        parents[moves == BUNDLE] = 0
        values = self._children(rng, self.effects, parents, moves)
        rows = self._newest(values)
        parents = parents[rows]
        self.parents, self.parent_outputs = members.U[parents], self.outputs[parents]
        self.parent_keys = members.keys[parents]
        notes = np.zeros((len(rows), NOTES))
        notes[:, 0], notes[:, 1] = np.arange(len(rows)), moves[rows]
        return space.points_at(values[rows]), notes

    def _children(self, rng: Rng, effects: Effects, parents: Array, moves: Array) -> Array:
        space, settings, values = self.space, self.settings, self.values[parents]
        rows = moves == RECOMBINE
        partners = self.values[below(rng, len(self.values), int(rows.sum()))]
        values[rows] = recombined(rng, values[rows], partners)
        values[moves == SWAP] = swapped(rng, space, values[moves == SWAP])
        rows = moves == STRETCH
        lengths = 1 + rng.geometric(1 - settings.longer, np.count_nonzero(rows))
        values[rows] = stretched(rng, space, values[rows], lengths, settings.inside)
        if len(rows := np.flatnonzero(moves == BUNDLE)):
            with np.errstate(all="ignore"):
                bundles = effects.bundles(
                    rng, self.values[0], self.outputs[0], len(rows), settings.tries, settings.core
                )
            values[rows[: len(bundles)]] = bundles
        # Whatever has been tried before, a parent included, is changed at random.
        rows = (moves == CHANGE) | ~self._are_new(values)
        counts = np.minimum(rng.zipf(settings.tail, np.count_nonzero(rows)), len(space.discrete))
        values[rows] = changed(rng, space, values[rows], counts, settings.onward)
        moves[rows] = CHANGE
        return values

    def _prints(self, values: Array) -> list[float]:
        weights = 2 + np.sin(np.arange(1, values.shape[1] + 1) ** 2.0)
        return (values[:, self.space.discrete] * weights[self.space.discrete]).sum(axis=1).tolist()

    def _are_new(self, values: Array) -> Array:
        return np.array([mark not in self.seen for mark in self._prints(values)])

    def _newest(self, values: Array) -> Array:
        """A batch of rows, with repeats only if there are too few others."""
        if len(self.seen) > self.settings.memory:
            self.seen = set(self._prints(self.values))
        new: list[int] = []
        old: list[int] = []
        for row, mark in enumerate(self._prints(values)):
            if mark in self.seen or len(new) == self.batch:
                old.append(row)
            else:
                new.append(row)
                self.seen.add(mark)
        return np.array((new + old)[: max(4, 4 * (len(new) // 4))])

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        outputs = outputs_of(results.outcomes)
        values = self.space.values_at(results.U)
        new, old = Members(results.U, results.keys, results.ids), self.members
        if old is None or self.effects is None:
            self.effects = Effects(self.space, outputs.shape[1])
            self.seen.update(self._prints(values))
        else:
            if len(self.parents):
                self._learn(self.effects, results, outputs, notes.astype(np.intp))
            self.idle = 0 if new.keys.min() < old.keys[0] else self.idle + len(notes)
            new = Members(*map(np.concatenate, zip(new, old, strict=True)))
            values, outputs = np.vstack([values, self.values]), np.vstack([outputs, self.outputs])
        kept = new.keys.argsort(kind="stable")[: self.size]  # on a tie, the newer
        self.members = Members(*(column[kept] for column in new))
        self.values, self.outputs = values[kept], outputs[kept]
        self.finished = self.idle > self.settings.patience * len(self.space.discrete)

    def _learn(self, effects: Effects, results: Evaluated, outputs: Array, notes: Array) -> None:
        rows, moves = notes[:, 0], notes[:, 1]
        with np.errstate(all="ignore"):
            effects.learn(results.U - self.parents[rows], outputs - self.parent_outputs[rows])
        tries = np.bincount(moves, minlength=len(MOVES))
        gains = np.bincount(moves, results.keys < self.parent_keys[rows], len(MOVES))
        surprise = (tries > 0) * (gains / np.maximum(tries, 1) - self.credit)
        self.credit += self.settings.credit_rate * surprise
