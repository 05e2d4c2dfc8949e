"""The tuned numbers for several objectives."""

from dataclasses import dataclass

MOST_OBJECTIVES = 8
MOST_FRONT = 2000  # points reported, and members; choosing among them holds a square matrix


@dataclass(frozen=True)
class FrontSettings:
    """Lengths are shares of the box's width. Triples are for the three moods, in their order."""

    # The population
    members: int = 52  # with 2 objectives and the usual budget; fewer are faster, but lose spread
    more_members: int = 8  # for each further objective
    usual_budget: int = 10_000  # evaluations
    growth: float = 0.4  # members go with this power of the budget
    member_range: tuple[int, int] = (16, 200)
    litter: float = 1.8  # candidates for each member; larger batches cost less time for each
    duels: bool = True  # a small change must beat its parent, or near copies take over
    haste: float = 2.0  # see `thinned`; more is faster, less spreads better
    scouts: float = 0.2  # share of members that may be infeasible at first, to cross barriers

    # The moods
    friends: int = 15  # the members nearest in their objectives
    among_friends: float = 0.7  # the odds that an Imitation draws on friends, and not on anyone
    factors: tuple[float, float] = (0.45, 1.0)  # of the social step; shorter steps lose spread
    pull: float = 0.4  # the share of the way to the leader that counts in the social step
    borrowed: float = 0.3  # the share of variables that a Conversation takes over
    afterthought: float = 0.5  # the odds that a Conversation jumps as well
    informed: float = 0.6  # the odds that a jump is a difference of members: it suits ripples
    jumps: tuple[float, float] = (0.004, 0.4)  # deviations of the other jumps, mostly long
    onto_wall: float = 0.7  # the odds that a step out of the box ends on the wall, not halfway

    # Their odds
    favour: tuple[float, float, float] = (1.5, 1, 1)  # safe little steps survive more than they pay
    sideways: float = 0.1  # credit for a survivor, beside 1 if it also beats its parent
    memory: float = 0.1  # the weight of the latest generation
    sharpness: float = 1.5  # odds go with this power of the credit
    floor: float = 0.03  # under each mood's odds

    # Mending
    mending: tuple[float, float] = (0.05, 0.75)  # share of a batch, if it never or always helps
    tries: int = 6  # steps in a row for one point
    most_mended: int = 50  # coordinates; the work goes with their cube
    recent: int = 400  # results that slopes are fitted to, and that no candidate repeats

    # The record
    backlog: int = 600  # results that wait to be sifted; many at once are cheaper
    shadows: int = 2000  # with fewer, a long run turns more good points away
    sifting_haste: float = 1.0
    final_haste: float = 0.15
