"""The way down to one local optimum. Each iteration measures slopes, plans a step and takes it."""

from collections import deque
from copy import copy
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from pymoo_sns.search.adaptive.parts.descent.approximation import Approximation, Point
from pymoo_sns.search.adaptive.parts.descent.chart import Chart
from pymoo_sns.search.adaptive.parts.descent.line import Line
from pymoo_sns.search.adaptive.parts.descent.settings import DescentSettings
from pymoo_sns.search.adaptive.parts.descent.stencil import Stencil
from pymoo_sns.search.arrays import Array


class Care(IntEnum):
    """How differences are taken. Each step that fails moves on to the next."""

    FORWARD = 0
    CENTRAL = 1
    COARSE = 2
    COARSEST = 3


class Probe(NamedTuple):
    """A batch for the slopes at `place`. If its `outputs` are not known, it heads the batch."""

    place: Array
    outputs: Array | None
    stencil: Stencil


class Slide:
    """Starts from `chart.start`; `model` is a slide that has ended nearby, to learn from.

    While steps gain what they promise, a step and its slopes share one batch. Otherwise a search
    along the step comes between.

    Attributes:
        batch: The points of the unit box to evaluate next; `task` says what they are for, and
            is None for the last.
        near: What it knows of the problem where it stands.
        units: Each output's steepest slope at the start. Outputs are divided by them.
        gains: Those of the latest steps.
        sound: Searches that have borne out the slopes; `unsound` counts the others, and
            `doubts` those of them that have come in a row.
        trusting: Whether the next step is taken without a search.
        missed: Whether the last step that was taken unseen was a loss.
    """

    def __init__(
        self, chart: Chart, constrained: bool, settings: DescentSettings, model: "Slide | None"
    ) -> None:
        self.chart, self.constrained, self.settings = chart, constrained, settings
        self.units: Array = np.ones(1) if model is None else model.units
        self.template = None if model is None or model.chart.bent != chart.bent else model.near
        self.scaled = model is not None
        self.near: Approximation | None = None
        self.gains: deque[float] = deque(maxlen=settings.window)
        self.care = Care.FORWARD
        self.sound = self.unsound = self.doubts = self.stumbles = 0
        self.trusting = self.missed = self.finished = False
        self.task: Probe | Line | None
        self._probe(chart.places(chart.start[None])[0])

    def take(self, U: Array, outputs: Array) -> None:
        """Digest the batch, as evaluated at `U`, and make the next one or finish."""
        places, outputs = self.chart.places(U), outputs / self.units
        if self.task is None:
            self.finished = True
        elif isinstance(self.task, Line):
            self._after_line(self.task, places, outputs)
        else:
            self._after_probe(self.task, places, outputs)

    def is_baffled(self) -> bool:
        """Whether slopes have mostly misled it, as they do under noise or at a kink."""
        return self.unsound + self.stumbles > 1 + self.settings.forgiven * self.sound

    # Slopes

    def _probe(self, place: Array, outputs: Array | None = None) -> None:
        settings, chart = self.settings, self.chart
        central = self.care > Care.FORWARD or (self.near is None and not self.constrained)
        if self.care >= Care.COARSE:
            spacing = np.full(len(place), settings.coarse[self.care - Care.COARSE])
        elif self.near is not None:
            spacing = self.near.spacing(settings.central if central else 1.0)
        else:
            widest = settings.first_central if central else settings.first_spacing
            room = np.minimum(place, 1 - place) / settings.wall_spacings
            spacing = np.clip(room, settings.first_spacing, widest)
        centre = chart.snap(place)
        stencil = Stencil(centre, np.maximum(spacing, chart.cells), central)
        places = stencil.points if outputs is not None else np.vstack([centre, stencil.points])
        self.task, self.batch = Probe(place, outputs, stencil), chart.points(places)

    def _after_probe(self, probe: Probe, places: Array, answers: Array) -> None:
        place, outputs, near = probe.place, probe.outputs, self.near
        if outputs is None:
            place = place if self.chart.loose else places[0]
            outputs, answers = answers[0], answers[1:]
        slopes, bends = probe.stencil.derivatives(answers - outputs)
        if self.chart.loose:  # integers were rounded: carry the outputs back to the place
            outputs = outputs + (place - self.chart.snap(place)) @ slopes
        if near is None and not np.isfinite(outputs).all():
            self.finished = True
            return
        if near is None:
            near = self.near = self._first_approximation(Point(place, outputs), slopes, bends)
        elif probe.place is near.here.place:  # the same place, with more care
            near.slopes = slopes
            if not self.gains and not self.scaled:  # the units came from slopes that were wrong
                near = self.near = self._first_approximation(near.here, slopes, bends)
            elif self.constrained or not self.sound:
                near.forget_curvature(None if self.constrained else bends)
        else:
            self._judge(near, Point(place, outputs), slopes, unseen=probe.outputs is None)
        self._plan(near)

    def _first_approximation(
        self, here: Point, slopes: Array, bends: Array | None
    ) -> Approximation:
        if not self.scaled:
            steepest, sizes = np.abs(slopes).max(axis=0), np.abs(here.outputs)
            units = np.where(steepest > 0, steepest, np.where(sizes > 0, sizes, 1.0))
            here, slopes = Point(here.place, here.outputs / units), slopes / units
            self.units, bends = self.units * units, None if bends is None else bends / units
        near = Approximation(self.chart, here, slopes, bends, self.settings)
        if self.template is not None:
            near.curvature, self.trusting = copy(self.template.curvature), True
            self.template = None
        return near

    # Steps

    def _judge(self, near: Approximation, point: Point, slopes: Array, unseen: bool) -> None:
        """Learn from the slopes at a new point, and move there unless it is a loss."""
        settings, gain = self.settings, near.gain(point.outputs)
        if gain > -settings.blunder * near.promise:
            near.learn(point.place, slopes)
        self.missed = unseen and not 0 < gain < np.inf
        if self.missed:
            self.trusting = False
            return
        if self.trusting and not self.constrained:
            low, high = settings.trusted
            self.trusting = low * near.promise < gain < high * near.promise
        near.here, near.slopes = point, slopes
        self.gains.append(gain)

    def _plan(self, near: Approximation) -> None:
        if self._is_blind(near) or not near.plan():
            self._stumble(near)
        elif near.multipliers.any() and not self.chart.loose and near.has_converged():
            self.task, self.batch = None, self.chart.points(near.edges())
        elif near.has_converged() or (self.gains and self._is_stuck(near)):
            self.finished = True
        elif self.trusting:
            self._probe(self.chart.clip(near.here.place + near.step))
        else:
            self._search(Line(near))

    def _is_blind(self, near: Approximation) -> bool:
        """Whether the objective shows no slope, perhaps as it has few digits. It may have none."""
        if near.slopes[:, 0].any():
            return False
        return self.care < self._most_care() or not near.slopes.any()

    def _most_care(self) -> Care:
        return Care.CENTRAL if self.sound > self.settings.coarse_within else Care.COARSEST

    def _is_stuck(self, near: Approximation) -> bool:
        """Whether its steps have become too short for its integers, or for its violation."""
        settings, cells = self.settings, self.chart.cells
        if self.chart.loose:
            levels = np.abs(near.step) / np.where(cells > 0, cells, cells.max())
            if self.missed or levels.max() < settings.loose_until:
                return True
        if near.is_feasible():
            return False
        penalty = near.merit(near.here.outputs) - near.here.outputs[0]
        return near.is_cornered() or bool(self.pace(near) < settings.crawl * penalty)

    def pace(self, near: Approximation) -> float:
        """What the latest steps have gained and the next promises; infinite if they are few."""
        return sum(self.gains) + near.promise if len(self.gains) == self.gains.maxlen else np.inf

    def _search(self, line: Line) -> None:
        self.task, self.batch = line, self.chart.points(self.chart.snap(line.places))

    def _after_line(self, line: Line, places: Array, outputs: Array) -> None:
        settings, near = self.settings, line.near
        line.take(places, outputs)
        if line.go_on():
            return self._search(line)
        bottom = line.bottom()
        sound = bottom is not None or line.is_sound()
        self.sound, self.unsound = self.sound + sound, self.unsound + (not sound)
        self.doubts = 0 if sound else self.doubts + 1
        if line.is_futile() or self.doubts >= settings.doubts[self.sound > 0]:
            return self._stumble(near)
        bottom = None if self.constrained or self.missed else bottom
        low, high = settings.trusted_length
        few = self.constrained or len(near.step) <= settings.trusted_size
        self.trusting = few and low < (bottom or line.length) < high
        if bottom is None:
            return self._probe(*line.leader)
        return self._probe(line.at(bottom))

    def _stumble(self, near: Approximation) -> None:
        """No step gained: take the slopes again with more care, or give up."""
        if self.care >= self._most_care() or (self.chart.loose and near.slopes[:, 0].any()):
            self.finished = True
            return
        self.stumbles, self.doubts = self.stumbles + 1, 0
        self.care = Care(self.care + 1)
        if self.care == Care.CENTRAL and not self.sound:  # then it is the width that is wrong
            self.care = Care.COARSE
        self.trusting = False
        self._probe(*near.here)
