"""AdaptiveSNS as its host sees it: first points, then the schedule's batches, and members."""

import math

import numpy as np

from pymoo_sns.search.adaptive.conductor import Conductor
from pymoo_sns.search.adaptive.lens import Lens, vast_coordinates
from pymoo_sns.search.adaptive.openings import FEWEST, new_model
from pymoo_sns.search.adaptive.parts.front.population import Front, usual_size
from pymoo_sns.search.adaptive.parts.front.record import Record
from pymoo_sns.search.adaptive.parts.front.settings import MOST_OBJECTIVES
from pymoo_sns.search.adaptive.settings import AdaptiveOptions
from pymoo_sns.search.adaptive.shared.gaussian import rates
from pymoo_sns.search.adaptive.shared.part import NOTES, Estimate, Evaluated, Part, in_fours, joined
from pymoo_sns.search.adaptive.situation import Find, Situation
from pymoo_sns.search.adaptive.violations import rescaled, usual_sizes
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.base import NO_MEMBER, Search
from pymoo_sns.search.outcomes import Answer, Outcomes
from pymoo_sns.search.ranking import UNUSABLE

DESCENT_BYTES = 160  # for each pair of variables: its curvature, and copies of a central batch
FIRST_POINTS = (4, 1.5)  # so many, and so many more for each variable
MOST_FIRST_POINTS, MOST_FIRST_SHARE = 40, 0.2  # the second is of the budget
MOST_GENERATIONS = 500  # in a known budget; stop rules that count idle ones need them long
CONFIRMATIONS = 4  # populations that must end at the best value before it has converged


class AdaptiveSearch(Search[AdaptiveOptions]):
    """Ticket: (row in the batch,). A part sees a batch once, however it was told.

    The members are those of the part in charge. If it has none, they are the best of each of the
    latest batches.

    Attributes:
        first: The results that came before the first batch of the schedule.
        sizes: The usual size of each constraint among those.
        notes: The part's notes on the batch under way; `told` has its results, and their rows.
        generation: The fewest evaluations in a generation.
        record: With several objectives, where the answer comes from.
    """

    Options = AdaptiveOptions
    wants_outcomes = True
    most_objectives = MOST_OBJECTIVES
    state_version = 8

    @classmethod
    def min_size(cls, options: AdaptiveOptions) -> int:
        return FEWEST

    @classmethod
    def default_size(cls, options: AdaptiveOptions, n_var: int, budget: float) -> int:
        if options.n_objectives > 1:
            members = usual_size(options.n_objectives, budget, options.settings.front)
            return in_fours(min(members, MOST_FIRST_SHARE * budget))
        base, per_variable = FIRST_POINTS
        return in_fours(
            min(base + per_variable * n_var, MOST_FIRST_POINTS, MOST_FIRST_SHARE * budget)
        )

    @classmethod
    def extra_bytes(cls, options: AdaptiveOptions, size: int, dim: int) -> int:
        return DESCENT_BYTES * min(dim, options.settings.openings.most_real) ** 2

    def _prepare(self) -> None:
        self.situation = Situation(self.space, self.options, self.horizon)
        self.conductor: Conductor | None = None
        self.first: list[Evaluated] = []
        self.sizes = np.empty(0)
        self.notes = np.empty((0, NOTES))
        self.told: list[tuple[Evaluated, Array]] = []
        self.oldest = 0  # member
        self.record: Record | None = None
        if self.options.n_objectives > 1:
            self.record = Record(self.options.front_size, self.options.settings.front)
        paced = self.horizon < math.inf and not self.options.pop_size
        self.generation = max(self.size, self.horizon // MOST_GENERATIONS if paced else 0)

    def expect(self, start: Array | None, timed: bool) -> None:
        """Learn the coordinates of the user's start point, and whether a clock sets the budget."""
        s = self.situation
        s.timed = timed
        if start is not None:
            if len(vast_coordinates(self.space, start)):
                s.space = Lens(self.space, start)
            s.given = s.space.unit(start[None])[0]

    def resume(
        self, rng: Rng, X: Array, keys: Array, ids: Array, outcomes: Outcomes, spent: int
    ) -> None:
        super().resume(rng, X, keys, ids, outcomes, spent)
        self.situation.rounds.start = spent

    def converged(self) -> bool:
        return self.situation.confirmations >= CONFIRMATIONS and self.situation.rounds.last

    def answer(self) -> Answer | None:
        if self.record:
            return Answer(self.record.front())
        estimates = self._estimates()
        return Answer(np.array([estimates[0].id]), estimates[0].means) if estimates else None

    def held_ids(self) -> Array:
        part = self.situation.front or self._part()
        held = [results.ids for results in (*self.first, *(batch for batch, _ in self.told))]
        held += [self.record.ids] if self.record else []
        held += [part.members.ids] if part and part.members else []
        return np.concatenate([*held, np.array([e.id for e in self._estimates()], dtype=np.int64)])

    def _part(self) -> Part | None:
        """The part in charge."""
        return self.conductor.turn.part if self.conductor and self.conductor.turn else None

    def _estimates(self) -> list[Estimate]:
        """Under noise, the recommended points, with the one to report first."""
        part = self._part()
        return self.situation.ranked_estimates(part.estimate if part else None)

    def _batch(self, rng: Rng) -> tuple[Array, Array]:
        self._hand_over(rng)
        self.situation.foresee(self.spent, self.horizon)
        self.conductor = self.conductor or self._begin(rng)
        U, self.notes = self.conductor.propose(rng)
        self.turn += len(U)
        if self.turn >= max(self.generation, self.size):
            self.turn = 0
        return self.situation.space.from_unit(U), np.arange(len(U))[:, None]

    def _begin(self, rng: Rng) -> Conductor:
        """Take stock of the first results."""
        s, first, self.first = self.situation, joined(self.first), []
        self.sizes = usual_sizes(first.outcomes)
        first, s.constrained = rescaled(first, self.sizes), len(self.sizes) > 0
        s.equalities = first.outcomes.H.size > 0
        s.note(Find.best_of(first))
        usable = max(np.count_nonzero(first.keys != UNUSABLE), 1)
        better = first.U[first.keys.argsort()[: min(len(first.U) // 2, usable)]]
        s.centre = np.average(better, 0, rates(len(first.U), s.dim, True).weights[: len(better)])
        if self.record:
            s.front = Front(s.space, first, self.size, s.settings.front)
        if s.dear or (s.timed and self.options.surrogate is None):
            s.listener = new_model(s)
            s.listener.overhear(rng, first)
            s.foresee(self.spent, self.horizon)
        s.rounds.begin(s.rounds.start)
        return Conductor(s)

    def observe_whole(
        self, rng: Rng, X: Array, keys: Array, tickets: Array | None, outcomes: Outcomes
    ) -> None:
        ids = np.arange(self.spent, self.spent + len(X))
        self.spent += len(X)
        results = Evaluated(self.situation.space.unit(X), keys, ids, outcomes)
        if self.record:
            self.record.add(results)
        if self.conductor is None:
            self.first.append(results)
            return self._admit(rng, X, keys, ids)
        results = rescaled(results, self.sizes)
        if tickets is None or tickets[0, 0] == NO_MEMBER:
            self.conductor.hear(rng, results, ours=False)
            return self._admit(rng, X, keys, ids)
        self.conductor.hear(rng, results, ours=True)
        self.told.append((results, tickets[:, 0]))
        if sum(len(rows) for _, rows in self.told) == len(self.notes):
            self._hand_over(rng)

    def _hand_over(self, rng: Rng) -> None:
        """Show the part what has been told of its batch, and bring the members up to date."""
        told, self.told, part = self.told, [], self._part()
        if not told or part is None:
            return
        results, rows = told[0]
        if len(told) > 1:
            rows = np.concatenate([rows for _, rows in told])
            results, rows = joined([results for results, _ in told], rows.argsort()), np.sort(rows)
        part.observe(rng, results, self.notes[rows])
        members, from_unit = (self.situation.front or part).members, self.situation.space.from_unit
        if members is None or len(members.ids) < FEWEST:
            row, self.oldest = results.keys.argmin(), (self.oldest + 1) % self.size
            self.X[self.oldest] = from_unit(results.U[row : row + 1])[0]
            self.keys[self.oldest], self.ids[self.oldest] = results.keys[row], results.ids[row]
        else:
            self.X, self.size = from_unit(members.U), len(members.ids)
            self.keys, self.ids = members.keys.copy(), members.ids.copy()
