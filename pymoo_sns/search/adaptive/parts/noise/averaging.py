"""A Gaussian that takes more samples as noise drowns its gains, and averages its centres."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from pymoo_sns.search.adaptive.parts.noise.pooling import pooled
from pymoo_sns.search.adaptive.shared.forgiveness import Forgiveness
from pymoo_sns.search.adaptive.shared.gaussian import Gaussian, Spread, has_settled
from pymoo_sns.search.adaptive.shared.part import Evaluated, Members, Part, in_fours, numbered
from pymoo_sns.search.adaptive.shared.walls import fold, lessons, unfold
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.ranking import UNUSABLE
from pymoo_sns.search.space import Space


@dataclass(frozen=True)
class AveragingSettings:
    window: int = 8  # generations between the two that are compared for a gain
    gain: float = 0.55  # the odds that a sample beats an older one, if there is a gain
    growth: float = 1.05  # of the samples, for each generation without a gain
    decline: float = 0.98  # and for each with one
    most_growth: float = 4.0  # of the samples, in all
    trust: tuple[float, float] = (1.0, 0.3)
    hold: float = 1.0
    memory: float = 0.1
    repeats: int = 4  # of the averaged centre
    interval: int = 100  # samples between those repeats
    forgiving: float = 0.6  # the share of its run for which small violations are forgiven
    shortest: float = 1e-13  # steps, as a share of the box, at which it has converged
    jolt_odds: float = 0.1  # steps shorter than a level would never change a discrete variable


class Averaging(Part):
    """The samples of a generation start at `size`, and stay there if `fixed`.

    Attributes:
        centre: The average of the Gaussian's means since it last gained.
        past: The keys of the latest generations.
    """

    def __init__(
        self,
        space: Space,
        mean: Array,
        spread: Spread,
        size: int,
        fixed: bool,
        settings: AveragingSettings,
    ) -> None:
        self.space, self.settings = space, settings
        self.gaussian = Gaussian(unfold(mean), *spread)
        self.forgiveness = Forgiveness(settings.forgiving)
        self.size, self.least = float(size), size
        self.most = size if fixed else settings.most_growth * size
        self.centre, self.weight = self.gaussian.mean, 0.0
        self.past: deque[Array] = deque(maxlen=settings.window)
        self.samples = np.empty((0, len(mean)))  # the last batch, before the fold
        self.progress, self.unchecked = 0.0, settings.interval
        self.ending = False

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        self.progress, settings = progress, self.settings
        if self.ending or self.unchecked >= settings.interval:
            self.samples, self.unchecked = self.samples[:0], 0
            return numbered(np.tile(fold(self.centre), (settings.repeats, 1)))
        n = self.least if self.most == self.least else in_fours(self.size)
        # Under noise, mirrored samples would cancel in the mean and shrink the steps.
        self.samples = self.gaussian.sample(rng, n, mirrored=False)
        self.unchecked += len(self.samples)
        U = fold(self.samples)
        if len(self.space.discrete):
            U = self.space.jolt_some(rng, U, settings.jolt_odds)
        return numbered(U)

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        if not len(self.samples):
            self._check(results)
        elif len(notes) >= 4:
            self.members = Members(results.U, results.keys, results.ids)
            samples = self.samples[notes[:, 0].astype(np.intp)]
            keys = self.forgiveness.apply(results.keys, self.progress)
            self._close_generation(lessons(results.U, samples, self.gaussian.mean), keys)

    def _check(self, results: Evaluated) -> None:
        """The centre becomes the estimate, unless it is less feasible than the last one."""
        new = pooled(None, results)
        if new and (self.estimate is None or new.key().real <= self.estimate.key().real):
            self.estimate = new
        self.finished = self.ending

    def _close_generation(self, points: Array, keys: Array) -> None:
        gaussian, settings, order = self.gaussian, self.settings, keys.argsort()
        before = gaussian.typical()
        gaining = len(self.past) < settings.window or _odds(keys, self.past[0]) > settings.gain
        self.past.append(keys)
        gaussian.update(points[order], settings.trust[not gaining])
        factor = settings.decline if gaining else settings.growth
        self.size = min(max(self.size * factor, self.least), self.most)
        if not gaining:
            gaussian.size *= max(before / gaussian.typical(), 1) ** settings.hold
        self.weight = self.weight * (1 - settings.memory if gaining else 1) + len(keys)
        self.centre = self.centre + len(keys) / self.weight * (gaussian.mean - self.centre)
        level = has_settled(keys[order], complex(UNUSABLE), 0.0) and not self.forgiveness.level
        self.ending = level or not settings.shortest < gaussian.longest() < 100
        if self.ending:
            self.centre = points[order[0]]


def _odds(new: Array, old: Array) -> float:
    """The odds that one of the `new` keys beats one of the `old`."""
    return float(1 - np.sort(old).searchsorted(new, side="right").mean() / len(old))
