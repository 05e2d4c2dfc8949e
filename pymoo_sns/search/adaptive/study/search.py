"""The Model chooses a study's points. In a long study, a Descent now and then takes over."""

import copy
from dataclasses import dataclass, field

import numpy as np

from pymoo_sns.search.adaptive.parts.descent.descent import Descent
from pymoo_sns.search.adaptive.parts.descent.settings import DescentSettings
from pymoo_sns.search.adaptive.parts.model.model import Model, Move
from pymoo_sns.search.adaptive.shared.modelling.settings import ModelSettings
from pymoo_sns.search.adaptive.shared.modelling.start import FEWEST_POINTS, first_points
from pymoo_sns.search.adaptive.shared.part import Evaluated
from pymoo_sns.search.adaptive.study.relay import Relay
from pymoo_sns.search.adaptive.study.smoothness import SmoothnessTest
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.base import NO_MEMBER, Search
from pymoo_sns.search.outcomes import Outcomes, UnderWay
from pymoo_sns.search.ranking import UNUSABLE

DESCEND = 4  # on a ticket, beside the Model's moves; stored tickets may hold a 3
REAL_ONLY = DescentSettings(neighbours=0)  # the Model tries other levels and choices


@dataclass(frozen=True)
class StudySettings:
    model: ModelSettings = field(default_factory=ModelSettings)
    descent: DescentSettings = REAL_ONLY
    first_descent: float = 100  # results before it, and at least
    first_descent_each: int = 25  # so many for each variable
    most_real: int = 100  # variables
    pause: float = 1.5  # the factor on the number of results, from one descent to the next


def _is_whole(result: Evaluated) -> bool:
    """Whether its trial had every variable, and ran to its end."""
    return result.outcomes.present is None and result.outcomes.pruned_at is None


def _unusable_if_pruned(result: Evaluated) -> Evaluated:
    pruned = result.outcomes.pruned_at is not None
    return result._replace(keys=np.array([UNUSABLE])) if pruned else result


class StudySearch(Search[StudySettings]):
    """Ticket: (NO_MEMBER, move). `size` counts the first points; members are the best results.

    Attributes:
        start: The best result, unless slopes have been tried there.
        relay: The descent under way, or the test that comes before one.
        due: The number of results from which the next may start.
    """

    Options = StudySettings
    ticket_width = 2
    ticket_version = 2
    wants_outcomes = True

    @classmethod
    def min_size(cls, options: StudySettings) -> int:
        return FEWEST_POINTS

    @classmethod
    def default_size(cls, options: StudySettings, n_var: int, budget: float) -> int:
        return first_points(n_var, budget)

    def _prepare(self) -> None:
        s = self.options
        self.model = Model(self.space, self.size, s.model)
        self.start: Evaluated | None = None
        self.relay: Relay | None = None
        n_real = np.count_nonzero(self.space.real())
        due = max(s.first_descent, s.first_descent_each * len(self.space.low))
        self.due = due if 0 < n_real <= s.most_real else np.inf

    def propose_beside(self, rng: Rng, turn: int, under_way: UnderWay) -> tuple[Array, Array]:
        pending, U, move = self.space.unit(under_way.X), None, DESCEND
        # Unless it can see what every worker has, two might take the same point.
        if self.relay and under_way.present.all() and not under_way.hidden:
            U = self.relay.next_point(pending)
        if U is None:
            U, notes = self.model.propose_one(rng, pending)
            move = notes[0, 0]
        return self.space.clip(self.space.from_unit(U)), np.array([[NO_MEMBER, move]])

    def observe_whole(
        self, rng: Rng, X: Array, keys: Array, tickets: Array | None, outcomes: Outcomes
    ) -> None:
        """Takes one result at a time."""
        result = Evaluated(self.space.unit(X), keys, np.array([self.spent]), outcomes)
        move = None if tickets is None else tickets[0, 1]
        record = keys[0] < self.keys.min(initial=UNUSABLE)
        self.observe(rng, X, keys, None)
        if move in tuple(Move):
            self.model.observe(rng, result, np.array([[move]]))
        else:
            self.model.overhear(rng, result)

        if self.relay and move == DESCEND:
            self.start = None if record else self.start
            self._go_on(rng, self.relay.after(rng, _unusable_if_pruned(result)))
            return
        self.start = result if record else self.start
        if self.relay and record and move is None:  # the user knows a better place
            self.relay, self.due = None, self.spent
        elif self.relay:
            self._go_on(rng, self.relay.after_another(rng))
        elif self.start and self.spent >= self.due and _is_whole(self.start):
            start, self.start = self.start, None
            test = SmoothnessTest(start.U[0], self.space.real())
            self._go_on(rng, Relay.of(rng, self.space, test, start))

    def _go_on(self, rng: Rng, relay: Relay | None) -> None:
        """With this relay, or with the descent that it has found slopes for, or with none."""
        if relay and isinstance(relay.part, SmoothnessTest) and relay.part.passed:
            known, settings = relay.known, self.options.descent
            start, key, constrained = known.U[:1], known.keys.item(0), known.outcomes.G.size > 0
            descent = Descent(self.space, start, key, settings, constrained=constrained)
            relay = Relay.of(rng, self.space, descent, known)
        self.relay = relay if relay and not relay.finished else None
        self.due = self.spent * self.options.pause

    def copy(self) -> "StudySearch":
        twin = copy.copy(self)
        twin.X, twin.keys, twin.ids = self.X.copy(), self.keys.copy(), self.ids.copy()
        twin.model = copy.copy(self.model)
        return twin
