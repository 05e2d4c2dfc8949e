"""Gaussian process regression with a Matérn 5/2 kernel and an optional quadratic trend.

Equations are numbered as in Rasmussen and Williams, Gaussian Processes for Machine Learning.
"""

import copy
from typing import NamedTuple

import numpy as np
import scipy  # which loads its submodules when they are first used

from pymoo_sns.search.arrays import Array

LEAST_NOISE = 1e-6  # of a fitted kernel, beside a signal variance of 1
LENGTH_RANGE = 30.0  # a fitted length lies within this factor of the usual one
QUIETEST = -4  # a fitted noise, in deviations of its prior
FITTING_STEPS = 12  # the priors keep the optimum near, and a rough one serves as well
FITTING_TOLERANCE = 1e-3
MOST_FITTED = 200  # coordinates; so many lengths cannot be learnt from so few points


def _squares(Z: Array) -> Array:
    return np.einsum("ij,ij->i", Z, Z)


def _matern(squared_distances: Array) -> tuple[Array, Array, Array]:
    """Eq. 4.17, with its two ingredients: r, which is √5 times the distance, and exp(-r)."""
    r = np.sqrt(5 * np.maximum(squared_distances, 0))
    decay = np.exp(-r)
    return (1 + r * (1 + r / 3)) * decay, r, decay


def _inverse_root(K: Array) -> Array:
    """The lower triangle R for which R.T @ R is the inverse of K."""
    jitter = 1e-13 * K.diagonal().max()
    lower, failed = scipy.linalg.lapack.dpotrf(K, lower=True)
    while failed and jitter < np.inf:  # rounding has made K indefinite
        jitter *= 100
        lower, failed = scipy.linalg.lapack.dpotrf(K + jitter * np.eye(len(K)), lower=True)
    return scipy.linalg.lapack.dtrtri(lower, lower=True, overwrite_c=True)[0]


class Kernel(NamedTuple):
    """How alike the results of two points are. Variances are relative to the Matérn term's.

    Attributes:
        lengths: For each coordinate, the distance over which results change.
        unordered: Which coordinates name a category: two points are 0 or 1 apart in those.
        noise: The variance of a result's own error.
        trend: The variance of a quadratic about the origin, which should lie amid the points.
    """

    lengths: Array
    unordered: Array
    noise: float
    trend: float = 0.0

    def products(self, A: Array, B: Array) -> tuple[Array, Array]:
        """Squared distances and inner products in units of the lengths; each (len(A), len(B))."""
        scales = ~self.unordered / self.lengths
        inner = (A * scales) @ (B * scales).T
        squared = _squares(A * scales)[:, None] + _squares(B * scales) - 2 * inner
        for column in self.unordered.nonzero()[0]:
            squared += (A[:, [column]] != B[:, column]) / self.lengths[column] ** 2
        return squared, inner

    def between(self, A: Array, B: Array) -> Array:
        """Covariances, without the noise. The added 1 stands for an unknown level."""
        squared, inner = self.products(A, B)
        rough = 1 + _matern(squared)[0]
        return rough + self.trend * (1 + inner) ** 2 if self.trend else rough

    def variances(self, A: Array) -> Array:
        return 2 + self.trend * (1 + _squares(A * (~self.unordered / self.lengths))) ** 2


class GaussianProcess:
    """Predicts each column of `targets`, shape (n, k), from `points`, shape (n, D).

    The columns share the kernel, and so the work. Each has its own level and variance.
    """

    def __init__(self, kernel: Kernel, points: Array, targets: Array) -> None:
        self.kernel, self.points, self.targets = kernel, points, targets
        K = kernel.between(points, points)
        K.flat[:: len(K) + 1] += kernel.noise
        self.root = _inverse_root(K)
        self.level = targets.sum(axis=0) / len(targets)
        white = self.root @ (targets - self.level)
        self.weights = self.root.T @ white
        self.scale = np.sqrt(_squares(white.T) / len(points)) + 1e-100

    def only(self, columns: Array | list[int] | slice) -> "GaussianProcess":
        """The model of some of the columns, at no cost."""
        part = copy.copy(self)
        part.targets, part.weights = self.targets[:, columns], self.weights[:, columns]
        part.level, part.scale = self.level[columns], self.scale[columns]
        return part

    def predict(self, points: Array) -> tuple[Array, Array]:
        """Means and deviations of the noiseless results, each (len(points), k). Eqs. 2.25, 2.26."""
        K = self.kernel.between(points, self.points)
        unknown = np.maximum(self.kernel.variances(points) - _squares(K @ self.root.T), 1e-14)
        return self.level + K @ self.weights, np.sqrt(unknown)[:, None] * self.scale

    def smoothed(self) -> Array:
        """The means at the known points."""
        return self.targets - self.kernel.noise * self.weights

    def left_out(self) -> Array:
        """What the other points predict for each known one. Eq. 5.12."""
        return self.targets - self.weights / _squares(self.root.T)[:, None]

    def believing(self, pending: Array, floor: float | None = None) -> "GaussianProcess":
        """The model once the points under way have turned out as predicted, or as `floor`."""
        means = self.predict(pending)[0].clip(-np.inf if floor is None else floor)
        points, targets = np.vstack([self.points, pending]), np.vstack([self.targets, means])
        later = GaussianProcess(self.kernel, points, targets)
        later.scale = self.scale  # results that were made to fit say nothing about it
        return later

    def expansion(self, point: Array) -> tuple[Array, Array, Array]:
        """The means at a point, their gradients (k, D) and their Hessians (k, D, D)."""
        kernel, W = self.kernel, self.weights.T
        squared, inner = (row[0] for row in kernel.products(point[None], self.points))
        rough, r, decay = _matern(squared)
        metric = ~kernel.unordered / kernel.lengths**2
        away, toward = (point - self.points) * metric, self.points * metric
        pull = W * (-5 / 3 * (1 + r) * decay)
        means = self.level + W @ (1 + rough + kernel.trend * (1 + inner) ** 2)
        gradients = pull @ away + (W * (2 * kernel.trend * (1 + inner))) @ toward
        hessians = (
            pull.sum(axis=1)[:, None, None] * np.diag(metric)
            + (away.T * (W * (25 / 3 * decay))[:, None]) @ away
            + (toward.T * (2 * kernel.trend * W)[:, None]) @ toward
        )
        return means, gradients, hessians


def fitted(
    usual: Kernel, points: Array, targets: Array, doubt: float, noise_doubt: float
) -> Kernel:
    """The lengths and noise that best explain the targets, under log-normal priors.

    Args:
        usual: The priors' medians. Its trend is kept as it is.
        points: Shape (n, D).
        targets: Shape (n, k).
        doubt: The deviation of the logarithm of each length.
        noise_doubt: That of the logarithm of the noise.
    """
    n, targets = len(points), targets[:, (targets != targets[:1]).any(axis=0)]
    if not targets.size or len(usual.lengths) > MOST_FITTED:
        return usual
    targets = targets - targets.mean(axis=0)
    targets /= np.abs(targets).max(axis=0)  # so that the cost, and the stop, have no units
    offsets = (points[:, None] - points).reshape(n * n, -1)
    apart = np.where(usual.unordered, offsets != 0, offsets**2)
    fixed = 1 + usual.trend * (1 + usual.products(points, points)[1]) ** 2
    medians = np.log(np.append(usual.lengths, usual.noise))
    doubts = np.append(np.full(len(usual.lengths), doubt), noise_doubt)

    def cost(deviations: Array) -> tuple[float, Array]:
        """Minus the log posterior (eq. 5.8, at the likeliest variances) and its slope (5.9)."""
        values = np.exp(medians + doubts * deviations)
        metric, noise = values[:-1] ** -2, values[-1]
        rough, r, decay = _matern((apart @ metric).reshape(n, n))
        K = rough + fixed
        K.flat[:: n + 1] += noise + LEAST_NOISE
        root = _inverse_root(K)
        white = root @ targets
        variances = _squares(white.T) / n
        weights = root.T @ white / np.sqrt(variances)
        by_entry = (root.T @ root - weights @ weights.T / len(variances)) / 2
        by_length = 5 / 3 * metric * ((by_entry * (1 + r) * decay).ravel() @ apart)
        slope = np.append(by_length, noise * by_entry.trace())
        misfit = n / 2 * np.log(variances).mean() - np.log(root.diagonal()).sum()
        return misfit + deviations @ deviations / 2, doubts * slope + deviations

    reach = np.log(LENGTH_RANGE) / doubt
    bounds = [(-reach, reach)] * len(usual.lengths) + [(QUIETEST, -medians[-1] / noise_doubt)]
    options = {"maxfun": FITTING_STEPS, "ftol": FITTING_TOLERANCE}
    found = scipy.optimize.minimize(
        cost, np.zeros(len(medians)), jac=True, method="L-BFGS-B", bounds=bounds, options=options
    )
    values = np.exp(medians + doubts * found.x)
    return usual._replace(lengths=values[:-1], noise=values[-1] + LEAST_NOISE)
