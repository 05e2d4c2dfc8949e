"""The tuned numbers of the Model."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ModelSettings:
    """Lengths are shares of the box's width."""

    batch_size: int = 4  # candidates that `propose` gives
    history: int = 400  # results kept, which bounds the cost of a proposal
    candidates: int = 40  # points screened in each round of a proposal
    patience: int = 3  # idle results for each variable before roaming begins
    roam_odds: float = 0.85  # the largest share of roaming proposals
    roam_generation: int = 12  # results for each update of the roaming Gaussian
    roam_size: float = 0.15  # its first deviation
    roam_largest: float = 0.2  # its largest deviation
