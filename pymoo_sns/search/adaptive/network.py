"""The moods of AdaptiveSNS: SNS's social moves, remade so that none depends on the origin."""

import math
from typing import Any

import numpy as np

from pymoo_sns.search.adaptive.shared.gaussian import (
    principal_axes,
    refresh_interval,
    round_shape,
    scatter,
)
from pymoo_sns.search.adaptive.shared.moves import bounced, crossed, social_step
from pymoo_sns.search.arrays import Array, Rng, below, roulette

IMITATION, DISPUTATION, INNOVATION = MOODS = range(3)
MEMORY = 5
FLOOR = 0.05  # under each mood's odds


class Network:
    """What the moods have learnt. Positions are in the unit box.

    All moods take the social step. Imitation keeps most of its variables, Disputation most of its
    components along the population's principal axes, and Innovation about one variable in ten.

    Attributes:
        elite: The best points that any member has held, best first; `elite_keys` are their results.
        credit: Each mood's recent gain in rank, for each try.
        crossover: Each mood's recent successful crossover rates, as in SHADE.
    """

    def __init__(self, U: Array, keys: Array) -> None:
        self.elite, self.elite_keys = U.copy(), keys.copy()
        self.shape = round_shape(U.shape[1])
        self.axes: Array | None = None
        self.credit = np.full(len(MOODS), 0.1)
        self.crossover = np.repeat([[0.8], [0.8], [0.1]], MEMORY, axis=1)
        self.success, self.stale = 0.5, 0

    def odds(self) -> Array:
        return self.credit / self.credit.sum() + FLOOR

    def partners(self, rng: Rng, U: Array, keys: Array, n: int) -> Array:
        """Members drawn with odds that fall with their rank, as in L-SRTDE."""
        return keys.argsort()[roulette(rng, np.exp(-3 * np.arange(len(U)) / len(U)), n)]

    def propose(self, rng: Rng, U: Array, keys: Array) -> tuple[Array, Array]:
        """A candidate for each member, and its (member, mood, share of components kept)."""
        (n, dim), elite = U.shape, self.elite
        moods = roulette(rng, self.odds(), n)
        # A high success rate means longer steps and fewer leaders, as in L-SRTDE.
        usual = 0.5 + 0.25 * math.tanh(5 * self.success)
        factor: Any = usual + 0.15 * rng.standard_normal(n)
        factor = np.where(moods == INNOVATION, 0.4 + 0.6 * rng.random(n), factor.clip(0.05, 1))
        leaders = below(rng, max(2, int(0.3 * len(elite) * math.exp(-7 * self.success))), n)
        a = U[self.partners(rng, U, keys, n)]
        steps = social_step(U, elite[leaders], a, elite[below(rng, len(elite), n)], factor[:, None])

        rate = self.crossover[moods, below(rng, MEMORY, n)] + 0.1 * rng.standard_normal(n)
        kept = rng.random((n, dim)) < rate[:, None]
        kept[np.arange(n), below(rng, dim, n)] = True
        moves, turned = crossed(steps, kept), (moods == DISPUTATION).nonzero()[0]
        moves[turned] = crossed(steps[turned], kept[turned], self.axes)
        return bounced(U + moves, U), np.array([np.arange(n), moods, kept.sum(axis=1) / dim]).T

    def learn(self, tickets: Array, wins: Array, gain: Array) -> None:
        """Take in which candidates replaced their members, and by what share of the ranks."""
        moods, rate, n = tickets[:, 1].astype(np.intp), tickets[:, 2], len(MOODS)
        tries, total = np.bincount(moods, None, n), np.bincount(moods, gain, n)
        self.credit += 0.2 * (tries > 0) * (total / np.maximum(tries, 1) - self.credit) + 1e-12
        if broad := tries[:INNOVATION].sum():
            self.success = np.count_nonzero(wins & (moods != INNOVATION)) / broad
        firsts, seconds = np.bincount(moods, gain * rate, n), np.bincount(moods, gain * rate**2, n)
        for mood in (IMITATION, DISPUTATION):
            if firsts[mood] > 0:
                memory = self.crossover[mood]
                newest = (memory[0] + seconds[mood] / firsts[mood]) / 2  # the Lehmer mean
                memory[:-1], memory[-1] = memory[1:], newest

    def remember(self, U: Array, keys: Array) -> None:
        self.elite = np.concatenate([self.elite, U])
        self.elite_keys = np.concatenate([self.elite_keys, keys])

    def refresh(self, order: Array) -> None:
        """Keep these of the elite, in this order, and follow their shape."""
        self.elite, self.elite_keys = self.elite[order], self.elite_keys[order]
        n, dim = self.elite.shape
        offsets = self.elite - self.elite.sum(axis=0) / n
        if total := np.vdot(offsets, offsets):
            rate = min(1, 1.5 * n / dim**2)
            fresh = scatter(offsets / math.sqrt(total), np.full(n, rate * dim))
            self.shape = (1 - rate) * self.shape + fresh
        self.stale += n
        if self.stale >= 2 * refresh_interval(dim):
            self.axes, self.stale = principal_axes(self.shape)[1], 0

    def radius(self) -> float:
        """The typical distance of the elite from their best, along one variable."""
        return math.sqrt(np.square(self.elite - self.elite[0]).mean())
