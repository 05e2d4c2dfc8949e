"""What the schedule knows of a run: the problem's kind, the budget, and what has been found."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pymoo_sns.search.adaptive.parts.front.population import Front
from pymoo_sns.search.adaptive.rounds import Rounds
from pymoo_sns.search.adaptive.settings import AdaptiveOptions
from pymoo_sns.search.adaptive.shared.gaussian import Spread, round_shape
from pymoo_sns.search.adaptive.shared.part import Estimate, Evaluated, Part
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.ranking import UNUSABLE
from pymoo_sns.search.space import Space

Opening = Callable[["Situation", Rng], Part | None]  # starts a part, where that applies
DEAR, DEAR_PER_VARIABLE = 1000, 150  # budgets up to both of these are worth a model's time
WAVERING = 3  # a clock's forecast must be this many times over them to leave the model
FIRST_SPREAD = 0.01  # of the box, until a population has measured one
RIVALS = 3  # estimates that are kept
CLOSE = 1e-9  # points that are nearer, in shares of the box, count as the same
LEVEL = 1e-11  # values that differ by less, relatively, count as the same


def beats(new: complex, old: complex, by: float = 0.0) -> bool:
    """Whether one key is better than another; at equal violations, `by` that share of its value."""
    if new.real != old.real:
        return new.real < old.real
    return new.imag < old.imag and not math.isclose(new.imag, old.imag, rel_tol=by)


class Find(NamedTuple):
    point: Array
    key: complex

    @classmethod
    def best_of(cls, results: Evaluated) -> "Find":
        row = results.keys.argmin()
        return cls(results.U[row], results.keys.item(row))


class Situation:
    """Positions are in the unit box.

    Attributes:
        centre: Amid the better of the first points.
        given: The user's start point.
        best: The best point; `best_key` is its result.
        crowd_key: What a population must keep up with: a descent's record counts only once
            another population has run to its end. `spread` is the lie of the land there.
        finder: The opening whose part last won.
        settled: Openings whose parts have run to their end at the best value.
        confirmations: How many populations have done so.
        estimates: Under noise, the points that parts have recommended.
        listener: A part that overhears every result, so that it can have several turns.
        front: With several objectives, another such part, which has the members.
    """

    def __init__(self, space: Space, options: AdaptiveOptions, horizon: float) -> None:
        self.space, self.options, self.settings = space, options, options.settings
        self.dim, self.n_real = len(space.free), int(np.count_nonzero(space.real()))
        self.rounds = Rounds(self.dim, horizon, whole=options.noisy)
        self.constrained = self.equalities = self.timed = False
        self.dear = self.is_small(horizon) if options.surrogate is None else options.surrogate
        self.given: Array | None = None
        self.best, self.best_key = np.full(self.dim, 0.5), complex(UNUSABLE)
        self.centre, self.crowd_key = self.best, self.best_key
        self.spread = Spread(FIRST_SPREAD, round_shape(self.dim))
        self.finder: Opening | None = None
        self.settled: set[Opening] = set()
        self.confirmations = 0
        self.estimates: list[Estimate] = []
        self.listener: Part | None = None
        self.front: Front | None = None

    def is_small(self, budget: float) -> bool:
        most = min(DEAR, DEAR_PER_VARIABLE * len(self.space.low))
        return budget <= most and not self.options.noisy

    def foresee(self, spent: int, horizon: float) -> None:
        """Take the host's latest count and forecast."""
        self.rounds.foresee(spent, horizon)
        if self.options.surrogate is None and self.listener is not None:
            self.dear = self.is_small(horizon / WAVERING if self.dear else horizon)
            if not self.dear and spent > DEAR:
                self.listener = None

    def note(self, found: Find) -> None:
        """Keep a point if it is a record."""
        if not beats(found.key, self.best_key):
            return
        if not self._is_the_record(found):
            self.settled, self.confirmations = set(), 0
        self.best, self.best_key = found

    def _is_the_record(self, found: Find) -> bool:
        """Whether it has the record's value or its place, but for rounding."""
        if found.key.real != self.best_key.real:
            return False
        level = math.isclose(found.key.imag, self.best_key.imag, rel_tol=LEVEL)
        return level or bool(np.abs(found.point - self.best).max() < CLOSE)

    def ranked_estimates(self, newest: Estimate | None) -> list[Estimate]:
        """Best first. A final measurement comes before all that were made to choose by."""
        if newest is None:
            return self.estimates
        return [newest] if newest.final else sorted([newest, *self.estimates], key=_rank)

    def close(self, opening: Opening, part: Part, found: Find | None) -> None:
        """Keep what a part has learnt by the end of its turn, in which it `found` that point."""
        self.estimates = self.ranked_estimates(part.estimate)[:RIVALS]
        if found is None:
            return
        at_the_record, crowd = self._is_the_record(found), part.members is not None
        if at_the_record and part.finished:
            self.settled.add(opening)
        self.confirmations += at_the_record and crowd
        if crowd and (at_the_record or beats(found.key, self.crowd_key)):
            self.crowd_key = found.key
            if (spread := part.spread()) is not None:
                self.spread = Spread(min(max(spread.size, 1e-100), 1e100), spread.shape)
        if crowd and part.finished:  # it has had a fair try
            self.crowd_key = self.best_key


def _rank(estimate: Estimate) -> tuple[float, float]:
    key = estimate.key()
    return key.real, key.imag
