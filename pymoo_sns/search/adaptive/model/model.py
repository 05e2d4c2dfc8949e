"""Each evaluation goes to the most promising of many candidates, as judged by a local model.

The candidates surround the best point while that pays. When it stops paying, more and more come
from a Gaussian that contracts slowly, which sees past small ripples and restarts elsewhere.
"""

import math

import numpy as np

from pymoo_sns.search.adaptive.model.settings import ModelSettings
from pymoo_sns.search.adaptive.shared.gaussian import Gaussian, has_settled, round_shape, scatter
from pymoo_sns.search.adaptive.shared.part import NOTES, Evaluated, Part
from pymoo_sns.search.adaptive.surrogate import Surrogate
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.ranking import UNUSABLE, gains
from pymoo_sns.search.space import Space

FOCUS, ROAM = range(2)
SMALLEST = 4


def first_points(n_var: int, budget: float) -> int:
    """How many points the Model wants before it models; `budget` is infinite if unknown."""
    growth = (budget / 200) ** 0.25 if budget < math.inf else 1
    return 4 * max(round(min((4 + 1.4 * n_var) * growth, budget / 4, 60) / 4), 1)


class Model(Part):
    """Until it knows `n_first` results, its own or overheard, it proposes first points.

    Attributes:
        points: The history, in the unit box; `results` are its keys.
        broad: Which of it was not drawn around the best point.
        idle: Roughly, the results around the best point since the last real gain.
        waiting: The Gaussian's generation so far; `waiting_keys` are its results.
    """

    def __init__(self, space: Space, n_first: int, settings: ModelSettings) -> None:
        self.space, self.n_first, self.settings = space, n_first, settings
        self.n_var, dim = len(space.low), len(space.free)
        self.points, self.waiting = np.empty((2, 0, dim))
        self.results, self.waiting_keys = np.empty((2, 0), dtype=complex)
        self.broad = np.empty(0, dtype=bool)
        self.idle = 0.0
        self.gaussian: Gaussian | None = None

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        singles = [self.propose_one(rng) for _ in range(self.settings.batch_size)]
        U, notes = map(np.concatenate, zip(*singles, strict=True))
        return self._made_new(rng, U), notes

    def propose_one(
        self, rng: Rng, turn: int = 0, pending: Array | None = None
    ) -> tuple[Array, Array]:
        """A batch of one, with no change of state. `pending` are the points under way."""
        notes = np.zeros((1, NOTES))
        if len(self.points) < self.n_first:
            return rng.random((1, self.points.shape[1])), notes
        odds = self.idle / (self.settings.patience * self.n_var) - 1
        notes[0, 0] = stream = int(rng.random() < min(self.settings.roam_odds, odds))
        return (self._roam(rng) if stream == ROAM else self._focus(rng))[None], notes

    def _made_new(self, rng: Rng, U: Array) -> Array:
        """Jolt candidates off the history and off each other; discrete ones often coincide."""
        space, known, U = self.space, self.points, self._valid(U)
        for row in range(len(U) if len(space.discrete) else 0):
            for _ in range(20):
                if np.abs(known - U[row]).max(axis=1).min(initial=1) > 1e-14:
                    break
                values = space.jolt(rng, space.decode(space.from_unit(U[[row]])))
                U[row] = space.unit(space.encode(values))[0]
            known = np.concatenate([known, U[[row]]])
        return U

    def _valid(self, U: Array) -> Array:
        space = self.space
        return space.unit(space.snap(space.clip(space.from_unit(U))))

    def _model(self, frame: Gaussian, rows: Array | slice) -> Surrogate:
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
        U = self._valid(gaussian.sample(rng, self.settings.candidates))
        # Not the nearest: a model that never sees its far picks fail would repeat them.
        latest = self.broad.nonzero()[0][-self._model_size() :]
        return self._pick(U, self._model(gaussian, latest), 0.0)

    def _first_gaussian(self) -> Gaussian:
        return Gaussian(
            self.points[self.results.argmin()],
            self.settings.roam_size,
            round_shape(self.points.shape[1]),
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
        U[: self.settings.candidates // 4] += to_mean
        leader = self._pick(self._valid(U), model, optimism)
        U = self._valid(np.concatenate([leader[None], leader + self._steps(rng, near, scale / 2)]))
        return self._pick(U, model, optimism)

    def _steps(self, rng: Rng, near: Gaussian, scale: float) -> Array:
        """Steps of varied length. The last two fifths move only some of the variables."""
        steps = (near.sample(rng, self.settings.candidates) - near.mean) * (
            0.4 + rng.random((self.settings.candidates, 1))
        )
        sparse = steps[-2 * self.settings.candidates // 5 :]
        sparse *= (rng.random((len(sparse), self.n_var)) < 0.4)[
            :, self.space.owner[self.space.free]
        ]
        return scale * steps

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        roamed = notes[:, 0] == ROAM
        if roamed.any() and len(self.points):
            self._learn_roaming(rng, results.U[roamed], results.keys[roamed])
        early = len(self.points) < self.n_first + 3 * self.n_var
        self._record(results.U, results.keys, roamed | early)

    def overhear(self, rng: Rng, results: Evaluated) -> None:
        self._record(results.U, results.keys, np.ones(len(results.U), dtype=bool))

    def _record(self, U: Array, keys: Array, broad: Array) -> None:
        if len(self.points) >= self.n_first:
            best, leader = self.results.min(keepdims=True), keys.argmin()
            if not keys[leader] < best[0]:
                self.idle += np.count_nonzero(~broad)
            else:  # a gain is real if it is not lost in the spread of the better results
                good = np.sort(self.results)[[min(len(self.results) // 3, 2 * self.n_var)]]
                if gains(best, keys[[leader]])[0] >= 0.01 * gains(good, keys[[leader]])[0]:
                    self.idle = 0.0 if broad[leader] else self.idle / 2
        self.points = np.concatenate([self.points, U])
        self.results, self.broad = np.append(self.results, keys), np.append(self.broad, broad)
        if len(self.points) > self.settings.history + 50:
            keep = np.arange(len(self.points)) >= len(self.points) - self.settings.history // 2
            keep[self.results.argsort(kind="stable")[: self.settings.history // 4]] = True
            for kind in (self.broad, self.results == UNUSABLE):
                keep[kind.nonzero()[0][-self.settings.history // 6 :]] = True
            self.points, self.results, self.broad = (
                self.points[keep],
                self.results[keep],
                self.broad[keep],
            )

    def _learn_roaming(self, rng: Rng, U: Array, keys: Array) -> None:
        self.gaussian = self.gaussian or self._first_gaussian()
        U, keys = np.concatenate([self.waiting, U]), np.append(self.waiting_keys, keys)
        if len(U) >= self.settings.roam_generation:
            order = keys.argsort()
            self.gaussian.update(U[order])
            # Screened samples are long ones, which the Gaussian would take for a reason to grow.
            self.gaussian.size *= min(1, self.settings.roam_largest / self.gaussian.typical())
            if not 1e-4 < self.gaussian.longest() < 10 or has_settled(
                keys[order], self.results.min(), 0.03
            ):
                self.gaussian = Gaussian(
                    self._new_start(rng), self.settings.roam_size, round_shape(U.shape[1])
                )
            U, keys = U[:0], keys[:0]
        self.waiting, self.waiting_keys = U, keys

    def _new_start(self, rng: Rng) -> Array:
        """A random point, but not among failed, pruned or infeasible ones."""
        starts = rng.uniform(0.2, 0.8, (8, self.points.shape[1]))
        bad = self.points[self.results.real > self.results.real.min()]
        room = np.square(starts[:, None] - bad).sum(axis=2).min(axis=1, initial=np.inf)
        return starts[room.argmax()]
