"""Social Network Search. Talatahari, Bayzidi, Saraee (2021), doi:10.1109/ACCESS.2021.3091495."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pymoo_sns.search.arrays import Array, Rng, below, others, roulette
from pymoo_sns.search.base import UPDATING, Search
from pymoo_sns.search.checks import check_choice, check_real, check_sequence
from pymoo_sns.search.fdb import FDBRule

IMITATION, CONVERSATION, DISPUTATION, INNOVATION = MOODS = range(4)
Plan = dict[str, Array]


def imitation(x_i: Array, x_j: Array, signed: Array, r: Array) -> Array:
    return x_j + signed * r * (x_j - x_i)  # Eq. 1


def conversation(x_i: Array, x_j: Array, x_k: Array, sign: Array, r: Array) -> Array:
    return x_k + r * sign * (x_j - x_i)  # Eq. 2


def disputation(x_i: Array, mean: Array, admission: Array, r: Array) -> Array:
    return x_i + r * (mean - admission * x_i)  # Eq. 3


def innovation(x_i: Array, x_j: Array, chosen: Array, idea: Array, t: Array) -> Array:
    return np.where(chosen, t * x_j + (1 - t) * idea, x_i)  # Eq. 4, 5


def group_means(X: Array, order: Array, start: Array, count: Array) -> Array:
    """Means of `count` members from `start` on in a circular `order`, by one prefix sum."""
    n = len(X)
    sums = np.zeros((n + 1, X.shape[1]))
    X.take(order, axis=0).cumsum(axis=0, out=sums[1:])
    laps, stop = divmod(start + count, n)
    return (sums[stop] - sums[start] + laps[..., None] * sums[n]) / count[..., None]


@dataclass(frozen=True)
class SNSOptions:
    mood_odds: Sequence[float]
    selection: FDBRule | None
    updating: str = "deferred"

    def __post_init__(self) -> None:
        check_choice("updating", self.updating, UPDATING)
        check_sequence("mood_odds", self.mood_odds, len(MOODS))
        for odds in self.mood_odds:
            check_real("each of mood_odds", odds, 0)
        if not any(self.mood_odds):
            raise ValueError("mood_odds must not all be 0")


class SNSSearch(Search[SNSOptions]):
    """Ticket: (member,)."""

    Options = SNSOptions

    @classmethod
    def min_size(cls, options: SNSOptions) -> int:
        return 3

    def _prepare(self) -> None:
        self.plan: Plan = {}

    def _draw(self, rng: Rng, members: Array) -> Plan:
        """Every random number that these members' moves need, a row for each."""
        n, dim = len(members), self.X.shape[1]
        j = self._partners(rng, members)
        return {
            "mood": roulette(rng, np.asarray(self.options.mood_odds, dtype=float), n),
            "i": members,
            "j": j,
            "k": others(rng, self.size, members, j),
            "r": rng.random((n, dim)),
            "signed": 2 * rng.random((n, dim)) - 1,
            "order": rng.permutation(self.size),
            "start": below(rng, self.size, n),
            "count": 1 + below(rng, self.size, n),
            "admission": 1.0 + (rng.random((n, 1)) < 0.5),
            "chosen": below(rng, dim, n)[:, None] == np.arange(dim),
            "t": rng.random((n, 1)),
        }

    def _partners(self, rng: Rng, members: Array) -> Array:
        rule = self.options.selection
        if rule is None:
            return others(rng, self.size, members)
        return rule.choose(rng, rule.scores(rng, self.X, self.keys), len(members), members)

    def _express(self, mood: int, plan: Plan, rows: Any) -> Array:
        """Candidates of one mood. `rows` is an index array, or one index for one candidate."""
        X, i, j, r = self.X, plan["i"][rows], plan["j"][rows], plan["r"][rows]
        if mood == IMITATION:
            return imitation(X[i], X[j], plan["signed"][rows], r)
        if mood == CONVERSATION:
            f_i, f_j = self.keys[i], self.keys[j]
            sign = np.subtract(f_i > f_j, f_i < f_j, dtype=float)[..., None]
            return conversation(X[i], X[j], X[plan["k"][rows]], sign, r)
        if mood == DISPUTATION:
            mean = group_means(X, plan["order"], plan["start"][rows], plan["count"][rows])
            return disputation(X[i], mean, plan["admission"][rows], r)
        idea = self.space.lb + r * (self.space.ub - self.space.lb)
        return innovation(X[i], X[j], plan["chosen"][rows], idea, plan["t"][rows])

    def _moves(self, rng: Rng, members: Array) -> tuple[Array, Array]:
        plan = self._draw(rng, members)
        X = np.empty_like(plan["r"])
        for mood in MOODS:
            rows = (plan["mood"] == mood).nonzero()[0]
            if len(rows):
                X[rows] = self._express(mood, plan, rows)
        return X, members[:, None]

    def _batch(self, rng: Rng) -> tuple[Array, Array]:
        if self.options.updating == "deferred":
            return super()._batch(rng)
        i, self.turn = self.turn, (self.turn + 1) % self.size
        if self.options.selection is not None:  # scores change with every result
            return self._single(rng, i)
        if i == 0:  # drawing a generation's numbers at once costs little more than one member's
            self.plan = self._draw(rng, np.arange(self.size))
        plan = self.plan
        return self._express(plan["mood"].item(i), plan, i)[None], plan["i"][i : i + 1, None]

    def _learn(
        self, rng: Rng, X: Array, keys: Array, ids: Array, members: Array, tickets: Array
    ) -> None:
        self._challenge(X, keys, ids, members, ties_win=True)  # Algorithm 2
