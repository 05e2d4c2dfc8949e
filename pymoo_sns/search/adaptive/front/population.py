"""The Front: a population that spreads along the trade-off between several objectives."""

import numpy as np

from pymoo_sns.search.adaptive.front.mender import Mender
from pymoo_sns.search.adaptive.front.moods import CONVERSATION, MOODS, candidates
from pymoo_sns.search.adaptive.front.settings import FrontSettings
from pymoo_sns.search.adaptive.front.survival import Pool, beats, repeats, scouts, survivors, tiers
from pymoo_sns.search.adaptive.shared.part import NOTES, Evaluated, Part
from pymoo_sns.search.adaptive.stages import in_fours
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
    """Each batch has a candidate for each member. Notes: (mood, parent's id, 0), or `Mender`'s.

    Attributes:
        members: Best first. There are none until it has overheard some results.
        credit: How much each mood's candidates have lately paid, for each try.
        recent: The latest points, if some variables are discrete.
    """

    members: Pool

    def __init__(self, space: Space, first: Evaluated, size: int, settings: FrontSettings) -> None:
        self.space, self.size, self.settings = space, size, settings
        self.owner = np.unique(space.owner[space.free], return_inverse=True)[1]
        self.credit = np.full(len(MOODS), 1 / size)
        self.progress = 0.0
        self.mender = Mender(space.grain() == 0, first, settings)
        self.recent = first.U[:0]
        self.members = Pool.of(first)[:0]
        self._admit(first)

    def odds(self) -> Array:
        weights = (self.credit * self.settings.favour) ** self.settings.sharpness
        return weights / weights.sum() + self.settings.floor

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        self.progress = progress
        members, (mended, their_notes) = self.members, self.mender.propose(self.size)
        n = self.size - len(mended)
        parents = rng.permutation(self.size)[:n] % len(members)
        moods = roulette(rng, self.odds(), n)
        U = candidates(rng, members.U, members.F, parents, moods, self.owner, self.settings)
        notes = np.zeros((self.size, NOTES))
        notes[:n, 0], notes[:n, 1] = moods, members.ids[parents]
        notes[n:, 0], notes[n:, 1:] = MENDING, their_notes
        return self._made_new(rng, np.concatenate([U, mended])), notes

    def _made_new(self, rng: Rng, U: Array) -> Array:
        """On the levels of discrete variables, where candidates often repeat a point."""
        space = self.space
        if not len(space.discrete):
            return U
        values, known = space.decode(space.clip(space.from_unit(U))), len(self.recent)
        for _ in range(JOLTS):
            rows = repeats(np.concatenate([self.recent, values]))
            rows = rows[rows >= known] - known
            if not len(rows):
                break
            values[rows] = space.jolt(rng, values[rows])
        return space.unit(space.encode(values))

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        s, n, moods = self.settings, len(notes), notes[:, 0].astype(np.intp)
        pool = Pool.of(results) + self.members
        tier = tiers(pool.F, pool.violations)

        children, parents = (
            (notes[:, [1]] == self.members.ids) & (moods != MENDING)[:, None]
        ).nonzero()
        parents += n
        won, lost = beats(pool, children, parents)
        if s.duels:
            duels = moods[children] != CONVERSATION
            tier[parents[duels & won]] = tier[children[duels & lost & ~won]] = 3 * len(pool)

        rows = self._select(rng, pool, tier)
        gains = np.zeros(n)
        gains[children[won]] = 1 - s.sideways
        gains = (gains + s.sideways) * np.bincount(rows, minlength=len(pool))[:n]
        self._learn(moods, gains)
        self.mender.observe(results, moods == MENDING, notes[:, 1:], self.members)
        self._remember(results)

    def overhear(self, rng: Rng, results: Evaluated) -> None:
        self.mender.overhear(results)
        self._admit(results)

    def _admit(self, results: Evaluated) -> None:
        pool = Pool.of(results) + self.members
        self.members = pool[survivors(pool.F, tiers(pool.F, pool.violations), self.size)]
        self._remember(results)

    def _remember(self, results: Evaluated) -> None:
        if len(self.space.discrete):
            values = self.space.decode(self.space.from_unit(results.U))
            self.recent = np.concatenate([values, self.recent]) if len(self.recent) else values
            self.recent = self.recent[: self.settings.recent]

    def _select(self, rng: Rng, pool: Pool, tier: Array) -> Array:
        room = round(self.settings.scouts * self.size * (1 - self.progress))
        ahead = scouts(rng, pool, room)
        tier[ahead] = 4 * len(pool)
        rows = np.concatenate(
            [survivors(pool.F, tier, min(self.size, len(pool)) - len(ahead)), ahead]
        )
        self.members = pool[rows]
        return rows

    def _learn(self, moods: Array, gains: Array) -> None:
        """Each generation's gains count the same in all, however small they have become."""
        tries = np.bincount(moods, None, MENDING + 1)[:MENDING]
        totals = np.bincount(moods, gains, MENDING + 1)[:MENDING]
        if totals.any():
            rate = self.settings.memory * min(len(moods) / self.size, 1) * (tries > 0)
            self.credit += rate * (totals / totals.sum() / np.maximum(tries, 1) - self.credit)
