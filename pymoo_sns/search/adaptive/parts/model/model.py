"""The Model: after some first points it scouts and focuses, each as much as it pays."""

from enum import IntEnum

import numpy as np

from pymoo_sns.search.adaptive.parts.model.focus import focus
from pymoo_sns.search.adaptive.shared.modelling.axes import Axes
from pymoo_sns.search.adaptive.shared.modelling.history import History
from pymoo_sns.search.adaptive.shared.modelling.lessons import Lessons
from pymoo_sns.search.adaptive.shared.modelling.scout import scout
from pymoo_sns.search.adaptive.shared.modelling.screen import REPEAT, Screen
from pymoo_sns.search.adaptive.shared.modelling.settings import ModelSettings
from pymoo_sns.search.adaptive.shared.modelling.start import first_point
from pymoo_sns.search.adaptive.shared.part import NOTES, Evaluated, Part
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.ranking import gains
from pymoo_sns.search.space import Space

FIRST_RATE, LEAST_RATE = 0.3, 0.01  # of real gains: what a move is trusted with, and always keeps


class Move(IntEnum):
    """How a candidate was made; its first note. Optuna's tickets store these numbers."""

    START = 0
    SCOUT = 1
    FOCUS = 2


class Model(Part):
    """Until it knows `n_first` results, its own or overheard, it proposes first points.

    Proposing changes nothing, and observing replaces attributes but alters none. So a shallow
    copy is an independent Model.

    Attributes:
        seen: How many results it has been shown.
        rates: For each move, the share of its latest results that were real gains.
    """

    def __init__(self, space: Space, n_first: int, settings: ModelSettings) -> None:
        self.axes, self.n_first, self.settings = Axes(space), n_first, settings
        self.history = History.empty(len(self.axes))
        self.lessons = Lessons(self.axes, self.history, settings)
        self.rates = dict.fromkeys(Move, FIRST_RATE)
        self.seen = self._lessons_due = 0

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        points = np.empty((self.settings.batch_size, len(self.axes)))
        notes = np.zeros((len(points), NOTES))
        for row in range(len(points)):
            points[row], notes[row, 0] = self._next_point(rng, pending=points[:row])
        return self.axes.unit(points), notes

    def propose_one(self, rng: Rng, pending: Array) -> tuple[Array, Array]:
        """A batch of one, beside the points under way, which are rows in the unit box."""
        notes = np.zeros((1, NOTES))
        point, notes[0, 0] = self._next_point(rng, self.axes.points(pending))
        return self.axes.unit(point[None]), notes

    def _next_point(self, rng: Rng, pending: Array) -> tuple[Array, Move]:
        s, history = self.settings, self.history
        if self.seen < self.n_first or history.failed.all():
            taken = np.vstack([history.points, pending])[-s.history :]
            reach = s.centre_reach if len(taken) == 1 else s.start_reach
            # When the middle has given nothing but failures, the rest of the box is tried too.
            reach = reach if self.seen < self.n_first else 1.0
            return first_point(rng, self.axes, taken, reach), Move.START

        screen = Screen(self.axes, history, self.lessons.conditions, pending)
        moving = history.present[history.best] & self.axes.graded
        moving[[condition.parent for condition in screen.conditions]] = False
        if self._next_move(rng, int(moving.sum())) == Move.FOCUS:
            point = focus(rng, screen, moving, s)
            if screen.verdict(point) != REPEAT:
                return point, Move.FOCUS
        return scout(rng, screen, self.lessons, s), Move.SCOUT

    def _next_move(self, rng: Rng, dim: int) -> Move:
        s = self.settings
        if not dim or (self._has_untried_choices() and rng.random() < s.curiosity):
            return Move.SCOUT
        if self.seen < self.n_first + s.focus_from * dim:
            return Move.SCOUT
        focusing, scouting = (self.rates[move] + LEAST_RATE for move in (Move.FOCUS, Move.SCOUT))
        focus_odds = min(max(focusing / (focusing + scouting), s.least_focus), s.most_focus)
        return Move.FOCUS if rng.random() < focus_odds else Move.SCOUT

    def _has_untried_choices(self) -> bool:
        """Whether one of the best point's categories has; only scouting would find them."""
        points, present, cell = self.history.points, self.history.present, self.axes.cell
        return any(
            len(np.unique(points[present[:, axis], axis])) < round(1 / cell[axis])
            for axis in np.flatnonzero(self.axes.unordered & present[self.history.best])
        )

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        moves, n_old = notes[:, 0], len(self.history)
        new = History.of(self.axes, results, broad=moves != Move.FOCUS)
        self.history += new
        if n_old >= self.n_first:
            self._credit(moves, *np.split(self.history.standings, [n_old]))
        self._count(len(new))

    def overhear(self, rng: Rng, results: Evaluated) -> None:
        if count := len(results.U):
            new = History.of(self.axes, results, broad=np.ones(count, dtype=bool))
            self.history += self.history.without_echoes(new, self.settings.echo)
            self._count(count)

    def _credit(self, moves: Array, old: Array, new: Array) -> None:
        """Note which moves gained. A gain is real if it is not lost in the spread of the good."""
        s, best = self.settings, old.min()
        real = new < best
        if real.any():
            alike = np.sort(old if best.real else old[old.real == 0])  # gains in one unit
            good = alike[min(int(s.good * len(alike)), s.most_good * len(self.axes))]
            real &= gains(best, new) >= s.real_gain * gains(good, new)
        self.rates = dict(self.rates)
        for move, gained in zip(map(Move, moves), real, strict=True):
            self.rates[move] += s.memory * (gained - self.rates[move])

    def _count(self, n_new: int) -> None:
        """Keep the history short, and the lessons fresh."""
        s = self.settings
        self.seen += n_new
        if len(self.history) > s.history:
            self.history = self.history.thinned(s.history)
        if self.seen >= self._lessons_due:
            self.lessons = Lessons(self.axes, self.history, s)
            self._lessons_due = self.seen + int(s.relearn * len(self.history))
