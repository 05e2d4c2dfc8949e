"""A local model of the objective: a Gaussian process with a quadratic trend."""

import math

import numpy as np

from pymoo_sns.search.arrays import Array
from pymoo_sns.search.gaussian import Gaussian
from pymoo_sns.search.ranking import badness, ranks

# The weight of the trend and the noise: a smooth, a rugged and a nearly quadratic landscape.
KINDS = ((0.3, 1e-6), (0.3, 3e-2), (1e3, 1e-3))
DAMPINGS = np.array([1e-7, 1e-5, 1e-3, 1e-2, 0.1, 0.5, 2.0])


def _squares(Z: Array) -> Array:
    return np.einsum("ij,ij->i", Z, Z)


def _kernels(A: Array, B: Array) -> tuple[Array, Array]:
    """Matérn 5/2, and the quadratic kernel."""
    inner = A @ B.T
    r = np.sqrt(2.5 * np.maximum(_squares(A)[:, None] + _squares(B) - 2 * inner, 0))
    return (1 + r + r * r / 3) * np.exp(-r), (1 + inner) ** 2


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
        (rough, trend), least = _kernels(self.Z, self.Z), math.inf
        for weight, noise in KINDS:
            inverse = np.linalg.inv(rough + weight * trend + noise * np.eye(n))
            alphas = inverse @ targets
            left_out = targets - alphas / inverse.diagonal()[:, None]
            slips = np.abs(left_out.argsort(axis=0).argsort(axis=0) - order[:, None])
            errors = 1 / (order + n / 4) @ slips
            if errors[scale := errors.argmin()] < least:
                least, self.weight, self.inverse = errors[scale], weight, inverse
                self.alpha = alphas[:, scale]
                self.variance = max(self.alpha @ targets[:, scale] / n, 1e-12)

    def bound(self, points: Array, optimism: float) -> Array:
        """The prediction less `optimism` deviations; infinite at a known point. Lower is better."""
        Z = self.frame.whiten(points) / self.radius
        rough, trend = _kernels(Z, self.Z)
        K = rough + self.weight * trend
        prior = 1 + self.weight * (1 + _squares(Z)) ** 2
        unknown = np.maximum(prior - np.einsum("ij,ij->i", K @ self.inverse, K), 0)
        bound = K @ self.alpha - optimism * np.sqrt(self.variance * unknown)
        return np.where(rough.max(axis=1) > 1 - 1e-14, np.inf, bound)

    def newton_steps(self, reach: float) -> Array:
        """Damped Newton steps on the prediction from the mean, within `reach` of the radius."""
        r = np.sqrt(2.5 * _squares(self.Z))
        decay = self.alpha * np.exp(-r) * 2.5 / 3
        slope = (decay * (1 + r) + 2 * self.weight * self.alpha) @ self.Z
        hessian = (self.Z.T * (2.5 * decay + 2 * self.weight * self.alpha)) @ self.Z
        curvatures, axes = np.linalg.eigh(hessian)
        curvatures = np.abs(curvatures - decay @ (1 + r))
        damped = curvatures + DAMPINGS[:, None] * curvatures.max() + 1e-100
        steps = -(slope @ axes / damped) @ axes.T
        steps *= (reach / np.maximum(np.sqrt(_squares(steps)), reach))[:, None]
        return self.frame.colour(self.radius * steps)
