"""The Guide: each evaluation goes to the candidate that promises the front most."""

import numpy as np

from pymoo_sns.search.adaptive.parts.front.guided.outlook import FrontLessons, Outlook, Rays
from pymoo_sns.search.adaptive.parts.front.guided.sample import Sample
from pymoo_sns.search.adaptive.parts.front.guided.settings import GuideSettings
from pymoo_sns.search.adaptive.parts.front.moods import MOODS, candidates
from pymoo_sns.search.adaptive.shared.modelling.axes import Axes
from pymoo_sns.search.adaptive.shared.modelling.history import History
from pymoo_sns.search.adaptive.shared.modelling.scout import varied
from pymoo_sns.search.adaptive.shared.modelling.screen import Screen
from pymoo_sns.search.adaptive.shared.modelling.start import first_point
from pymoo_sns.search.adaptive.shared.part import NOTES, Evaluated, Part
from pymoo_sns.search.arrays import Array, Rng, below
from pymoo_sns.search.space import Space


class Guide(Part):
    """Until it knows `n_first` results, its own or overheard, it proposes first points.

    Proposing changes nothing, and observing replaces attributes but alters none. So a shallow
    copy is an independent Guide.
    """

    def __init__(self, space: Space, n_first: int, settings: GuideSettings) -> None:
        self.axes, self.n_first, self.settings = Axes(space), n_first, settings
        self.known = Sample(History.empty(len(self.axes)), np.empty((0, 0)))
        self.lessons = FrontLessons(self.axes, self.known, settings)
        self.seen = self._lessons_due = 0

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        n = self.settings.model.batch_size
        return self._next_points(rng, self.known.history.points[:0], n), np.zeros((n, NOTES))

    def propose_one(self, rng: Rng, pending: Array) -> Array:
        """A batch of one, beside the points under way, which are rows in the unit box."""
        return self._next_points(rng, self.axes.points(pending), 1)

    def _next_points(self, rng: Rng, points: Array, n: int) -> Array:
        s, history = self.settings, self.known.history
        can_model = self.seen >= self.n_first and history.measured.any()
        outlook = Outlook(self.known, self.lessons) if can_model else None
        for _ in range(n):
            if outlook:
                screen = Screen(self.axes, history, self.lessons.conditions, points)
                point = self._best_candidate(rng, outlook, screen)
            else:
                taken = np.vstack([history.points, points])[-s.model.history :]
                reach = s.start_reach if self.seen < self.n_first else 1.0
                point = first_point(rng, self.axes, taken, reach)
            points = np.vstack([points, point])
        return self.axes.unit(points[-n:])

    def _best_candidate(self, rng: Rng, outlook: Outlook, screen: Screen) -> Array:
        s, axes = self.settings, self.axes
        points = axes.valid(self._candidates(rng, outlook))
        if rng.random() < s.most_blind * min(self.seen / s.trusted, 1):
            return screen.best(points, np.zeros(len(points)))

        optimism, rays = s.most_optimism * rng.random(), None
        if len(outlook.front):  # points under way count as having kept their promise
            pending = outlook.hopes(screen.pending[-s.model.scout_points :], optimism)
            rays = Rays(rng, outlook.front, pending, s)
        promise = outlook.promise(screen.masked(points), rays, optimism)
        for reach in s.reaches[1:]:
            finalists = points[(-promise).argsort(kind="stable")[: s.finalists]]
            new = axes.valid(varied(rng, axes, finalists, s.grandchildren, np.array(reach)))
            points = np.vstack([points, new])
            promise = np.append(promise, outlook.promise(screen.masked(new), rays, optimism))
        return screen.best(points, promise)

    def _candidates(self, rng: Rng, outlook: Outlook) -> Array:
        s, axes, count = (
            self.settings,
            self.axes,
            np.clip(len(outlook.front), *self.settings.parents),
        )
        members, F = outlook.sample.history.points[:count], outlook.sample.F[:count]
        parents, moods = below(rng, len(members), s.bred), below(rng, len(MOODS), s.bred)
        bred = candidates(rng, members, F, parents, moods, np.arange(len(axes)), s.moods)
        children = varied(rng, axes, members, s.children, np.array(s.reaches[0]))
        return np.vstack([bred, children, rng.random((s.strangers, len(axes)))])

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        self.overhear(rng, results)

    def overhear(self, rng: Rng, results: Evaluated) -> None:
        s = self.settings
        self.known += Sample.of(self.axes, results)
        self.seen += len(results.U)
        if len(self.known) > s.model.history:
            kept = self.known.chosen(int(s.kept_share * s.model.history), s.best_share)
            self.known = self.known[np.sort(kept)]
        if self.seen >= self._lessons_due or not self.lessons.history.measured.any():
            self.lessons = FrontLessons(self.axes, self.known, s)
            self._lessons_due = self.seen + int(s.model.relearn * len(self.known))
