"""Slopes by finite differences, from one batch of points that stay in the unit box."""

import numpy as np

from pymoo_sns.search.arrays import Array


class Stencil:
    """Points beside `centre`, `spacing` away along each axis: one, or two if `central`.

    Beside a wall both lie on the far side from it.
    """

    def __init__(self, centre: Array, spacing: Array, central: bool) -> None:
        beside = np.where(centre + spacing <= 1, centre + spacing, centre - spacing)
        self.first = beside - centre  # as it is after rounding
        self.second: Array | None = None
        self.points = centre + np.diag(self.first)
        if central:
            behind = centre - self.first
            self.second = np.where((behind >= 0) & (behind <= 1), -self.first, 2 * self.first)
            self.points = np.vstack([self.points, centre + np.diag(self.second)])

    def derivatives(self, rises: Array) -> tuple[Array, Array | None]:
        """Slopes, shape (variables, outputs), and second derivatives along the axes if central.

        `rises` are the outputs at the points less those at the centre. What a failed evaluation
        hides is 0.
        """
        n = len(self.first)
        slopes, bends = rises[:n] / self.first[:, None], None
        if self.second is not None:
            one, other = slopes, rises[n:] / self.second[:, None]
            bends = 2 * (one - other) / (self.first - self.second)[:, None]
            slopes = one - bends * self.first[:, None] / 2
            slopes = np.where(np.isfinite(slopes), slopes, np.where(np.isfinite(one), one, other))
            bends = np.where(np.isfinite(bends), bends, 0.0)
        return np.where(np.isfinite(slopes), slopes, 0.0), bends
