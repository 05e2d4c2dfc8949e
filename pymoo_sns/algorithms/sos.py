"""Symbiotic Organisms Search and FDB-SOS for pymoo."""

from typing import Any

from pymoo_sns.algorithms.base import SearchAlgorithm
from pymoo_sns.search.fdb import Weight
from pymoo_sns.search.published.sos import USUAL_VARIANT, SOSOptions, SOSSearch


class SOS(SearchAlgorithm):
    """Symbiotic Organisms Search, as given in doi:10.1016/j.knosys.2019.105169

    A generation costs four evaluations a member. Mutualism pulls toward the origin.

    Args:
        pop_size: Number of members, at least 2.
        updating: "deferred" evaluates each phase of a generation as one batch. "immediate" is
            the paper's order, member by member.
        **kwargs: `sampling`, `x0`, `repair`, and the options of pymoo's `Algorithm`.
    """

    _method = SOSSearch

    def __init__(
        self,
        *,
        pop_size: int = SOSSearch.usual_size,
        updating: str = SOSOptions.updating,
        **kwargs: Any,
    ) -> None:
        self.updating = updating
        super().__init__(pop_size=pop_size, **kwargs)


class FDBSOS(SOS):
    """SOS with partners chosen by fitness-distance balance. doi:10.1016/j.knosys.2019.105169

    Args:
        variant: The row of the paper's Table 3, from 1 to 6.
        mutualism: Overrides the variant's partner in this phase: "random", "sum" (Eq. 8),
            "product" (Eq. 9) or "best".
        commensalism: Likewise.
        parasitism: Likewise.
        weight: As in `fdb_scores`.
        metric: As in `fdb_scores`.
        p: As in `fdb_scores`.
        pop_size: Number of members, at least 2.
        updating: As in `SOS`. A deferred batch spreads its partners over the top scores.
        **kwargs: `sampling`, `x0`, `repair`, and the options of pymoo's `Algorithm`.
    """

    def __init__(
        self,
        *,
        variant: int = USUAL_VARIANT,
        mutualism: str | None = None,
        commensalism: str | None = None,
        parasitism: str | None = None,
        weight: Weight = SOSOptions.weight,
        metric: str = SOSOptions.metric,
        p: float = SOSOptions.p,
        pop_size: int = SOSSearch.usual_size,
        updating: str = SOSOptions.updating,
        **kwargs: Any,
    ) -> None:
        self.variant, self.weight, self.metric, self.p = variant, weight, metric, p
        self.mutualism, self.commensalism, self.parasitism = mutualism, commensalism, parasitism
        super().__init__(pop_size=pop_size, updating=updating, **kwargs)
