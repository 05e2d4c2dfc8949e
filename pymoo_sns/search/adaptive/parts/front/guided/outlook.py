"""What a candidate promises to add to the front, by a model of each objective and constraint."""

from functools import cached_property

import moocore
import numpy as np
import scipy

from pymoo_sns.search.adaptive.parts.front.guided.sample import Sample
from pymoo_sns.search.adaptive.parts.front.guided.settings import GuideSettings
from pymoo_sns.search.adaptive.shared.modelling.axes import MIDDLE, Axes
from pymoo_sns.search.adaptive.shared.modelling.lessons import Lessons
from pymoo_sns.search.adaptive.shared.modelling.process import GaussianProcess, Kernel
from pymoo_sns.search.arrays import Array, Rng

NO_GAIN = -12.0  # the promise of a point just behind the front: the logarithm of a tiny volume
LAG_COST = 10.0  # what such a point loses for each span of the front that it lags


def modelled(known: Sample, s: GuideSettings) -> Sample:
    """The results to fit models to, best first."""
    measured = known[known.history.measured]
    return measured[measured.chosen(s.model.scout_points, s.best_share)]


class FrontLessons(Lessons):
    """Each objective has its own kernel, as each depends on its own variables."""

    def __init__(self, axes: Axes, known: Sample, settings: GuideSettings) -> None:
        super().__init__(axes, known.history, settings.model)
        self.known, self.guide_settings = known, settings

    def models(self, sample: Sample) -> tuple[list[GaussianProcess], list[GaussianProcess]]:
        """Those of log(1 + loss) for each objective, and that of the constraints if any."""
        points, G = self._constraint_data(sample.history)
        pairs = zip(self._objective_kernels, self._targets(sample), strict=True)
        objectives = [GaussianProcess(kernel, points, targets) for kernel, targets in pairs]
        return objectives, [GaussianProcess(self.constraint_kernel, points, G)] if G.size else []

    @cached_property
    def _objective_kernels(self) -> list[Kernel]:
        sample = modelled(self.known, self.guide_settings)
        points, _ = self._constraint_data(sample.history)
        return [self._fitted(points, targets, trend=0.0) for targets in self._targets(sample)]

    @staticmethod
    def _targets(sample: Sample) -> Array:
        return np.log1p(sample.losses()).T[:, :, None]


class Rays:
    """Random directions from a reference point toward a front.

    The hypervolume is proportional to the mean, over directions, of how far a ray stays in the
    dominated region, to the power of the number of objectives.
    """

    def __init__(self, rng: Rng, front: Array, pending: Array, s: GuideSettings) -> None:
        (least, most), span = s.margins, np.ptp(front, axis=0) + s.least_span
        margin = least + (most - least) * rng.random() ** s.margin_skew
        self.reference = front.max(axis=0) + margin * span
        directions = np.abs(rng.standard_normal((s.directions, front.shape[1]))) + 1e-9
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        self.steps = directions * (self.reference - front.min(axis=0))
        self.reached = self.lengths(np.vstack([front, pending])).max(axis=0)

    def lengths(self, losses: Array) -> Array:
        """How far each ray stays in what each point dominates; shape (points, directions)."""
        lengths = np.full((len(losses), len(self.steps)), np.inf)
        for room, steps in zip((self.reference - losses).T, self.steps.T, strict=True):
            np.minimum(lengths, room[:, None] / steps, out=lengths)
        return lengths

    def promise(self, losses: Array) -> Array:
        """The logarithm of the volume that each point adds; if none, the nearer the better."""
        gains = self.lengths(losses) - self.reached
        added = np.maximum(gains, 0) @ self.reached ** (len(self.reference) - 1)
        return np.where(added > 0, np.log(added + 1e-300), NO_GAIN + LAG_COST * gains.max(axis=1))


class Outlook:
    """The models of what is known now. Points are masked: see `Axes`.

    Attributes:
        sample: The results in the models, best first.
        front: The losses of its feasible and undominated results.
    """

    def __init__(self, known: Sample, lessons: FrontLessons) -> None:
        self.sample = modelled(known, lessons.guide_settings)
        self.objectives, self.constraints = lessons.models(self.sample)
        losses = self.sample.losses()[self.sample.history.feasible]
        self.front = losses[moocore.is_nondominated(losses)] if len(losses) else losses

    def hopes(self, points: Array, optimism: float) -> Array:
        """The predicted losses, less `optimism` deviations."""
        predictions = [model.predict(points - MIDDLE) for model in self.objectives]
        means, deviations = np.concatenate(predictions, axis=2)
        return np.expm1(np.minimum(means - optimism * deviations, 100))

    def promise(self, points: Array, rays: Rays | None, optimism: float) -> Array:
        """The logarithm of the hoped-for volume times the odds of meeting each constraint."""
        promise = rays.promise(self.hopes(points, optimism)) if rays else np.zeros(len(points))
        for model in self.constraints:
            means, deviations = model.predict(points - MIDDLE)
            promise += scipy.special.log_ndtr(-means / deviations).sum(axis=1)
        return promise
