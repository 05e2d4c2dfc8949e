"""A local model of the objective: a Gaussian process with a quadratic trend."""

import math

import numpy as np

from pymoo_sns.search.adaptive.shared.gaussian import Gaussian
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.ranking import badness, ranks

# The weight of the trend and the noise: a smooth, a rugged and a nearly quadratic landscape.
KINDS = ((0.3, 1e-6), (0.3, 3e-2), (1e3, 1e-3))


def _squares(Z: Array) -> Array:
    return np.einsum("ij,ij->i", Z, Z)


def _kernels(A: Array, B: Array) -> tuple[Array, Array]:
    """Matérn 5/2, and the quadratic kernel."""
    inner = A @ B.T
    r = np.sqrt(2.5 * np.maximum(_squares(A)[:, None] + _squares(B) - 2 * inner, 0))
    return (1 + r + r * r / 3) * np.exp(-r), (1 + inner) ** 2


def _inverted(lower: Array) -> Array:
    """The inverses of a stack of lower triangles. By blocks, as NumPy's own takes twice as long."""
    half = lower.shape[1] // 2
    if half <= 10:
        return np.linalg.inv(lower)
    inverse = np.zeros_like(lower)
    first = inverse[:, :half, :half] = _inverted(lower[:, :half, :half])
    last = inverse[:, half:, half:] = _inverted(lower[:, half:, half:])
    inverse[:, half:, :half] = -last @ lower[:, half:, :half] @ first
    return inverse


class Surrogate:
    """Fitted to the `most` points nearest to a Gaussian's mean, with distances in its shape.

    Of each kind of landscape and each scale for the results (as they are, logarithmic, ranks), it
    keeps the pair that best predicts the order of points left out, the good ones above all.
    """

    def __init__(self, frame: Gaussian, points: Array, keys: Array, most: int) -> None:
        white = frame.whiten(points)
        near = _squares(white).argsort()[:most]
        self.frame, n = frame, len(near)
        self.radius = max(math.sqrt(_squares(white[near]).sum() / n), 0.1)
        self.Z, keys = white[near] / self.radius, keys[near]
        values, order = badness(keys), ranks(keys).astype(float)
        targets = np.array([values, np.log(values + np.sort(values)[n // 3] + 1e-12), order]).T
        targets = targets - targets.sum(axis=0) / n
        rough, trend = _kernels(self.Z, self.Z)
        K = np.array([rough + weight * trend + noise * np.eye(n) for weight, noise in KINDS])
        roots = _inverted(np.linalg.cholesky(K))  # the inverse of K is root.T @ root
        alphas = roots.transpose(0, 2, 1) @ (roots @ targets)
        left_out = targets - alphas / np.einsum("kij,kij->kj", roots, roots)[:, :, None]
        slips = np.abs(left_out.argsort(axis=1).argsort(axis=1) - order[:, None])
        kind, scale = divmod(int((1 / (order + n / 4) @ slips).argmin()), targets.shape[1])
        self.weight, self.root, self.alpha = KINDS[kind][0], roots[kind], alphas[kind, :, scale]
        self.variance = max(self.alpha @ targets[:, scale] / n, 1e-12)

    def bound(self, points: Array, optimism: float) -> Array:
        """The prediction less `optimism` deviations; infinite at a known point. Lower is better."""
        Z = self.frame.whiten(points) / self.radius
        rough, trend = _kernels(Z, self.Z)
        K = rough + self.weight * trend
        prior = 1 + self.weight * (1 + _squares(Z)) ** 2
        unknown = np.maximum(prior - _squares(K @ self.root.T), 0)
        bound = K @ self.alpha - optimism * np.sqrt(self.variance * unknown)
        return np.where(rough.max(axis=1) > 1 - 1e-14, np.inf, bound)
