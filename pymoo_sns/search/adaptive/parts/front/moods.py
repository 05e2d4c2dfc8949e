"""Three ways to make a candidate from a member of a front.

Imitation takes the social step in all variables, so it does not depend on the axes. Conversation
takes some variables over from another member. Innovation jumps in one variable.
"""

import numpy as np

from pymoo_sns.search.adaptive.parts.front.settings import FrontSettings
from pymoo_sns.search.adaptive.parts.front.thinning import squared_distances
from pymoo_sns.search.adaptive.shared.moves import bounced, social_step
from pymoo_sns.search.arrays import Array, Rng, below, skipping

IMITATION, CONVERSATION, INNOVATION = MOODS = range(3)


def partners(rng: Rng, F: Array, parents: Array, local: Array, friends: int) -> Array:
    """For each parent a leader and two different members: of its nearest `friends` where `local`.

    Distances are in the ranks of the objectives, which no outlier upsets. Of two members the
    leader is the earlier one, as they come best first.
    """
    if len(F) == 1:
        return np.array([parents] * 3)
    circles = np.where(local, min(friends, len(F) - 1), len(F) - 1)
    picks = (rng.random((4, len(parents))) * circles).astype(np.intp)
    picks[3] = (picks[2] + 1 + below(rng, circles - 1, len(parents))) % circles
    members, places = skipping(picks, parents), F.argsort(axis=0).argsort(axis=0)
    nearest = squared_distances(places[parents[local]], places).argsort(axis=1)
    members[:, local] = nearest[np.arange(len(nearest)), picks[:, local] + 1]
    members[1] = np.minimum(members[0], members[1])
    return members[1:]


def jumps(rng: Rng, start: Array, differences: Array, s: FrontSettings) -> Array:
    """Steps of one coordinate each: a difference of members, or else of random length."""
    n, (shortest, longest) = len(start), s.jumps
    blind = longest * (shortest / longest) ** (rng.random(n) ** 2) * rng.standard_normal(n)
    steps = np.where((rng.random(n) < s.informed) & (differences != 0), differences, blind)
    return np.where((start + steps).clip(0, 1) == start, -steps, steps)  # not into a wall


def candidates(
    rng: Rng, U: Array, F: Array, parents: Array, moods: Array, owner: Array, s: FrontSettings
) -> Array:
    """A candidate in the unit box for each of `parents`, in the given mood.

    `U` and `F` are the members' points and objectives, and `owner` numbers each coordinate's
    variable, so that a category is taken over whole.
    """
    n, imitates, converses = len(parents), moods == IMITATION, moods == CONVERSATION
    local = imitates & (rng.random(n) < s.among_friends)
    x, (leader, a, b) = U[parents], U[partners(rng, F, parents, local, s.friends)]

    social = social_step(x, x + s.pull * (leader - x), a, b, rng.uniform(*s.factors, (n, 1)))
    borrowed = rng.random((n, owner[-1] + 1)) < s.borrowed * converses[:, None]
    new = np.where(borrowed[:, owner], leader, x + social * imitates[:, None])

    jumping = (new == x).all(axis=1) | (converses & (rng.random(n) < s.afterthought))
    rows = jumping.nonzero()[0]
    cells = rows, below(rng, len(owner), len(rows))
    new[cells] += jumps(rng, new[cells], a[cells] - b[cells], s)
    return np.where(rng.random((n, 1)) < s.onto_wall, new.clip(0, 1), bounced(new, x))
