"""A search along one step, a batch of lengths at a time."""

import math
from collections.abc import Sequence

import numpy as np

from pymoo_sns.search.adaptive.parts.descent.approximation import Approximation, Point
from pymoo_sns.search.arrays import Array

MOST_LENGTHS = 12


class Line:
    """Lengths are in planned steps, and gains in merit.

    Attributes:
        places: Where the lengths now to be tried lead.
        gains: The gain at each length that has been tried.
        leader: The best point so far; `length` leads there.
    """

    def __init__(self, near: Approximation) -> None:
        self.near, self.settings = near, near.settings
        self.gains = {0.0: 0.0}
        self.leader, self.length = near.here, 0.0
        self._try(self.settings.lengths, 1.0)

    def _try(self, factors: Sequence[float], length: float) -> None:
        self.lengths = [factor * length for factor in factors]
        self.places = self.at(np.array(self.lengths)[:, None])

    def at(self, length: Array | float) -> Array:
        return self.near.chart.clip(self.near.here.place + length * self.near.step)

    def take(self, places: Array, outputs: Array) -> None:
        """Take in the outputs for `self.places`, which a repair may have moved to `places`."""
        near, judged = self.near, outputs
        if near.chart.loose:  # integers were rounded: judge by where the line really leads
            places, judged = self.places, outputs + (self.places - places) @ near.slopes
        gains = near.merit(near.here.outputs) - near.merit(judged)
        for row, gain in enumerate(gains.tolist()):
            self.gains[self.lengths[row]] = gain if math.isfinite(gain) else -math.inf
            if math.inf > gain > self.gains[self.length]:
                self.leader, self.length = Point(places[row], outputs[row]), self.lengths[row]

    def go_on(self) -> bool:
        """Whether shorter or longer steps are worth a batch; if so, `places` holds them."""
        near, settings, tried = self.near, self.settings, sorted(self.gains)
        if len(tried) > MOST_LENGTHS:
            return False
        if not self.length:
            # Losses that grow faster than the length come from a curve, and not from wrong slopes.
            (a, first), (b, second) = ((length, -self.gains[length]) for length in tried[1:3])
            curved = first == math.inf or second * a > settings.curved * first * b > 0
            if not curved and tried[1] < settings.lengths[0]:
                return False
            self._try(settings.shorter, tried[1])
            return not near.chart.loose
        straight = self.gains[self.length] > settings.straight * self.length * near.promise
        if self.length < tried[-1] or not straight:
            return False
        self._try(settings.longer, self.length)
        return bool(self.length * np.abs(near.step).max() < near.reach)

    def is_futile(self) -> bool:
        """Whether the best gain is none, or so small beside its promise that it must be luck."""
        return not self.gains[self.length] > self.settings.futile * self.length * self.near.promise

    def is_sound(self) -> bool:
        """Whether the shortest step gained what was promised, as it does with right slopes."""
        shortest, (low, high) = sorted(self.gains)[1], self.settings.sound
        promise = shortest * self.near.promise
        return low * promise < self.gains[shortest] < high * promise

    def bottom(self) -> float | None:
        """The best length by a parabola through the leader and its neighbours, if one fits."""
        tried = sorted(self.gains)
        place = tried.index(self.length)
        if not 0 < place < len(tried) - 1:
            return None
        a, b, c = tried[place - 1 : place + 2]
        gain = self.gains[b]
        rise, fall = (gain - self.gains[a]) / (b - a), (self.gains[c] - gain) / (c - b)
        bend = (rise - fall) / (c - a)
        if not abs(self.near.promise * b - bend * b * b - gain) < self.settings.parabolic * gain:
            return None
        return (a + b) / 2 + rise / (2 * bend) if bend > 0 else None
