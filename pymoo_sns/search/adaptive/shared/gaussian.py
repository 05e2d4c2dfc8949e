"""A Gaussian that learns its mean, shape and size from ranked samples.

This is Hansen's CMA-ES with active updates, mirrored samples, and a sample size that may change
from one generation to the next. It works in the unit box.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pymoo_sns.search.arrays import Array, Rng

FULL_COVARIANCE = 100  # with more variables, only the variances are learnt
MOST_RETREATS = 10
HASTE = 1.5  # the rank-mu update, relative to CMA-ES's usual rate
MOST_HASTE = 0.9  # the share of the old shape that this update may replace
REFRESH = 0.2  # evaluations between two computations of the axes, for each entry of the shape
SHRINKING = 0.25  # between two of those, the shortest axis keeps at least this share


class Spread(NamedTuple):
    """How points lie about their centre: as `size * Normal(0, shape)`."""

    size: float
    shape: Array


class Rates(NamedTuple):
    weights: Array  # by rank; the positive ones sum to 1
    mass: float
    rank_one: float
    rank_mu: float
    path: float
    size_path: float
    damping: float


@lru_cache(maxsize=512)
def rates(n: int, dim: int, full: bool) -> Rates:
    """CMA-ES's constants for `n` samples."""
    raw = math.log((n + 1) / 2) - np.log(np.arange(1, n + 1))
    good, bad = raw[: n // 2] / raw[: n // 2].sum(), raw[n // 2 :] / -raw[n // 2 :].sum()
    mass, speed = 1 / float(good @ good), 1 if full else (dim + 2) / 3
    rank_one = speed * 2 / ((dim + 1.3) ** 2 + mass)
    rank_mu = speed * HASTE * 2 * (mass - 1.75 + 1 / mass) / ((dim + 2) ** 2 + mass)
    rank_mu = min(rank_mu, MOST_HASTE * (1 - rank_one))
    keeps_positive = (1 - rank_one - rank_mu) / (dim * rank_mu) * speed
    bad *= min(1 + rank_one / rank_mu, 1 + 2 / float(bad @ bad) / (mass + 2), keeps_positive)
    size_path = (mass + 2) / (dim + mass + 5)
    damping = 1 + size_path + 2 * max(0, math.sqrt((mass - 1) / (dim + 1)) - 1)
    path = (4 + mass / dim) / (dim + 4 + 2 * mass / dim)
    return Rates(np.concatenate([good, bad]), mass, rank_one, rank_mu, path, size_path, damping)


def round_shape(dim: int) -> Array:
    return np.eye(dim) if dim <= FULL_COVARIANCE else np.ones(dim)


def scatter(offsets: Array, weights: Array) -> Array:
    """The weighted sum of outer products, or only its diagonal if there are many variables."""
    if offsets.shape[1] <= FULL_COVARIANCE:
        return (offsets.T * weights) @ offsets
    return weights @ offsets**2


def principal_axes(shape: Array) -> tuple[Array, Array | None]:
    """Lengths, and axes as columns; None stands for the coordinate axes."""
    variances, axes = np.linalg.eigh(shape) if shape.ndim == 2 else (shape, None)
    return np.sqrt(np.maximum(variances, 1e-16 * variances.max() + 1e-300)), axes


def tempered(shape: Array, power: float) -> Array:
    """The shape with its lengths raised to a power, and a mean variance of 1."""
    lengths, axes = principal_axes(shape)
    variances = (lengths / lengths.max()) ** (2 * power)
    variances /= variances.mean()
    return variances if axes is None else scatter(axes.T, variances)


def refresh_interval(dim: int) -> float:
    """Evaluations between two computations of the axes, which cost `dim` cubed."""
    return REFRESH * dim**2


def has_settled(ranked: Array, record: complex, tolerance: float) -> bool:
    """Whether a generation's keys are level, or differ by little beside their lag to the record."""
    top, middle = complex(ranked[0]), complex(ranked[len(ranked) // 2])
    lag = top.imag - float(record.imag) if top.real == record.real else 0.0
    apart = middle.imag - top.imag > max(1e-14 * abs(top.imag), tolerance * lag)
    return top.real == middle.real and not apart


class Gaussian:
    """Samples are `mean + size * Normal(0, shape)`."""

    def __init__(self, mean: Array, size: float, shape: Array) -> None:
        self.mean, self.size, self.shape = mean, size, shape
        self.lengths, self.axes = principal_axes(shape)
        self.path, self.size_path = np.zeros((2, len(mean)))
        self.generation = 0
        self.retreats = 0
        self.stale = 0  # samples learnt from since the axes were computed

    def sample(self, rng: Rng, n: int, *, mirrored: bool = True) -> Array:
        drawn = (n + 1) // 2 if mirrored else n
        steps = rng.standard_normal((drawn, len(self.mean))) * (self.size * self.lengths)
        steps = steps if self.axes is None else steps @ self.axes.T
        return self.mean + np.concatenate([steps, -steps])[:n]

    def whiten(self, points: Array) -> Array:
        """Offsets from the mean, in deviations along the principal axes."""
        offsets = points - self.mean
        return (offsets if self.axes is None else offsets @ self.axes) / (self.size * self.lengths)

    def update(self, ranked: Array, trust: float = 1.0) -> None:
        """Learn from a generation's points, best first. `trust` scales the change of shape."""
        n, dim = ranked.shape
        r, half = rates(n, dim, self.axes is not None), n // 2
        steps, white = (ranked - self.mean) / self.size, self.whiten(ranked)
        # A clipped, repaired or foreign point may lie far out; it counts as one at the rim.
        squares = (white * white).sum(axis=1) + 1e-12
        shrink = np.minimum(1, (math.sqrt(dim) + 2) / np.sqrt(squares))
        toward = r.weights[:half] * shrink[:half]
        move, white_move = toward @ steps[:half], toward @ white[:half]
        self.mean = self.mean + self.size * move
        self.generation += 1

        self.size_path *= 1 - r.size_path
        white_move = white_move if self.axes is None else self.axes @ white_move
        self.size_path += math.sqrt(r.size_path * (2 - r.size_path) * r.mass) * white_move
        expected = math.sqrt(dim) * (1 - 1 / (4 * dim) + 1 / (21 * dim**2))
        excess = math.sqrt(self.size_path @ self.size_path) / expected
        warm_up = math.sqrt(1 - (1 - r.size_path) ** (2 * self.generation))
        self.path *= 1 - r.path
        if excess / warm_up < 1.4 + 2 / (dim + 1):
            self.path += math.sqrt(r.path * (2 - r.path) * r.mass) * move

        weights = trust * np.concatenate([r.rank_mu * r.weights, [r.rank_one]])
        kept = 1 - weights.sum()
        weights[:half] *= shrink[:half] ** 2
        weights[half:n] *= dim / squares[half:]
        self.shape = kept * self.shape + scatter(np.concatenate([steps, self.path[None]]), weights)
        self.size *= math.exp(min(1, r.size_path / r.damping * (excess - 1)))
        self.stale += n
        if self.axes is None or self.stale >= refresh_interval(dim):
            self._refresh()

    def retreat(self) -> bool:
        """Halve the steps, as after a generation that failed whole. False once that is in vain."""
        self.size, self.retreats = self.size / 2, self.retreats + 1
        return self.retreats <= MOST_RETREATS

    def _refresh(self) -> None:
        floor = SHRINKING * self.lengths.min()
        (self.lengths, self.axes), self.stale = principal_axes(self.shape), 0
        # Active updates along stale axes can push a variance through zero, never to recover.
        if self.lengths.min() < floor:
            self.lengths = np.maximum(self.lengths, floor)
            variances = self.lengths**2
            self.shape = variances if self.axes is None else scatter(self.axes.T, variances)

    def longest(self) -> float:
        return self.size * float(self.lengths.max())

    def typical(self) -> float:
        return self.size * math.exp(np.log(self.lengths).sum() / len(self.lengths))
