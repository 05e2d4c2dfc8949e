"""One descent from one start. Each iteration measures slopes, plans a step, and takes it."""

from collections import deque
from copy import copy
from enum import Enum, IntEnum, auto
from typing import NamedTuple

import numpy as np

from pymoo_sns.search.adaptive.parts.descent.approximation import Approximation, Point, violation
from pymoo_sns.search.adaptive.parts.descent.neighbours import neighbours, promising
from pymoo_sns.search.adaptive.parts.descent.chart import Chart
from pymoo_sns.search.adaptive.parts.descent.line import Line
from pymoo_sns.search.adaptive.parts.descent.settings import DescentSettings
from pymoo_sns.search.adaptive.parts.descent.stencil import Stencil
from pymoo_sns.search.adaptive.shared.bending import hugs_walls
from pymoo_sns.search.adaptive.shared.part import Evaluated, Part, numbered
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.outcomes import outputs_of
from pymoo_sns.search.space import Space


class Care(IntEnum):
    """How differences are taken. Each step that fails moves on to the next."""

    FORWARD = 0
    CENTRAL = 1
    COARSE = 2


class Choice(Enum):
    """A batch of points to choose among."""

    START = auto()
    NEIGHBOUR = auto()


class Probe(NamedTuple):
    """A batch for the slopes at `place`. If its `outputs` are not known, it heads the batch."""

    place: Array
    outputs: Array | None
    stencil: Stencil


class Descent(Part):
    """Descends from the best of `starts`, shape (n, D). Several starts cost a batch.

    While steps gain what they promise, a step and its slopes share one batch. Otherwise a search
    along the step comes between. If `loose`, integers with many levels move too at first.

    Attributes:
        record: The best key known; a descent that settles far behind it ends early.
        task: What the batch under way is for.
        base: Where it has converged best; `untried` are discrete neighbours of that place.
        near: What it knows of the problem where it stands.
        units: Each output's steepest slope at the start. Outputs are divided by them.
        sound: Searches that have borne out the slopes; `unsound` counts the others.
        trusting: Whether the next step is taken without a search.
        missed: Whether the last step that was taken unseen was a loss.
    """

    def __init__(
        self,
        space: Space,
        starts: Array,
        record: complex,
        settings: DescentSettings,
        *,
        constrained: bool,
        loose: bool = False,
        known: Array | None = None,
    ) -> None:
        self.space, self.cells = space, space.cells()
        self.record, self.settings = record, settings
        self.constrained, self.loose, self.known = constrained, loose, known
        self.sound = self.unsound = 0
        self.task: Probe | Line | Choice = Choice.START
        self.units = np.ones(1)
        self.base: Approximation | None = None
        self.untried: list[Array] = []
        self.batch: Array = starts
        self.proposed = False
        self.told: tuple[Evaluated, Array] | None = None  # results, and their rows in the batch
        self._begin(starts[0])
        if len(starts) > 1:
            self.task, self.batch = Choice.START, starts

    def _begin(self, start: Array) -> None:
        settings = self.settings
        bent = bool(settings.bent) and not self.constrained and hugs_walls(start[self.cells == 0])
        self.chart = Chart(start, self.cells, settings.loose_cell * self.loose, bent)
        self.near: Approximation | None = None
        self.care, self.trusting, self.missed = Care.FORWARD, False, False
        self.gains: deque[float] = deque(maxlen=settings.window)
        self._probe(self.chart.places(start[None])[0])

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        if self.proposed:
            with np.errstate(all="ignore"):  # what overflows counts as a failed evaluation
                self._advance(rng)
        self.proposed, self.told = True, None
        return numbered(self.batch[:0] if self.finished else self.batch)

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        self.told = results, notes[:, 0].astype(np.intp)

    def is_ahead(self) -> bool:
        if self.near is None:
            return False
        merit = float(self.near.merit(self.near.here.outputs)) - self.near.promise / 2
        return self.record.real > 0 or merit * float(self.units[0]) < self.record.imag

    def _advance(self, rng: Rng) -> None:
        """Digest the batch, and make the next one or finish."""
        if self.told is None:
            self.finished = True
            return
        results, rows = self.told
        if self.task is Choice.START:
            self._begin(results.U[results.keys.argmin()])
        elif self.task is Choice.NEIGHBOUR:
            self._after_neighbours(self._answers(results, rows)[1])
        elif isinstance(self.task, Line):
            self._after_line(self.task, *self._answers(results, rows))
        else:
            self._after_probe(self.task, *self._answers(results, rows))
        if self.finished and self.near and len(self.space.discrete) and not self.baffled:
            self._look_around(rng, self.near)

    def _answers(self, results: Evaluated, rows: Array) -> tuple[Array, Array]:
        """The places and outputs of the batch. Outputs are NaN where unusable or not told."""
        if self.constrained:
            told, usable = (
                outputs_of(results.outcomes, self.settings.band),
                results.keys.real < np.inf,
            )
        else:  # a violation that no constraint explains has no slope, so it must act as a wall
            told, usable = results.outcomes.F, results.keys.real == 0
        U, outputs = results.U, told
        if len(rows) < len(self.batch) or not usable.all():
            U, outputs = self.batch.copy(), np.full((len(self.batch), told.shape[1]), np.nan)
            U[rows], outputs[rows[usable]] = results.U, told[usable]
        return self.chart.places(U), outputs / self.units

    # Slopes

    def _probe(self, place: Array, outputs: Array | None = None) -> None:
        settings, chart = self.settings, self.chart
        central = self.care > Care.FORWARD or (self.near is None and not self.constrained)
        if self.care == Care.COARSE:
            spacing = np.full(len(place), settings.coarse)
        elif self.near is not None:
            spacing = self.near.spacing(settings.central if central else 1.0)
        else:
            widest = settings.first_central if central else settings.first_spacing
            spacing = np.clip(np.minimum(place, 1 - place) / 100, settings.first_spacing, widest)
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
        point = Point(place, outputs)
        if near is None:
            if not np.isfinite(outputs).all():
                self.finished = True
                return
            near = self.near = self._first_approximation(point, slopes, bends)
        elif probe.place is near.here.place:  # the same place, with more care
            near.slopes = slopes
            if self.constrained or not self.sound:
                near.forget_curvature(None if self.constrained else bends)
        else:
            self._judge(near, point, slopes, unseen=probe.outputs is None)
        self._plan(near)

    def _first_approximation(
        self, point: Point, slopes: Array, bends: Array | None
    ) -> Approximation:
        if self.base is not None:  # a neighbour is curved much as the base is
            near = Approximation(self.chart, point, slopes, None, self.settings)
            if self.base.chart.bent == self.chart.bent:
                near.curvature = copy(self.base.curvature)
            self.trusting = True
            return near
        steepest, sizes = np.abs(slopes).max(axis=0), np.abs(point.outputs)
        units = np.where(steepest > 0, steepest, np.where(sizes > 0, sizes, 1.0))
        self.units, here = self.units * units, Point(point.place, point.outputs / units)
        bends = None if bends is None else bends / units
        return Approximation(self.chart, here, slopes / units, bends, self.settings)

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
        if not near.plan() or not near.slopes.any():
            self._stumble(near)
        elif near.has_converged() or self._is_idle(near):
            self._end(near)
        elif self.trusting:
            self._probe(self.chart.clip(near.here.place + near.step))
        else:
            self._search(Line(near))

    def _is_idle(self, near: Approximation) -> bool:
        """Whether its gains are nothing beside what is left to gain."""
        settings, chart = self.settings, self.chart
        if chart.loose and self.gains:
            levels = np.abs(near.step) / np.where(chart.cells > 0, chart.cells, chart.cells.max())
            if self.missed or levels.max() < settings.loose_until:
                return True
        if self.constrained and self.gains and near.is_cornered():
            return True
        if self.known is not None and self.gains and not chart.loose and self._retraces(near, self.known):
            return True
        if len(self.gains) < settings.window:
            return False
        lately, merit = sum(self.gains) + near.promise, float(near.merit(near.here.outputs))
        lag = 0.0 if self.record.real else merit - self.record.imag / self.units[0]
        penalty = 0.0 if near.is_feasible() else merit - near.here.outputs[0]
        return bool(lately < max(settings.hopeless * lag, settings.crawl * penalty))

    def _retraces(self, near: Approximation, known: Array) -> bool:
        """Whether it is about to arrive where another descent has ended."""
        chart, (place, outputs) = self.chart, near.here
        apart = np.abs(chart.places(known[None])[0] - place - near.step).max()
        if apart > self.settings.retrace or (np.abs(chart.start - known) > self.cells / 4)[self.cells > 0].any():
            return False
        return not self.is_ahead()

    def _search(self, line: Line) -> None:
        self.task, self.batch = line, self.chart.points(self.chart.snap(line.places))

    def _after_line(self, line: Line, places: Array, outputs: Array) -> None:
        settings, near = self.settings, line.near
        line.take(places, outputs)
        if line.go_on():
            return self._search(line)
        self.sound += line.is_sound()
        self.unsound += not line.is_sound()
        if line.is_futile() or (self.unsound >= settings.doubts and not self.sound):
            return self._stumble(near)
        bottom = None if self.constrained or self.missed else line.bottom()
        low, high = settings.trusted_length
        few = self.constrained or len(near.step) <= settings.trusted_size
        self.trusting = few and low < (bottom or line.length) < high
        if bottom is None:
            return self._probe(*line.leader)
        return self._probe(line.at(bottom))

    def _stumble(self, near: Approximation) -> None:
        """No step gained: take the slopes again with more care, or give up."""
        fine = self.sound > self.settings.coarse_within
        if self.chart.loose or self.care >= (Care.CENTRAL if fine else Care.COARSE):
            return self._end(near)
        already_central = not self.gains and not self.constrained
        self.care = Care.COARSE if already_central else Care(self.care + 1)
        self.trusting = False
        return self._probe(*near.here)

    def _end(self, near: Approximation) -> None:
        """Finish; or, if integers were moving, round them and descend in the rest."""
        if not self.chart.loose:
            self.finished, self.baffled = True, self.unsound + self.care > 1 + 3 * self.sound
            return
        self.loose = False
        self._begin(self.chart.points(self.chart.snap(near.here.place[None]))[0])

    # Discrete neighbours

    def _look_around(self, rng: Rng, near: Approximation) -> None:
        """Go on from a place that it has converged to, or from another neighbour of a better one."""
        base, negligible = self.base, self.settings.negligible
        standing = lambda n: (violation(n.here.outputs - negligible), n.here.outputs[0] + negligible * (n is near))
        if self.settings.neighbours and (base is None or standing(near) < standing(base)):
            point = near.chart.points(near.here.place[None])[0]
            self.base, self.task, self.finished = near, Choice.NEIGHBOUR, False
            self.batch = neighbours(rng, self.space, point, self.settings.neighbours)
        elif self.untried:
            self.finished = False
            self._begin(self.untried.pop(0))

    def _after_neighbours(self, outputs: Array) -> None:
        rows = promising(self.base, outputs)[: self.settings.neighbours_tried]
        self.untried, self.near = list(self.batch[rows]), None
        if self.untried:
            self._begin(self.untried.pop(0))
        else:
            self.finished = True
