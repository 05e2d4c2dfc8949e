"""Samplers for the published methods."""

from collections.abc import Sequence
from typing import Any

from optuna_samplers._base import SearchSampler
from pymoo_sns.operators.selection import FDBSelection, rule_of
from pymoo_sns.search.fdb import Weight
from pymoo_sns.search.published.brainstorm.asbso import ASBSOSearch
from pymoo_sns.search.published.brainstorm.bso import BSOSearch
from pymoo_sns.search.published.brainstorm.cbso import CBSOSearch
from pymoo_sns.search.published.brainstorm.mdbso import MDBSOSearch
from pymoo_sns.search.published.onedsoa import OneDSOASearch
from pymoo_sns.search.published.sns import SNSSearch
from pymoo_sns.search.published.sos import SOSSearch


class SNSSampler(SearchSampler):
    """Social Network Search, as published. doi:10.1109/ACCESS.2021.3091495

    Args:
        mood_odds: As in `pymoo_sns.SNS`.
        selection: As in `pymoo_sns.SNS`.
        **kwargs: `population_size`, `seed`, `n_trials` and `constraints_func`.
    """

    _method, _name = SNSSearch, "SNS"

    def __init__(
        self,
        *,
        mood_odds: Sequence[float] = (1, 1, 1, 1),
        selection: FDBSelection | None = None,
        **kwargs: Any,
    ) -> None:
        self.mood_odds, self.selection = mood_odds, selection
        super().__init__(**kwargs)

    def _options(self, dim: int = 0, **special: Any) -> Any:
        return super()._options(selection=rule_of(self.selection))


class SOSSampler(SearchSampler):
    """Symbiotic Organisms Search, as given in doi:10.1016/j.knosys.2019.105169

    It takes `population_size`, `seed`, `n_trials` and `constraints_func`.
    """

    _method, _name, _members_per_parameter = SOSSearch, "SOS", 0.7


class FDBSOSSampler(SOSSampler):
    """SOS with partners chosen by fitness-distance balance. doi:10.1016/j.knosys.2019.105169

    It takes the options of `pymoo_sns.FDBSOS` that choose partners, and those of `SOSSampler`.
    """

    def __init__(
        self,
        *,
        variant: int = 1,
        mutualism: str | None = None,
        commensalism: str | None = None,
        parasitism: str | None = None,
        weight: Weight = 0.5,
        metric: str = "euclidean",
        p: float = 3.0,
        **kwargs: Any,
    ) -> None:
        vars(self).update(variant=variant, weight=weight, metric=metric, p=p)
        vars(self).update(mutualism=mutualism, commensalism=commensalism, parasitism=parasitism)
        super().__init__(**kwargs)


class BSOSampler(SearchSampler):
    """Brain Storm Optimization, as in chapter 2 of Yu's thesis (University of Toyama, 2019).

    It takes the options of `pymoo_sns.BSO`, with fewer clusters by default, and
    `population_size`, `seed`, `n_trials` and `constraints_func`.
    """

    _method, _name = BSOSearch, "BSO"

    def __init__(
        self,
        *,
        n_clusters: int = 3,
        p_replace: float = 0.2,
        p_one: float = 0.8,
        p_one_center: float = 0.4,
        p_two_center: float = 0.5,
        k: float = 40.0,
        step_size: float | None = None,
        **kwargs: Any,
    ) -> None:
        vars(self).update(n_clusters=n_clusters, k=k, step_size=step_size, p_replace=p_replace)
        vars(self).update(p_one=p_one, p_one_center=p_one_center, p_two_center=p_two_center)
        super().__init__(**kwargs)


class CBSOSampler(BSOSampler):
    """BSO with a chaotic local search, as in chapter 3 of Yu's thesis.

    Args:
        stall: As in `pymoo_sns.CBSO`; shorter, since a study has few generations.
        maps: As in `pymoo_sns.CBSO`.
        **kwargs: The options of `BSOSampler`.
    """

    _method, _name = CBSOSearch, "CBSO"

    def __init__(self, *, stall: int = 5, maps: Sequence[str] | None = None, **kwargs: Any) -> None:
        self.stall, self.maps = stall, maps
        super().__init__(**kwargs)


class ASBSOSampler(BSOSampler):
    """BSO with an adaptive step length, as in chapter 4 of Yu's thesis.

    Args:
        k_values: As in `pymoo_sns.ASBSO`.
        adaptation: As in `pymoo_sns.ASBSO`.
        memory: As in `pymoo_sns.ASBSO`; shorter, since a study has few generations.
        **kwargs: The options of `BSOSampler`, but for `k`.
    """

    _method, _name = ASBSOSearch, "ASBSO"

    def __init__(
        self,
        *,
        k_values: Sequence[float] = (10, 30, 50, 70),
        adaptation: str = "improvement",
        memory: int = 5,
        **kwargs: Any,
    ) -> None:
        if "k" in kwargs:
            raise TypeError("ASBSOSampler has no option 'k'. Did you mean 'k_values'?")
        vars(self).update(k_values=k_values, adaptation=adaptation, memory=memory)
        super().__init__(**kwargs)


class MDBSOSampler(SearchSampler):
    """Multiple diversity-driven BSO, as in chapter 5 of Yu's thesis.

    It takes the options of `pymoo_sns.MDBSO`, with fewer clusters by default, and
    `population_size`, `seed`, `n_trials` and `constraints_func`.
    """

    _method, _name, _members_per_parameter = MDBSOSearch, "MDBSO", 1.7

    def __init__(
        self, *, n_clusters: int = 3, mu: float = 0.5, grouping: str = "kmeans", **kwargs: Any
    ) -> None:
        self.n_clusters, self.mu, self.grouping = n_clusters, mu, grouping
        super().__init__(**kwargs)


class OneDSOASampler(SearchSampler):
    """1D-SOA: line searches along the axes. doi:10.3390/sym15101873

    It takes the options of `pymoo_sns.OneDSOA`, but for `units`, and `population_size`, `seed`,
    `n_trials` and `constraints_func`. By default a line search is a few trials, not a hundred,
    and `local` is 0.04 for each coordinate, from 0.1 to 0.4.
    """

    _method, _name, _members_per_parameter = OneDSOASearch, "1D-SOA", 0.3

    def __init__(
        self,
        *,
        wide: float = 0.8,
        local: float | None = None,
        p_wide: float = 0.1,
        p_cross: float = 0.2,
        probe_steps: int = 1,
        tolerance: float = 0.0,
        patience: int = 2,
        max_moves: int = 4,
        recombination: str = "toward",
        **kwargs: Any,
    ) -> None:
        self.local = local
        vars(self).update(wide=wide, p_wide=p_wide, p_cross=p_cross)
        vars(self).update(probe_steps=probe_steps, tolerance=tolerance, patience=patience)
        vars(self).update(max_moves=max_moves, recombination=recombination)
        super().__init__(**kwargs)

    def _options(self, dim: int = 0, **special: Any) -> Any:
        # A step shrinks over D/2 line searches, so with few coordinates it must start shorter.
        local = min(max(0.04 * dim, 0.1), 0.4) if self.local is None else self.local
        # Steps vary a little, so that workers who draw the same move do not make the same point.
        return super()._options(local=local, units="range", jitter=0.25)
