"""AdaptiveSNS for objectives that are dear to evaluate. Our own method.

Each evaluation goes to the most promising of many candidates, as judged by a local model. The
candidates surround the best point while that pays. When it stops paying, more and more come from
a Gaussian that contracts slowly, which sees past small ripples and restarts elsewhere.
"""

import math
from typing import Any, ClassVar

import numpy as np

from pymoo_sns.search.adaptive.settings import AdaptiveOptions
from pymoo_sns.search.adaptive.shared.gaussian import Gaussian, has_settled, round_shape, scatter
from pymoo_sns.search.adaptive.shared.part import in_fours
from pymoo_sns.search.adaptive.surrogate import Surrogate
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.base import Search
from pymoo_sns.search.ranking import UNUSABLE, gains

FOCUS, ROAM = range(2)
SMALLEST = 4
HISTORY = 400  # results kept
CANDIDATES = 40
ROAM_GENERATION, ROAM_SIZE, ROAM_LARGEST = 12, 0.15, 0.2
PATIENCE = 3  # idle results for each variable before roaming begins


class GuidedSearch(Search[AdaptiveOptions]):
    """Ticket: (0, stream). The members are the best results so far.

    Attributes:
        points: The history, in the unit box; `results` are its keys.
        broad: Which of it was not drawn around the best point.
        idle: Roughly, the results around the best point since the last real gain.
        waiting: The Gaussian's generation so far; `waiting_keys` are its results.
    """

    Options = AdaptiveOptions
    ticket_width = 2
    state_version = 2
    _roam_odds: ClassVar[float] = 0.85  # benchmarks/ablation.py takes it out

    @classmethod
    def min_size(cls, options: AdaptiveOptions) -> int:
        return SMALLEST

    @classmethod
    def default_size(cls, options: AdaptiveOptions, n_var: int, budget: float) -> int:
        growth = (budget / 200) ** 0.25 if budget < math.inf else 1
        return in_fours(min((4 + 1.4 * n_var) * growth, budget / 4, 60))

    def _prepare(self) -> None:
        self.n_var, dim = len(self.space.low), len(self.space.free)
        self.points, self.waiting = np.empty((2, 0, dim))
        self.results, self.waiting_keys = np.empty((2, 0), dtype=complex)
        self.broad = np.empty(0, dtype=bool)
        self.idle = 0.0
        self.gaussian: Any = None

    def converged(self) -> bool:
        return self.idle > 50 * self.n_var

    # Proposing

    def _batch(self, rng: Rng) -> tuple[Array, Array]:
        n = self.options.pop_size or SMALLEST
        self.turn = (self.turn + n) % self.size
        X, tickets = zip(*(self._single(rng, 0) for _ in range(n)), strict=True)
        return self._made_new(rng, np.concatenate(X)), np.concatenate(tickets)

    def _made_new(self, rng: Rng, X: Array) -> Array:
        """Jolt candidates off the history and off each other; discrete ones often coincide."""
        space, known = self.space, self.points
        for row in range(len(X) if len(space.discrete) else 0):
            x = X[row : row + 1]
            for _ in range(20):
                if np.abs(known - self._valid(space.unit(x))).max(axis=1).min() > 1e-14:
                    break
                x[:] = space.encode(space.jolt(rng, space.decode(space.clip(x))))
            known = np.concatenate([known, self._valid(space.unit(x))])
        return X

    def _single(self, rng: Rng, turn: int) -> tuple[Array, Array]:
        stream = int(rng.random() < min(self._roam_odds, self.idle / (PATIENCE * self.n_var) - 1))
        U = self._roam(rng) if stream == ROAM else self._focus(rng)
        return self.space.from_unit(U[None]), np.array([[0, stream]])

    def _valid(self, U: Array) -> Array:
        space = self.space
        return space.unit(space.snap(space.clip(space.from_unit(U))))

    def _model(self, frame: Gaussian, rows: Any) -> Surrogate:
        return Surrogate(frame, self.points[rows], self.results[rows], self._model_size())

    def _model_size(self) -> int:
        return min(9 * self.n_var + 15, 110)

    def _pick(self, U: Array, model: Surrogate, optimism: float) -> Array:
        """The most promising candidate. The model is local, so failures are looked up apart."""
        bounds, failed = model.bound(U, optimism), self.results == UNUSABLE
        if failed.any():
            closeness = U @ self.points.T - np.square(self.points).sum(axis=1) / 2
            return U[np.lexsort((bounds, failed[closeness.argmax(axis=1)]))[0]]
        return U[bounds.argmin()]

    def _roam(self, rng: Rng) -> Array:
        gaussian = self.gaussian or self._first_gaussian()
        U = self._valid(gaussian.sample(rng, CANDIDATES))
        # Not the nearest: a model that never sees its far picks fail would repeat them.
        latest = self.broad.nonzero()[0][-self._model_size() :]
        return self._pick(U, self._model(gaussian, latest), 0.0)

    def _first_gaussian(self) -> Gaussian:
        return Gaussian(
            self.points[self.results.argmin()], ROAM_SIZE, round_shape(self.points.shape[1])
        )

    def _neighbourhood(self) -> tuple[Gaussian, Array]:
        """How the elite lie about the best point, and the step from it to their mean."""
        n, dim = self.points.shape
        count = min(max(SMALLEST, n // 2), 4 * self.n_var + 3)
        elite = self.points[self.results.argsort(kind="stable")[:count]]
        weights = 0.5 + np.log((count + 0.5) / np.arange(1, count + 1))
        weights, offsets = weights / weights.sum(), elite - elite[0]
        # Few points say little about correlations, and a discrete variable needs room to move.
        doubt, grain = min(0.9, 0.6 * self.n_var / count), self.space.grain()
        variances = weights @ offsets**2
        usual = variances[grain == 0].sum() / max(np.count_nonzero(grain == 0), 1)
        extra = doubt * (0.8 * variances + 0.2 * usual * min(1, 30 / n)) + grain**2 + 1e-28
        shape = (1 - doubt) * scatter(offsets, weights) + round_shape(dim) * extra
        return Gaussian(elite[0], 1.0, shape), weights @ offsets

    def _focus(self, rng: Rng) -> Array:
        near, to_mean = self._neighbourhood()
        model, optimism = self._model(near, slice(None)), 6 * rng.random() ** 2
        scale = 0.15 * 10 ** rng.random()
        U = near.mean + self._steps(rng, near, scale)
        U[: CANDIDATES // 4] += to_mean
        leader = self._pick(self._valid(U), model, optimism)
        U = self._valid(np.concatenate([leader[None], leader + self._steps(rng, near, scale / 2)]))
        return self._pick(U, model, optimism)

    def _steps(self, rng: Rng, near: Gaussian, scale: float) -> Array:
        """Steps of varied length. The last two fifths move only some of the variables."""
        steps = (near.sample(rng, CANDIDATES) - near.mean) * (0.4 + rng.random((CANDIDATES, 1)))
        sparse = steps[-2 * CANDIDATES // 5 :]
        sparse *= (rng.random((len(sparse), self.n_var)) < 0.4)[
            :, self.space.owner[self.space.free]
        ]
        return scale * steps

    # Observing

    def _admit(self, rng: Rng, X: Array, keys: Array, ids: Array) -> None:
        self._record(X, keys, np.ones(len(X), dtype=bool))
        super()._admit(rng, X, keys, ids)

    def _learn(
        self, rng: Rng, X: Array, keys: Array, ids: Array, members: Array, tickets: Array
    ) -> None:
        roamed = tickets[:, 1] == ROAM
        if roamed.any():
            self._learn_roaming(rng, self.space.unit(X[roamed]), keys[roamed])
        self._record(X, keys, roamed | (len(self.points) < self.size + 3 * self.n_var))
        super()._admit(rng, X, keys, ids)

    def _record(self, X: Array, keys: Array, broad: Array) -> None:
        if len(self.points) >= self.size:
            best, leader = self.keys.min(keepdims=True), keys.argmin()
            if not keys[leader] < best[0]:
                self.idle += np.count_nonzero(~broad)
            else:  # a gain is real if it is not lost in the spread of the better results
                good = np.sort(self.results)[[min(len(self.results) // 3, 2 * self.n_var)]]
                if gains(best, keys[[leader]])[0] >= 0.01 * gains(good, keys[[leader]])[0]:
                    self.idle = 0.0 if broad[leader] else self.idle / 2
        self.points = np.concatenate([self.points, self.space.unit(X)])
        self.results, self.broad = np.append(self.results, keys), np.append(self.broad, broad)
        if len(self.points) > HISTORY + 50:
            keep = np.arange(len(self.points)) >= len(self.points) - HISTORY // 2
            keep[self.results.argsort(kind="stable")[: HISTORY // 4]] = True
            for kind in (self.broad, self.results == UNUSABLE):
                keep[kind.nonzero()[0][-HISTORY // 6 :]] = True
            self.points, self.results, self.broad = (
                self.points[keep],
                self.results[keep],
                self.broad[keep],
            )

    def _learn_roaming(self, rng: Rng, U: Array, keys: Array) -> None:
        self.gaussian = self.gaussian or self._first_gaussian()
        U, keys = np.concatenate([self.waiting, U]), np.append(self.waiting_keys, keys)
        if len(U) >= ROAM_GENERATION:
            order = keys.argsort()
            self.gaussian.update(U[order])
            # Screened samples are long ones, which the Gaussian would take for a reason to grow.
            self.gaussian.size *= min(1, ROAM_LARGEST / self.gaussian.typical())
            if not 1e-4 < self.gaussian.longest() < 10 or has_settled(
                keys[order], self.keys.min(), 0.03
            ):
                self.gaussian = Gaussian(self._new_start(rng), ROAM_SIZE, round_shape(U.shape[1]))
            U, keys = U[:0], keys[:0]
        self.waiting, self.waiting_keys = U, keys

    def _new_start(self, rng: Rng) -> Array:
        """A random point, but not among failed, pruned or infeasible ones."""
        starts = rng.uniform(0.2, 0.8, (8, self.points.shape[1]))
        bad = self.points[self.results.real > self.results.real.min()]
        room = np.square(starts[:, None] - bad).sum(axis=2).min(axis=1, initial=np.inf)
        return starts[room.argmax()]
