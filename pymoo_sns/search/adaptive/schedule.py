"""The schedule: which part searches when, and for how long. This page is the whole method.

A round goes down one of the tables. Each stage starts a part by one of its `openings`, and gives
it evaluations until it has nothing more to give or the stage's allowance is spent.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from pymoo_sns.search.adaptive.openings import (
    DESCENTS,
    average,
    descend,
    descend_afresh,
    finish,
    front,
    hop,
    model,
    network,
    polish,
    refine,
    repeat,
    restart,
    second_survey,
    shuffle,
    shuffle_afresh,
    survey,
)
from pymoo_sns.search.adaptive.shared.bending import hugs_walls
from pymoo_sns.search.adaptive.shared.part import Part
from pymoo_sns.search.adaptive.situation import Situation
from pymoo_sns.search.arrays import Rng

Opening = Callable[[Situation, Rng], Part | None]
MOST_LEFT = 0.2


def always(s: Situation) -> bool:
    return True


def constrained(s: Situation) -> bool:
    return s.constrained


def without_equalities(s: Situation) -> bool:
    return not s.equalities


def large(s: Situation) -> bool:
    return s.n_real > 50


def unconstrained(s: Situation) -> bool:
    return not s.constrained


def near_walls(s: Situation) -> bool:
    return not s.constrained and hugs_walls(s.best)


def descents_lead(s: Situation) -> bool:
    return s.finder in DESCENTS


class Stage(NamedTuple):
    """The allowance is the larger of `share` and `per_variable`, and ends by `until`.

    Attributes:
        openings: With several, the one that has cost least for its gains goes next.
        share: Of the round.
        per_variable: Evaluations for each variable.
        until: The share of the round that it may not pass.
        leave: Evaluations for each variable that it must leave, up to a fifth of the round.
        again: Whether a part that ends is followed by another.
        overtime: Evaluations for each variable up to which a part that is ahead is not cut.
        patience: Evaluations for each variable with no win, after which no part follows.
        when: Otherwise the stage is passed over.
    """

    openings: tuple[Opening, ...]
    share: float = 0.0
    per_variable: float = 0.0
    until: float = 1.0
    leave: float = 0.0
    again: bool = False
    overtime: float = 0.0
    patience: float = math.inf
    when: Callable[[Situation], bool] = always

    def end(self, s: Situation) -> float:
        """When it must end, as a share of the round, if it begins now."""
        now, variables = s.rounds.progress(), s.dim / s.rounds.length()
        if not self.when(s):
            return now
        allowance = max(self.share, self.per_variable * variables)
        return min(now + allowance, self.until, 1 - min(self.leave * variables, MOST_LEFT))


BASINS = (descend_afresh, hop)

CHEAP = (
    Stage((refine,), per_variable=200),
    Stage((descend,), per_variable=500, when=large),
    Stage((descend,), per_variable=80, overtime=160),
    Stage(BASINS, per_variable=250, until=0.9, again=True, overtime=100, when=constrained),
    Stage(BASINS, share=0.02, per_variable=30, until=0.6, again=True, overtime=60),
    Stage((shuffle,), share=0.4),
    Stage((survey,), share=0.2, per_variable=400, leave=30),
    Stage((shuffle,), share=0.1),
    Stage((polish,), per_variable=30, overtime=100),
    Stage(
        BASINS, share=0.3, until=0.95, again=True, overtime=100, patience=150, when=descents_lead
    ),
    Stage(BASINS, share=1, until=0.95, again=True, overtime=100, when=near_walls),
    Stage((network,), share=1, until=0.98, leave=60),
    Stage((shuffle,), share=0.1),
    Stage((polish,), per_variable=20, overtime=60),
    Stage((finish,), share=1, leave=15),
    Stage((second_survey,), share=0.4, until=0.95),
    Stage((restart, *BASINS, shuffle, shuffle_afresh), share=1, leave=50, again=True),
    Stage((polish,), share=1),
    Stage((finish, restart), share=1, again=True),
)

DEAR = (
    Stage((refine,), share=0.5, overtime=150),
    Stage((model,), per_variable=10, until=0.5, when=unconstrained),
    Stage((descend,), per_variable=40, overtime=80),
    Stage(BASINS, share=1, until=0.95, again=True, overtime=150, when=constrained),
    Stage(BASINS, share=1, again=True, when=near_walls),
    Stage(BASINS, per_variable=0, again=True, overtime=50),
    Stage((model,), share=1, leave=20),
    Stage((polish,), share=1),
    Stage((model, restart), share=1, again=True),
)

NOISY = (
    Stage((average,), share=1, until=0.97, leave=8, again=True),
    Stage((repeat,), share=1),
)

SEVERAL = (Stage((front,), share=1, again=True),)

SEVERAL_DEAR = (
    Stage((model,), share=1, when=without_equalities),
    Stage((model,), share=0.25),
    Stage((front,), share=1),
)


def stages(s: Situation) -> tuple[Stage, ...]:
    if s.options.n_objectives > 1:
        return SEVERAL_DEAR if s.dear else SEVERAL
    if s.options.noisy:
        return NOISY
    return DEAR if s.dear else CHEAP
