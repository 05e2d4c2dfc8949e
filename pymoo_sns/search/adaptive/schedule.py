"""The schedule: which part searches when, and for how long. This page is the whole method.

A round goes down one of the tables. Each stage starts a part by one of its openings, and gives it
evaluations until it has nothing more to give or the stage's allowance is spent. `Stage` explains
the columns. An opening that does not apply, such as a descent with no real variable, costs nothing.
"""

from functools import partial

from pymoo_sns.search.adaptive.openings import (
    average,
    descend,
    descend_afresh,
    front,
    hop,
    model,
    network,
    polish,
    refine,
    refine_roughly,
    repeat,
    restart,
    second_survey,
    shuffle,
    shuffle_afresh,
    survey,
    sweep,
)
from pymoo_sns.search.adaptive.situation import Situation
from pymoo_sns.search.adaptive.stage import (
    Stage,
    constrained,
    descents_lead,
    has_room,
    large,
    long_run,
    mixed,
    near_walls,
    unconstrained,
    unmixed,
    without_equalities,
)

# One descent after another, from new places and from beside the best point.
basins = partial(Stage, (descend_afresh, hop), again=True, overtime=100)
# Enough for a grid along each variable, and a closer look at its dips.
sweeping = partial(Stage, (sweep,), per_variable=120)

CHEAP = (
    # Slopes first: they solve a smooth problem, and give an early answer to any other.
    Stage((refine,), per_variable=200),
    Stage((refine_roughly,), share=0.25, per_variable=200, until=0.8),
    Stage((descend,), per_variable=500, when=large),
    Stage((descend,), per_variable=80, overtime=160),
    basins(per_variable=250, until=0.9, when=constrained),
    basins(share=0.03, until=0.035, overtime=50),
    sweeping(when=long_run),
    Stage((polish,), per_variable=20, when=long_run),
    Stage((shuffle,), share=0.4),
    # A large Gaussian sees the trend beneath ripples.
    Stage((survey,), share=0.17, per_variable=340, leave=30, when=unmixed),
    Stage((survey,), share=0.08, per_variable=80, leave=30, when=mixed),
    Stage((shuffle,), share=0.1),
    Stage((polish,), per_variable=30, overtime=100),
    # If it did no better than the descents, or the problem looks like a fit, they go on.
    basins(share=0.15, until=0.95, patience=200, when=descents_lead),
    basins(share=1, until=0.95, patience=400, when=near_walls),
    # A sweep takes on what is rugged but separable, and the network the rest.
    sweeping(until=0.6),
    Stage((polish,), per_variable=20),
    Stage((network,), share=1, until=0.98, leave=60),
    Stage((shuffle,), share=0.1),
    Stage((polish,), per_variable=20, overtime=60),
    # What is left goes to restarts, most of it to the kind that has paid.
    sweeping(leave=50),
    Stage((polish,), per_variable=20),
    Stage((second_survey,), share=0.6, until=0.95),
    Stage((restart, descend_afresh, hop, shuffle, shuffle_afresh), share=1, leave=50, again=True),
    Stage((polish,), share=1),
    Stage((restart,), share=1, again=True),
)

DEAR = (
    Stage((refine,), share=0.5, overtime=150),
    # The model finds a good basin in fewer evaluations, and a descent then gets down it faster.
    Stage((model,), share=0.16, per_variable=10, until=0.5, when=unconstrained),
    Stage((descend,), per_variable=40, overtime=80),
    basins(share=1, until=0.95, when=constrained),
    basins(share=1, when=near_walls),
    # A Gaussian sees a trend beneath ripples that mislead both of those.
    Stage((survey,), per_variable=60, until=0.8, when=has_room),
    Stage((model,), share=1, leave=20),
    Stage((polish,), share=1),
    Stage((model,), share=1),
    Stage((restart,), share=1, again=True),
)

NOISY = (
    Stage((average,), share=1, until=0.97, leave=8, exact=True, again=True),
    Stage((repeat,), share=1, exact=True),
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
