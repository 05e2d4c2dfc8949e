"""The tuned numbers of the Guide."""

from dataclasses import dataclass, field

from pymoo_sns.search.adaptive.parts.front.settings import FrontSettings
from pymoo_sns.search.adaptive.shared.modelling.settings import ModelSettings


@dataclass(frozen=True)
class GuideSettings:
    """Lengths are shares of the box's width."""

    # The batch, the history's length and the kernels' priors are those for one objective.
    model: ModelSettings = field(default_factory=ModelSettings)
    moods: FrontSettings = field(default_factory=FrontSettings)
    start_reach: float = 0.9  # the middle share of each range that the first points fill
    best_share: float = 0.5  # of the results that are modelled or kept; the rest are the latest
    kept_share: float = 0.75  # of a history that has grown too long

    # Candidates
    parents: tuple[int, int] = (16, 28)  # as many as the front has points, within this range
    bred: int = 60  # by the moods
    children: int = 40  # by random steps from the parents
    strangers: int = 20  # random points
    finalists: int = 4  # the most promising candidates, which are varied in each further round
    grandchildren: int = 50
    reaches: tuple[float, ...] = (0.25, 0.17, 0.1)  # the longest usual step, round by round
    trusted: int = 1000  # results, over which the odds of asking no model rise to `most_blind`
    most_blind: float = 0.5  # on a rugged landscape, models mislead a long run

    # What a candidate promises. Each proposal draws its own optimism and reference point.
    most_optimism: float = 1.0  # deviations
    margins: tuple[float, float] = (0.1, 2.0)  # of the reference, in spans; far ones grow the ends
    margin_skew: float = 4.0  # most are near, or the ends would take half of the budget
    least_span: float = 0.15  # of an objective's usual loss, so that a lone point can spread
    directions: int = 150  # along which the hypervolume is measured
