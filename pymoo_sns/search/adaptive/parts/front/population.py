"""The Front: a population that spreads along the trade-off between several objectives."""

import numpy as np

from pymoo_sns.search.adaptive.parts.front.mender import Mender
from pymoo_sns.search.adaptive.parts.front.moods import CONVERSATION, MOODS, candidates
from pymoo_sns.search.adaptive.parts.front.settings import MOST_FRONT, FrontSettings
from pymoo_sns.search.adaptive.parts.front.survival import (
    Pool,
    beats,
    repeats,
    scouts,
    survivors,
    tiers,
)
from pymoo_sns.search.adaptive.shared.part import NOTES, Evaluated, Members, Part, in_fours
from pymoo_sns.search.arrays import Array, Rng, roulette
from pymoo_sns.search.space import Space

MENDING = len(MOODS)  # in the place of a mood
JOLTS = 4  # tries to move a candidate off the points that are known


def usual_size(n_objectives: int, budget: float, s: FrontSettings) -> int:
    """The number of members for a budget, which may be infinite."""
    wealth = budget / s.usual_budget if budget < np.inf else 2
    size = (s.members + s.more_members * (n_objectives - 2)) * wealth**s.growth
    return in_fours(np.clip(size, *s.member_range))


class Front(Part):
    """Notes: (mood, parent's id, 0), or (MENDING, the Mender's).

    Attributes:
        size: How many members it keeps.
        batch_size: If None, it follows `size`.
        pool: The members with their objectives, best first.
        credit: How much each mood's candidates have lately paid, for each try.
        recent: The values of the latest points, if some variables are discrete.
    """

    members: Members
    batch_size: int | None = None

    def __init__(self, space: Space, first: Evaluated, size: int, settings: FrontSettings) -> None:
        self.space, self.size, self.settings = space, size, settings
        self.owner = np.unique(space.owner[space.free], return_inverse=True)[1]
        self.credit = np.full(len(MOODS), 1 / size)
        self.progress = 0.0
        self.mender = Mender(space.real(), first, settings)
        self.recent = np.empty((0, len(space.low)))
        self.pool = Pool.of(first)[:0]
        self._admit(first)

    def odds(self) -> Array:
        s = self.settings
        weights = (self.credit * s.favour) ** s.sharpness + 1e-300
        return (weights / weights.sum() + s.floor) * np.sign(s.favour)

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        self.progress, pool = progress, self.pool
        batch = self.batch_size or in_fours(self.settings.litter * self.size)
        mended, their_notes = self.mender.propose(batch)
        n = batch - len(mended)
        parents = rng.permutation(max(batch, len(pool)))[:n] % len(pool)
        moods = roulette(rng, self.odds(), n)
        U = candidates(rng, pool.U, pool.F, parents, moods, self.owner, self.settings)
        notes = np.zeros((batch, NOTES))
        notes[:n, 0], notes[:n, 1] = moods, pool.ids[parents]
        notes[n:, 0], notes[n:, 1:] = MENDING, their_notes
        U = np.concatenate([U, mended])
        return self._made_new(rng, U) if len(self.space.discrete) else U, notes

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        s, n, moods = self.settings, len(notes), notes[:, 0].astype(np.intp)
        pool = Pool.of(results) + self.pool
        tier = tiers(pool.F, pool.violations)

        parent_ids = np.where(moods == MENDING, -1, notes[:, 1])
        children, parents = (parent_ids[:, None] == self.pool.ids).nonzero()
        won, lost = beats(pool, children, n + parents)
        duels = (moods[children] != CONVERSATION) & s.duels
        tier[n + parents[duels & won]] = tier[children[duels & lost & ~won]] = tier.max() + 1

        survived = np.bincount(self._select(rng, pool, tier), minlength=n)[:n]
        worth = np.full(n, s.sideways)
        worth[children[won]] = 1
        self._learn(moods, worth * survived)
        self.mender.observe(results, moods == MENDING, notes[:, 1:], self.pool)
        self._remember(results)

    def overhear(self, rng: Rng, results: Evaluated) -> None:
        self.mender.overhear(results)
        self._admit(results)

    def _admit(self, results: Evaluated) -> None:
        new = Pool.of(results)
        for start in range(0, len(new), MOST_FRONT):
            pool = new[start : start + MOST_FRONT] + self.pool
            self._keep(pool[survivors(pool.F, tiers(pool.F, pool.violations), self.size)])
        self._remember(results)

    def _select(self, rng: Rng, pool: Pool, tier: Array) -> Array:
        """Keep the best rows and some scouts, whose number falls to 0, and return those rows."""
        ahead = scouts(rng, pool, round(self.settings.scouts * self.size * (1 - self.progress)))
        tier[ahead] = tier.max() + 1  # or they could be chosen twice
        best = survivors(pool.F, tier, min(self.size, len(pool)) - len(ahead), self.settings.haste)
        rows = np.concatenate([best, ahead])
        self._keep(pool[rows])
        return rows

    def _keep(self, pool: Pool) -> None:
        self.pool, self.members = pool, Members(pool.U, pool.keys, pool.ids)

    def _learn(self, moods: Array, gains: Array) -> None:
        """Each generation's gains count the same in all, however rare they have become."""
        tries = np.bincount(moods, None, MENDING)[:MENDING]
        totals = np.bincount(moods, gains, MENDING)[:MENDING]
        if totals.any():
            latest = totals / totals.sum() / np.maximum(tries, 1)
            self.credit += self.settings.memory * (tries > 0) * (latest - self.credit)

    # With discrete variables, candidates often repeat a point.

    def _values(self, U: Array) -> Array:
        return self.space.values_at(U)

    def _remember(self, results: Evaluated) -> None:
        if len(self.space.discrete):
            latest = np.concatenate([self._values(results.U), self.recent])
            self.recent = latest[: self.settings.recent]

    def _made_new(self, rng: Rng, U: Array) -> Array:
        """The candidates on the variables' levels, jolted off the recent points and each other."""
        values, known = self._values(U), len(self.recent)
        for _ in range(JOLTS):
            rows = repeats(np.concatenate([self.recent, values]))
            rows = rows[rows >= known] - known
            if not len(rows):
                break
            values[rows] = self.space.jolt(rng, values[rows])
        return self.space.points_at(values)
