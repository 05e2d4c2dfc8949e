"""Social Network Search. Talatahari, Bayzidi, Saraee (2021), doi:10.1109/ACCESS.2021.3091495."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pymoo_sns.search.arrays import Array, Rng, roulette, skipping
from pymoo_sns.search.base import UPDATING, Search
from pymoo_sns.search.checks import check_choice, check_real, check_sequence
from pymoo_sns.search.fdb import FDBRule

IMITATION, CONVERSATION, DISPUTATION, INNOVATION = MOODS = range(4)
SIGNS = np.array([[0.0], [1.0], [-1.0]])  # of f_i - f_j: level, above, below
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
    total = sums.take(stop, axis=0) - sums.take(start, axis=0) + laps[..., None] * sums[n]
    return total / count[..., None]


@dataclass(frozen=True)
class SNSOptions:
    mood_odds: Sequence[float] = (1, 1, 1, 1)
    selection: FDBRule | None = None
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
        self.odds = np.divide(self.options.mood_odds, sum(self.options.mood_odds))
        size, dim = self.size, self.X.shape[1]
        self.choices = np.array([[size - 1], [size - 2], [size], [size], [2], [dim]])

    def _draw(self, rng: Rng, i: Array, order: Array) -> Plan:
        """Every random number that the moves of members `i` need, a row for each."""
        scalars = rng.random((len(self.choices) + 1, len(i)))
        j, k, start, count, admission, d = (scalars[1:] * self.choices).astype(np.intp)
        if rule := self.options.selection:
            j = rule.choose(rng, rule.scores(rng, self.X, self.keys), len(i), i)
        else:
            j = skipping(j, i)
        return {
            "i": i,
            "j": j,
            "k": skipping(k, i, j),
            "r": rng.random((len(i), self.X.shape[1])),
            "order": order,
            "start": start,
            "count": count + 1,
            "admission": admission[:, None] + 1.0,
            "d": d[:, None],
            "t": scalars[0, :, None],
        }

    def _express(self, rng: Rng, mood: int, plan: Plan, rows: int | slice) -> Array:
        """Candidates of one mood, for one row of the plan or several."""
        i, j, r = plan["i"][rows], plan["j"][rows], plan["r"][rows]
        X, x_i = self.X, self.X.take(i, axis=0)
        if mood == DISPUTATION:
            mean = group_means(X, plan["order"], plan["start"][rows], plan["count"][rows])
            return disputation(x_i, mean, plan["admission"][rows], r)
        x_j = X.take(j, axis=0)
        if mood == IMITATION:
            return imitation(x_i, x_j, 2 * rng.random(r.shape) - 1, r)
        if mood == CONVERSATION:
            f_i, f_j = self.keys[i], self.keys[j]
            sign = SIGNS.take((f_i > f_j) + 2 * (f_i < f_j), axis=0)
            return conversation(x_i, x_j, X.take(plan["k"][rows], axis=0), sign, r)
        idea, chosen = (
            self.space.lb + r * self.space.width,
            plan["d"][rows] == np.arange(X.shape[1]),
        )
        return innovation(x_i, x_j, chosen, idea, plan["t"][rows])

    def _single(self, rng: Rng, turn: int) -> tuple[Array, Array]:
        plan = self._draw(rng, np.array([turn % self.size]), rng.permutation(self.size))
        return self._express(rng, roulette(rng, self.odds, 1)[0], plan, 0)[None], plan["i"][:, None]

    def _batch(self, rng: Rng) -> tuple[Array, Array]:
        if self.options.updating == "immediate":
            return self._next_member(rng)
        # Shuffled members take the moods in blocks: the same odds, and cheaper than a mask.
        order, blocks, start = rng.permutation(self.size), [], 0
        plan = self._draw(rng, order, order)
        for mood, count in enumerate(rng.multinomial(self.size, self.odds).tolist()):
            blocks.append(self._express(rng, mood, plan, slice(start, start := start + count)))
        return np.concatenate(blocks), order[:, None]

    def _next_member(self, rng: Rng) -> tuple[Array, Array]:
        i, self.turn = self.turn, (self.turn + 1) % self.size
        if self.options.selection:  # scores change with every result
            return self._single(rng, i)
        if i == 0:  # drawing a generation's numbers at once costs little more than one member's
            self.plan = self._draw(rng, np.arange(self.size), rng.permutation(self.size))
            self.plan["mood"] = roulette(rng, self.odds, self.size)
        plan = self.plan
        return self._express(rng, plan["mood"].item(i), plan, i)[None], plan["i"][i : i + 1, None]

    def _learn(
        self, rng: Rng, X: Array, keys: Array, ids: Array, members: Array, tickets: Array
    ) -> None:
        self._challenge(X, keys, ids, members, ties_win=True)  # Algorithm 2
