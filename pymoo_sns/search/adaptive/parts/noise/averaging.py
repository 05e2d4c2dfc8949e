"""A Gaussian that takes more samples as noise takes over, and averages its centres."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from pymoo_sns.search.adaptive.parts.noise.pooling import odds_of_beating, pooled
from pymoo_sns.search.adaptive.shared.forgiveness import Forgiveness
from pymoo_sns.search.adaptive.shared.gaussian import Gaussian, Spread, has_settled
from pymoo_sns.search.adaptive.shared.part import Evaluated, Members, Part, in_fours, numbered
from pymoo_sns.search.adaptive.shared.walls import fold, lessons, unfold
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.ranking import UNUSABLE, ranks
from pymoo_sns.search.space import Space


@dataclass(frozen=True)
class AveragingSettings:
    """The noise's *share* is that of the variance of a generation's ranks."""

    twins: float = 0.1  # the share of the samples that repeat another, to measure the noise
    first_share: float = 0.5
    share_rate: float = 0.2  # for each generation
    drowned: float = 0.45  # above this share, and with no gain, it holds its steps and averages
    window: int = 8  # generations between the two that are compared for a gain
    gain: float = 0.55  # the odds that a sample beats an older one, if there is a gain
    trust: float = 0.3  # in a drowned generation, for learning the shape
    forgetting: float = 0.3  # of the weight of earlier centres, in a generation that is not drowned
    caution: float = 0.7  # it keeps this much of the blur inside an inequality
    repeats: int = 4  # of the averaged centre
    interval: int = 150  # samples between those repeats
    closing: float = 0.25  # in this last share of its run, that interval shrinks to nothing
    forgiving: float = 0.6  # the share of its run for which small violations are forgiven
    steps: tuple[float, float] = (1e-13, 100.0)  # shares of the box, beyond which it ends
    jolt_odds: float = 0.1  # of a candidate, if there are discrete variables


def noise_share(keys: Array, twins: int) -> float:
    """From the ranks of the first `twins` keys and of the last, which repeat their points."""
    places = ranks(keys)
    apart = np.square(places[:twins] - places[-twins:]).mean()
    return min(float(apart / (2 * places.var() + 1e-9)), 2.0)


class Averaging(Part):
    """A generation has from `sizes[0]` samples, with no noise, to `sizes[1]`, with nothing else.

    Attributes:
        centre: The average of the Gaussian's recent means, which it recommends.
        noise: The noise's share; `blur` is how far twins differ in each inequality.
        past: The keys of the latest generations.
        samples: The batch under way, before the fold; empty while the centre is evaluated.
    """

    def __init__(
        self,
        space: Space,
        mean: Array,
        spread: Spread,
        sizes: tuple[int, int],
        settings: AveragingSettings,
    ) -> None:
        self.space, self.sizes, self.settings = space, sizes, settings
        self.gaussian = Gaussian(unfold(mean), *spread)
        self.forgiveness = Forgiveness(settings.forgiving)
        self.noise = settings.first_share
        self.blur = np.zeros(1)
        self.centre, self.weight = self.gaussian.mean, 0.0
        self.past: deque[Array] = deque(maxlen=settings.window)
        self.samples = np.empty((0, len(mean)))
        self.progress, self.unchecked = 0.0, 0
        self.ending = False

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        self.progress, settings = progress, self.settings
        # The nearer the end, the more often, so that the last estimate is up to date.
        interval = settings.interval * min((1 - progress) / settings.closing, 1)
        if self.ending or self.unchecked > interval:
            self.samples, self.unchecked = self.samples[:0], 0
            return numbered(np.tile(fold(self.centre), (settings.repeats, 1)))
        least, most = self.sizes
        n = least + (most - least) * min(self.noise, 1)
        n = in_fours(n) if least < most else least
        # Under noise, mirrored samples would cancel in the mean and shrink the steps.
        samples = self.gaussian.sample(rng, n - self._twins(n), mirrored=False)
        U = fold(samples)
        U = self.space.jolt_some(rng, U, settings.jolt_odds)
        rows = np.arange(n) % len(samples)
        self.samples, self.unchecked = samples[rows], self.unchecked + n
        return numbered(U[rows])

    def _twins(self, n: int) -> int:
        return max(round(self.settings.twins * n), 1)

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        if not len(self.samples):
            return self._check(results)
        if len(notes) == len(self.samples):
            self._measure_noise(results, self._twins(len(notes)))
        if len(notes) > 1:
            self.members = Members(results.U, results.keys, results.ids)
            samples = self.samples[notes[:, 0].astype(np.intp)]
            keys = self.forgiveness.apply(self._cautious(results), self.progress)
            self._close_generation(lessons(results.U, samples, self.gaussian.mean), keys)

    def spread(self) -> Spread:
        return Spread(self.gaussian.size, self.gaussian.shape)

    def _measure_noise(self, results: Evaluated, twins: int) -> None:
        rate, G = self.settings.share_rate, results.outcomes.G
        self.noise += rate * (noise_share(results.keys, twins) - self.noise)
        with np.errstate(invalid="ignore", over="ignore"):
            apart = np.abs(G[:twins] - G[-twins:])
            apart = np.where(np.isfinite(apart), apart, 0).mean(axis=0)
        self.blur = self.blur + rate * (apart - self.blur)

    def _cautious(self, results: Evaluated) -> Array:
        """The keys, with points that only just meet a noisy inequality next after the feasible."""
        noisy = np.flatnonzero(self.blur)
        if not len(noisy):
            return results.keys
        with np.errstate(over="ignore"):
            nearness = results.outcomes.G[:, noisy] / self.blur[noisy] + self.settings.caution
        doubt = np.nan_to_num(nearness).clip(0, 1).sum(axis=1)
        return results.keys + (results.keys.real == 0) * 1e-12 * doubt

    def _check(self, results: Evaluated) -> None:
        """The centre becomes the estimate, unless it is less feasible than the last one."""
        new = pooled(None, results)
        if new and (self.estimate is None or new.key().real <= self.estimate.key().real):
            self.estimate = new
        self.finished = self.ending

    def _close_generation(self, points: Array, keys: Array) -> None:
        gaussian, settings, order = self.gaussian, self.settings, keys.argsort()
        if keys[order[0]] == UNUSABLE:
            self.ending = not gaussian.retreat()
            return
        young = len(self.past) < settings.window
        gaining = young or odds_of_beating(keys, self.past[0]) > settings.gain
        drowned = self.noise > settings.drowned and not gaining
        self.past.append(keys)
        steps = gaussian.typical()
        gaussian.update(points[order], settings.trust if drowned else 1.0)
        if drowned:  # shorter steps would only sink deeper into the noise
            gaussian.size *= max(steps / gaussian.typical(), 1)
        self.weight = self.weight * (1 if drowned else 1 - settings.forgetting) + len(keys)
        self.centre = self.centre + len(keys) / self.weight * (gaussian.mean - self.centre)
        shortest, longest = settings.steps
        level = not self.forgiveness.level and has_settled(keys[order], complex(UNUSABLE), 0.0)
        if level or not shortest < gaussian.longest() < longest:
            self.ending, self.centre = True, points[order[0]]
