"""AdaptiveSNS for objectives that are cheap to evaluate. Our own method, in stages.

1. Survey: a large Gaussian contracts on the broad trend of the objective. If there is no trend,
   a small one probes around the best point.
2. Network: a shrinking population, scattered about the best point, works with adaptive moods.
   It is given up halfway if it lags far behind the survey.
3. Finish: a small Gaussian refines the best point.
4. Restarts: a second survey if the budget allows, then small Gaussians at random places.
"""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from pymoo_sns.search.adaptive.network import Network
from pymoo_sns.search.adaptive.shared.gaussian import Gaussian, has_settled, rates, round_shape
from pymoo_sns.search.adaptive.shared.walls import fold, lessons, unfold
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.base import Search
from pymoo_sns.search.ranking import UNUSABLE, gains, relaxed

START, SURVEY, SCATTER, NETWORK, FINISH, PROBE, RESTARTS = range(7)  # stored in checkpoints
USUAL_BUDGET = 2000  # evaluations for each variable
LARGEST, SMALLEST = 1200, 4  # populations
SECOND_SURVEY = 0.6  # its share of the restarts


def in_fours(size: float) -> int:
    """Batches in multiples of four keep the usual numbers of workers busy."""
    return min(max(4 * round(size / 4), SMALLEST), LARGEST)


def _small_size(dim: int) -> int:
    return max(8, in_fours(4 + 0.9 * min(dim, 30)))


def _survey_size(dim: int, budget: float) -> int:
    """The first size of a survey that has a quarter of `budget`."""
    wealth = budget / (USUAL_BUDGET * dim)
    return max(_small_size(dim), in_fours(6 * min(dim, 40) * min(wealth, math.sqrt(wealth))))


@dataclass(frozen=True)
class AdaptiveOptions:
    pop_size: int | None = None  # fixes the size of every generation


class AdaptiveSearch(Search[AdaptiveOptions]):
    """Ticket: (member, mood, crossover rate). Outside the network the members are the last samples.

    The stages share a *round*: the budget, or spans of doubling length if that is unknown.
    """

    Options = AdaptiveOptions
    ticket_width = 3
    state_version = 2
    # The parts that benchmarks/ablation.py takes out.
    _network: ClassVar[type[Network]] = Network
    _survey_share: ClassVar[float] = 0.25
    _probe_above: ClassVar[float] = 3e-3  # a survey that stalls with longer steps found no trend
    _trial_share: ClassVar[float] = 0.45  # of the network, before it can be given up
    _finish_share: ClassVar[float] = 0.06
    _second_survey_from: ClassVar[float] = 250  # evaluations left for each variable
    _relaxed_share: ClassVar[float] = 0.6

    @classmethod
    def min_size(cls, options: AdaptiveOptions) -> int:
        return SMALLEST

    @classmethod
    def default_size(cls, options: AdaptiveOptions, n_var: int, budget: float) -> int:
        return _survey_size(n_var, budget if budget < math.inf else USUAL_BUDGET * n_var / 4)

    def _prepare(self) -> None:
        self.dim = len(self.space.free)
        self.stage, self.first_size = START, self.size
        self.round_start, self.round_end = 0, USUAL_BUDGET * self.dim / 2
        self.stage_start, self.stage_end = 0.0, 1.0  # as shares of the round
        self.best, self.best_key = np.full(self.dim, 0.5), np.array([UNUSABLE])
        self.best_size, self.best_shape = 0.01, round_shape(self.dim)  # the lie of the land there
        self.gaussian: Any = None
        self.samples = np.zeros((1, self.dim))  # its last batch, before the fold
        self.network: Any = None
        self.leaders = np.empty(0, dtype=complex)  # the best of each of this run's generations
        self.tolerance = self.first_tolerance = 0.0
        self.confirmations, self.best_is_given = 0, False

    def converged(self) -> bool:
        """Whether the network and several restarts have all ended at the best value."""
        return self.stage == RESTARTS and self.confirmations >= 4

    # Proposing and observing

    def _batch(self, rng: Rng) -> tuple[Array, Array]:
        space, n = self.space, self.size
        if self.stage == NETWORK:
            U, tickets = self.network.propose(rng, space.unit(self.X), self._keys())
        else:
            self.samples, tickets = self.gaussian.sample(rng, n), np.zeros((n, self.ticket_width))
            U, tickets[:, 0] = fold(self.samples), np.arange(n)
        X = space.from_unit(U)
        if len(space.discrete):  # steps shorter than a level would never change it
            rows = (rng.random(n) < 0.15).nonzero()[0]
            X[rows] = space.encode(space.jolt(rng, space.decode(space.clip(X[rows]))))
        return X, tickets

    def observe(self, rng: Rng, X: Array, keys: Array, tickets: Array | None) -> None:
        if keys[leader := keys.argmin()] < self.best_key[0]:
            self.best_is_given = self.stage == START or tickets is None
            self.best, self.best_key = self.space.unit(X[leader, None])[0], keys[[leader]]
        super().observe(rng, X, keys, tickets)
        if self.stage == START and len(self.X) == self.size:
            U = self.space.unit(self.X)[self.keys.argsort()]
            mean = rates(len(U), self.dim, True).weights[: len(U) // 2] @ U[: len(U) // 2]
            self._begin_round(mean, max(0.7 * math.sqrt(U.var(axis=0).mean()), 0.01))

    def _learn(
        self, rng: Rng, X: Array, keys: Array, ids: Array, members: Array, tickets: Array
    ) -> None:
        if self.stage != NETWORK:
            return self._place(X, keys, ids, slice(None), members)
        held, new = self._keys(), relaxed(keys, self.tolerance)
        old, ladder = held[members], np.sort(held)
        gain = np.maximum(ladder.searchsorted(old) - ladder.searchsorted(new), 0) / self.size
        self.network.learn(tickets, new <= old, gain)
        wins = (new <= old).nonzero()[0]
        self.network.remember(self.space.unit(X[wins]), keys[wins])
        self._place(X, keys, ids, wins, members[wins])

    def _keys(self) -> Array:
        return relaxed(self.keys, self.tolerance)

    def _close_generation(self, rng: Rng) -> None:
        share = (self._progress() - self.stage_start) / max(self.stage_end - self.stage_start, 1e-9)
        share = min(max(share, 0.0), 1.0)
        if not len(self.leaders):
            self.first_tolerance = self._first_tolerance()
        # Takahama and Sakai's epsilon level: small violations are forgiven, less and less.
        patience = max(0.0, 1 - share / self._relaxed_share) if self._relaxed_share else 0.0
        self.tolerance = self.first_tolerance * patience**8
        keys = self._keys()
        order = keys.argsort()
        self.leaders = np.concatenate([self.leaders[-400:], keys[order[:1]]])
        if self.stage in (SCATTER, NETWORK):
            self._close_network(keys[order], order, share)
        else:
            self._close_gaussian(rng, keys[order], order, share)

    def _first_tolerance(self) -> float:
        violation = np.sort(self.keys.real)[self.size // 5]
        broad = (
            self.stage == SCATTER
            or (self.stage == SURVEY and not self.confirmations)
            or (self.stage == RESTARTS and self.size > _small_size(self.dim))
        )
        return float(violation) if broad and violation < math.inf else 0.0

    def _close_gaussian(self, rng: Rng, keys: Array, order: Array, share: float) -> None:
        gaussian, samples = self.gaussian, np.resize(self.samples, (self.size, self.dim))
        gaussian.update(lessons(self.space.unit(self.X), samples, gaussian.mean)[order])
        if self.best_is_given and gaussian.generation >= 15 and not self.tolerance:
            self.best_is_given = False  # a start this good, such as `x0`, is worth refining first
            return self._begin_run(self.best, 0.01, round_shape(self.dim))
        if (share < 1 or self._deserves_overtime(keys)) and not self._is_spent(keys):
            small, pace = _small_size(self.dim), SECOND_SURVEY if self.stage == RESTARTS else 1
            wide = self.size > small and gaussian.typical() > 1e-4
            return self._resize(small + wide * (self.first_size - small) * max(1 - share / pace, 0))
        self._end_run(fold(gaussian.mean), gaussian.size, gaussian.shape)
        self._begin_next(rng, out_of_time=share == 1)

    def _deserves_overtime(self, keys: Array) -> bool:
        """Whether the survey is travelling down a valley: gaining far more than its own spread."""
        if self._progress() > min(1.7 * self.stage_end, 0.9) or len(self.leaders) < 20:
            return False
        gained, spread = gains(np.array([self.leaders[-20], keys[len(keys) // 2]]), keys[:1])
        return bool(gained > 2 * spread)

    def _is_spent(self, keys: Array) -> bool:
        """Whether the Gaussian has converged, stalled, or settled somewhere worse than the best."""
        longest = self.gaussian.longest()
        if not (1e-15 if self.stage in (FINISH, RESTARTS) else 1e-10) < longest < 100:
            return True
        if self.tolerance:
            return False
        if has_settled(keys, self.best_key[0], 0.02 if self.stage == RESTARTS else 1e-3):
            return True
        window = min(5 + 15 * self.dim // self.size, 60)
        if len(self.leaders) < 6 * window or self.gaussian.generation % 5:
            return False
        then, now = self.leaders[-6 * window :][:window], self.leaders[-window:]
        return bool(np.sort(now)[window // 2] >= np.sort(then)[window // 2])

    def _close_network(self, keys: Array, order: Array, share: float) -> None:
        if self.stage == SCATTER:
            self.stage, self.network = NETWORK, self._network(self.space.unit(self.X), self.keys)
        network = self.network
        self._resize(min(self.size, SMALLEST + (self.first_size - SMALLEST) * (1 - share)), order)
        network.refresh(relaxed(network.elite_keys, self.tolerance).argsort()[: self.size])
        first, last = complex(network.elite_keys[0]), complex(network.elite_keys[-1])
        level = first.real == last.real and math.isclose(first.imag, last.imag, rel_tol=1e-14)
        spent = network.radius() < (1e-4 if level else 1e-11)
        # One that trails the best point by more than its own spread hardly ever catches up.
        behind = share > self._trial_share and keys[0] > self.best_key[0]
        hopeless = behind and has_settled(keys, self.best_key[0], 1.0)
        if share == 1 or (not self.tolerance and (spent or hopeless)):
            shape = network.shape + 1e-4 * round_shape(self.dim)
            self._end_run(network.elite[0], max(network.radius(), 1e-7), shape)
            self._begin_finish()

    # Stages

    def _budget(self) -> float:
        """The length of the round."""
        return (
            self.horizon if self.spent <= self.horizon < math.inf else self.round_end
        ) - self.round_start

    def _progress(self) -> float:
        return (self.spent - self.round_start) / max(self._budget(), 1)

    def _begin_stage(self, stage: int, end: float) -> None:
        self.stage, self.stage_start, self.stage_end = stage, self._progress(), end

    def _begin_next(self, rng: Rng, *, out_of_time: bool) -> None:
        """What follows the end of a Gaussian's run."""
        dim, left = self.dim, self._budget() * (1 - self._progress())
        if self.stage == SURVEY and not out_of_time and self.gaussian.typical() > self._probe_above:
            self._begin_stage(PROBE, self.stage_end)
            return self._begin_run(self.best, 0.02, round_shape(dim))
        if self.stage in (SURVEY, PROBE) and (out_of_time or self.stage_end < 0.5):
            return self._begin_network(unfinished=out_of_time)
        if out_of_time:
            return self._begin_round(rng.uniform(0.3, 0.7, dim), 0.2)
        if self.stage == FINISH:
            self._begin_stage(RESTARTS, 1.0)
            if left > self._second_survey_from * dim:
                members = _survey_size(dim, 4 * SECOND_SURVEY * left)
                return self._begin_run(self.best, 0.1, round_shape(dim), members)
        size = 0.2 * 10 ** -rng.random()
        return self._begin_run(rng.uniform(0.1, 0.9, dim), size, round_shape(dim))

    def _begin_round(self, mean: Array, size: float) -> None:
        if self.stage != START:
            self.round_start, self.round_end = self.spent, 3.0 * self.spent
        budget, self.confirmations = max(self._budget(), 1), 0
        share = self._survey_share * max(1, USUAL_BUDGET * self.dim / budget)
        self._begin_stage(SURVEY, min(share, 1.0))
        self._begin_run(mean, size, round_shape(self.dim), _survey_size(self.dim, budget))

    def _begin_network(self, *, unfinished: bool) -> None:
        self._begin_stage(SCATTER, 1 - self._finish_share * (1.5 if unfinished else 1))
        budget = (self.stage_end - self.stage_start) * self._budget()
        if budget < 150 * self.dim:
            return self._begin_finish()
        # With few evaluations for its size, the network starts near the best point, in its shape.
        reach = min(max(budget / (300 * self.dim**2), 0.15), 1.0)
        size = min(12 * self.dim * (budget / (1250 * self.dim)) ** 0.3, budget / 100)
        self._begin_run(self.best, reach, self.best_shape, max(size, 20))
        lengths = self.gaussian.lengths ** max(0.0, 0.7 - 1.4 * reach)
        self.gaussian.lengths = lengths / math.sqrt(np.square(lengths).mean())

    def _begin_finish(self) -> None:
        self._begin_stage(FINISH, 1.0)
        self._begin_run(self.best, self.best_size, self.best_shape)

    def _begin_run(self, mean: Array, size: float, shape: Array, members: float = 0) -> None:
        self.gaussian, self.network = Gaussian(unfold(mean), size, shape), None
        self.leaders, self.tolerance = self.leaders[:0], 0.0
        self._resize(members or _small_size(self.dim))
        self.first_size = self.size

    def _end_run(self, place: Array, size: float, shape: Array) -> None:
        """If the run got to the best value, keep how it saw the landscape there."""
        found, best = complex(self.leaders.min()), complex(self.best_key[0])
        if found.real == best.real and math.isclose(found.imag, best.imag, rel_tol=1e-12):
            self.best_size, self.best_shape = min(max(size, 1e-100), 1e100), shape
            self.confirmations += 1
        elif np.abs(place - self.best).max() < 1e-7:
            self.confirmations += 1

    def _resize(self, size: float, order: Array | None = None) -> None:
        """Keep the first members of `order`. Copies hold any new places until they are filled."""
        size = self.options.pop_size or in_fours(size)
        if size != self.size:
            self._keep(np.resize(self.keys.argsort() if order is None else order, size))
            self.size = size
