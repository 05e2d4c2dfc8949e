"""The Descent: choose a start, slide down from it, and then try the discrete neighbours."""

from enum import Enum, auto

import numpy as np

from pymoo_sns.search.adaptive.parts.descent.approximation import Approximation
from pymoo_sns.search.adaptive.parts.descent.chart import Chart
from pymoo_sns.search.adaptive.parts.descent.neighbours import neighbours, promising
from pymoo_sns.search.adaptive.parts.descent.settings import DescentSettings
from pymoo_sns.search.adaptive.parts.descent.slide import Slide
from pymoo_sns.search.adaptive.shared.bending import hugs_walls
from pymoo_sns.search.adaptive.shared.part import Evaluated, Part, numbered
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.outcomes import outputs_of
from pymoo_sns.search.space import Space


class Task(Enum):
    """What a batch is for."""

    STARTS = auto()
    SLIDE = auto()
    NEIGHBOURS = auto()


class Descent(Part):
    """Descends from the first of `starts`, shape (n, D), or from the best if several beat it.

    Args:
        record: The best key known; a slide that settles far behind it ends early.
        known: Where an earlier descent has ended with that key, so that it is not found twice.
        loose: Whether integers with many levels move too at first, as if they were real.

    Attributes:
        base: The slide that has ended best; `untried` are promising neighbours of its end.
    """

    def __init__(
        self,
        space: Space,
        starts: Array,
        record: complex,
        settings: DescentSettings,
        *,
        constrained: bool,
        known: Array | None = None,
        loose: bool = False,
    ) -> None:
        self.space, self.cells, self.settings = space, space.cells(), settings
        self.record, self.known = record, known
        self.constrained, self.loose = constrained, loose
        self.base: Slide | None = None
        self.untried: list[Array] = []
        self.proposed = False
        self.told: tuple[Evaluated, Array] | None = None  # results, and their rows in the batch
        self._slide_from(starts[0])
        if len(starts) > 1:
            self.task, self.batch = Task.STARTS, starts

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        if self.told is not None:
            with np.errstate(all="ignore"):  # what overflows counts as a failed evaluation
                self._advance(rng, *self.told)
        elif self.proposed:  # the batch could not be evaluated
            self.finished = True
        self.proposed, self.told = True, None
        return numbered(self.batch[:0] if self.finished else self.batch)

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        self.told = results, notes[:, 0].astype(np.intp)

    def is_ahead(self) -> bool:
        near = self.slide.near
        if near is None:
            return self.base is not None
        return self.record.real > 0 or self._lag(near) < near.promise / 2

    def _lag(self, near: Approximation) -> float:
        """How far it is behind the record's value, in the slide's units."""
        return float(near.merit(near.here.outputs)) - self.record.imag / float(self.slide.units[0])

    def _advance(self, rng: Rng, results: Evaluated, rows: Array) -> None:
        if self.task is Task.STARTS:
            rivals = np.count_nonzero(results.keys < results.keys[0])
            row = results.keys.argmin() if rivals >= self.settings.rivals else 0
            return self._slide_from(results.U[row])
        U, outputs = self._answers(results, rows)
        slide = self.slide
        if self.task is Task.NEIGHBOURS and slide.near is not None:
            best = promising(slide.near, outputs / slide.units)[: self.settings.neighbours_tried]
            self.untried = list(U[best])
            return self._try_a_neighbour()
        slide.take(U, outputs)
        self.batch = slide.batch
        if slide.near is None:
            self.baffled = self.base is None
            return self._try_a_neighbour()
        if slide.finished or self._is_in_vain(slide.near):
            self._after_slide(rng, slide.near)
        elif slide.chart.bent:
            self._unbend_if_clear(slide.near)

    def _answers(self, results: Evaluated, rows: Array) -> tuple[Array, Array]:
        """The points and outputs of the batch. Outputs are NaN where unusable or not told."""
        violations = results.keys.real
        if self.constrained:
            told, usable = outputs_of(results.outcomes, self.settings.band), violations < np.inf
        else:  # a violation that no constraint explains has no slope, so it must act as a wall
            told, usable = results.outcomes.F, violations == 0
        if len(rows) == len(self.batch) and usable.all():
            return results.U, told
        U, outputs = self.batch.copy(), np.full((len(self.batch), told.shape[1]), np.nan)
        U[rows], outputs[rows[usable]] = results.U, told[usable]
        return U, outputs

    def _slide_from(self, start: Array) -> None:
        settings = self.settings
        bent = bool(settings.bent) and not self.constrained and hugs_walls(start[self.cells == 0])
        chart = Chart(start, self.cells, settings.loose_cell * self.loose, bent)
        self.slide = Slide(chart, self.constrained, settings, self.base)
        self.task, self.batch = Task.SLIDE, self.slide.batch

    def _unbend_if_clear(self, near: Approximation) -> None:
        """Away from the walls, logarithms would only put a curve into a straight valley."""
        point = near.chart.points(near.here.place[None])[0]
        if not hugs_walls(point[self.cells == 0], self.settings.unbend):
            self._slide_from(point)

    def _is_in_vain(self, near: Approximation) -> bool:
        """Whether it is settling far behind the record, or on the very point that holds it."""
        if self.record.real or not self.slide.gains:
            return False
        if self.slide.pace(near) < self.settings.hopeless * self._lag(near):
            return True
        if self.known is None or near.chart.loose or self.is_ahead():
            return False
        return near.chart.distance(near.here.place + near.step, self.known) < self.settings.retrace

    def _after_slide(self, rng: Rng, near: Approximation) -> None:
        end, base = near.chart.points(near.chart.snap(near.here.place[None]))[0], self.base
        if near.chart.loose:  # round the integers, and let the real variables adjust
            self.loose = False
            return self._slide_from(end)
        self.baffled = base is None and self.slide.is_baffled()
        gained = base is None or base.near is None or near.beats(base.near)
        if (
            self.baffled
            or not gained
            or not (len(self.space.discrete) and self.settings.neighbours)
        ):
            return self._try_a_neighbour()
        self.base, self.task = self.slide, Task.NEIGHBOURS
        self.batch = neighbours(rng, self.space, end, self.settings.neighbours)

    def _try_a_neighbour(self) -> None:
        if self.untried:
            self._slide_from(self.untried.pop(0))
        else:
            self.finished = True
