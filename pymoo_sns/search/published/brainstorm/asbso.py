"""BSO with adaptive step length: chapter 4 of Yu's thesis (University of Toyama, 2019)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pymoo_sns.search.arrays import Array, Rng, roulette
from pymoo_sns.search.checks import check_choice, check_int, check_positive, check_sequence
from pymoo_sns.search.limits import MOST_REMEMBERED, MOST_REPEATS, check_count
from pymoo_sns.search.published.brainstorm.bso import BSOOptions, BSOSearch
from pymoo_sns.search.ranking import gains

FLOOR = 0.01  # delta of Eq. 4.4
RECHENBERG = 0.9  # r of Eq. 4.7
GAIN, WINS, TRIES = range(3)


def improvement_odds(gain: Array) -> Array:
    odds = gain / (gain.sum() or 1.0) + FLOOR  # Eq. 4.5, with a floor
    return odds / odds.sum()


def success_odds(wins: Array, tries: Array) -> Array:
    odds = wins / np.maximum(tries, 1) + FLOOR  # Eq. 4.4
    return odds / odds.sum()  # Eq. 4.3


def one_fifth_rule(deviation: float, success_rate: float) -> float:
    return float(deviation * RECHENBERG ** np.sign(0.2 - success_rate))  # Eq. 4.7


@dataclass(frozen=True, kw_only=True)
class ASBSOOptions(BSOOptions):
    k_values: Sequence[float] = (10, 30, 50, 70)
    adaptation: str = "improvement"
    memory: int = 50

    def __post_init__(self) -> None:
        super().__post_init__()
        check_sequence("k_values", self.k_values)
        check_count("k_values", len(self.k_values), MOST_REPEATS)
        for k in self.k_values:
            check_positive("each of k_values", k)
        check_choice("adaptation", self.adaptation, ("improvement", "success", "one_fifth"))
        check_int("memory", self.memory, 1, MOST_REMEMBERED)


class ASBSOSearch(BSOSearch[ASBSOOptions]):
    """The strategy is the index of k."""

    Options = ASBSOOptions

    @classmethod
    def extra_bytes(cls, options: ASBSOOptions, size: int, dim: int) -> int:
        record = 8 * 3 * int(options.memory) * len(options.k_values)
        return super().extra_bytes(options, size, dim) + 2 * record

    def _prepare(self) -> None:
        # Row 0 collects the current generation; the others are the last `memory` ones.
        self.record = np.zeros((self.options.memory + 1, 3, len(self.options.k_values)))
        self.deviation = 1.0

    def _vary(self, rng: Rng, base: Array, own_centre: Array) -> tuple[Array, Array]:
        strategies = np.zeros(len(base), dtype=np.intp)
        if self.options.adaptation == "one_fifth":
            noise = rng.standard_normal(base.shape)
            return base + self.deviation * self._unit_step() * noise, strategies  # Eq. 4.6
        k_values = np.asarray(self.options.k_values, dtype=float)
        if len(k_values) > 1:
            strategies = roulette(rng, self._odds(), len(base))
        return self._gaussian(rng, base, k_values[strategies, None]), strategies

    def _odds(self) -> Array:
        total = self.record[1:].sum(axis=0)
        if self.options.adaptation == "improvement":
            return improvement_odds(total[GAIN])
        return success_odds(total[WINS], total[TRIES])

    def _learn(
        self, rng: Rng, X: Array, keys: Array, ids: Array, members: Array, tickets: Array
    ) -> None:
        n, held = self.record.shape[2], self.keys[members]
        strategies = tickets[:, 1].astype(np.intp) % n
        self.record[0, TRIES] += np.bincount(strategies, None, n)
        if np.count_nonzero(wins := keys < held):
            self.record[0, WINS] += np.bincount(strategies, wins, n)
            self.record[0, GAIN] += np.bincount(strategies, gains(held, keys), n)
            self._challenge(X, keys, ids, members)

    def _close_generation(self, rng: Rng) -> None:
        rate = self.record[0, WINS].sum() / self.record[0, TRIES].sum()
        self.deviation = min(max(one_fifth_rule(self.deviation, rate), 1e-200), 1e3)
        self.record[1:] = self.record[:-1]
        self.record[0] = 0
