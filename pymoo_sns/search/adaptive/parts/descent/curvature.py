"""What a descent has learnt of the second derivatives: BFGS, kept as a factor."""

import math

import numpy as np

from pymoo_sns.search.arrays import Array

DAMPING = 0.2  # Powell's: one update leaves at least this share of the curvature along its step


class Curvature:
    """The inverse Hessian is `root @ root.T`, and `inverse` is the inverse of `root`.

    The columns of `root` are conjugate directions, each so long that the curvature along it is 1.
    """

    def __init__(self, lengths: Array) -> None:
        self.root, self.inverse = np.diag(lengths), np.diag(1 / lengths)

    def stretch(self, factors: Array | float) -> None:
        """Lengthen each direction by its factor."""
        self.root = self.root * factors
        self.inverse = (self.inverse.T / factors).T

    def update(self, step: Array, change: Array, most_growth: float = 1.0) -> None:
        """Learn that the gradient changed by `change` over `step`.

        If the ground is flatter than expected, all directions first grow, by up to `most_growth`.
        """
        z, y = self.inverse @ step, change @ self.root
        zz, zy = float(z @ z), float(z @ y)
        if not (1e-280 < zz < 1e280 and abs(zy) < 1e280):
            return
        if most_growth > 1 and 0 < zy < zz:
            growth = min(math.sqrt(zz / zy), most_growth)
            self.stretch(growth)
            z, y, zz = z / growth, y * growth, zz / growth**2
        if zy < DAMPING * zz:
            share = (1 - DAMPING) * zz / (zz - zy)
            y, zy = share * y + (1 - share) * z, DAMPING * zz
        # The product form of Brodlie, Gourlay and Greenstadt, and its inverse by Sherman-Morrison.
        v = z / (math.sqrt(zz) * math.sqrt(zy)) - y / zy
        self.root = self.root + step[:, None] * v
        self.inverse = self.inverse - (z * math.sqrt(zy / zz))[:, None] * (v @ self.inverse)
