"""The tuned numbers of the Model."""

from dataclasses import dataclass
from typing import NamedTuple


class Landscape(NamedTuple):
    """A guess at a neighbourhood: see `Kernel`."""

    trend: float
    noise: float


BOWL = Landscape(trend=3e3, noise=1e-3)
QUADRATIC = Landscape(trend=1e5, noise=1e-5)
SMOOTH = Landscape(trend=1.0, noise=1e-6)
RUGGED = Landscape(trend=1.0, noise=3e-2)


@dataclass(frozen=True)
class ModelSettings:
    """Lengths are shares of the box's width. D counts the best point's graded variables."""

    batch_size: int = 4  # candidates that `propose` gives
    history: int = 450  # results kept, which bounds the cost of a proposal
    echo: float = 1e-5  # an overheard point this close to the one before it tells nothing new
    start_reach: float = 0.75  # the middle share of each range that the first points fill
    centre_reach: float = 0.1  # and that of the second point: users put ranges around a guess

    # Which move is next
    curiosity: float = 0.75  # the share kept for scouting while a category has untried choices
    focus_from: float = 2.5  # results for each of D after the first points; infinite for never
    least_focus: float = 0.1  # its odds against scouting, however they have paid
    most_focus: float = 0.8
    memory: float = 0.15  # the weight of the latest result in a move's rate of gains
    real_gain: float = 0.01  # of the spread of the good results; a smaller one does not count
    good: float = 1 / 3  # the share of the results that count as good,
    most_good: int = 2  # up to so many for each variable

    # Scouting
    scout_points: int = 100  # results in its model
    relearn: float = 0.3  # the share of new results after which lengths are fitted anew
    length: float = 0.3  # the usual one, times the root of the number of variables
    category_length: float = 2.0  # a change of category is like a step of half a range
    length_doubt: float = 0.65  # the deviation of a length's logarithm
    noise: float = 0.003  # the usual share of the variance
    noise_doubt: float = 2.0
    constraint_trend: float = 1.0  # sizes, costs and stresses are often nearly quadratic
    warp: float = 0.55  # the quantile of the losses above which their scale turns logarithmic
    optimism: float = 1.2  # a factor on the deviations
    wall_shyness: float = 30.0  # results, after which a wall costs a factor of e in promise
    leaders: int = 5  # the best results, which are varied
    children: int = 100  # of theirs
    strangers: int = 40  # random candidates
    finalists: int = 4  # the most promising candidates, which are varied once more
    grandchildren: int = 50  # of theirs
    reach: float = 0.5  # a child's longest usual step, in lengths

    # Models of a neighbourhood
    local_points: int = 15  # results in one, and for each of D:
    local_points_each: int = 6
    most_local_points: int = 110
    local_length: float = 1.1  # in the usual distances of its points from the centre
    landscapes: tuple[Landscape, ...] = (QUADRATIC, SMOOTH, RUGGED)  # the best predictor is used
    candidates: int = 40  # screened in each round of a proposal

    # Focusing
    elite: int = 6  # results for each of D that give the neighbourhood its first shape
    spare_elite: int = 3  # results beside those
    least_elite: int = 4  # otherwise they are at most the better half
    shape_doubt: float = 0.7  # with this many of them for each of D, correlations mean nothing
    most_shape_doubt: float = 0.9  # the share of the correlations that is then dropped
    bowl: Landscape = BOWL  # the model that reads the curvature
    bowl_points: float = 1.6  # its results, beside those of other local models
    curvature_power: float = 0.55  # 1 would make the bowl round, and 0 ignores it
    least_curvature: float = 0.005  # of the largest
    most_curved: int = 60  # beyond this D there are too few results to read a curvature
    least_step: float = 0.2  # in the shape's deviations
    step_range: float = 10.0  # the longest step of a proposal over that
    toward_mean: float = 0.25  # the share of the first candidates that start at the elite's mean
    trust: float = 3.0  # the reach of a Newton step beside a random one's; 0 for none
    most_optimism: float = 2.0
