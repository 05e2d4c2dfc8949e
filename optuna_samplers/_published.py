"""Samplers for the published methods."""

from collections.abc import Sequence
from typing import Any

from optuna_samplers._base import SearchSampler
from pymoo_sns.operators.selection import FDBSelection, rule_of
from pymoo_sns.search.fdb import Weight
from pymoo_sns.search.published.brainstorm.asbso import ASBSOOptions, ASBSOSearch
from pymoo_sns.search.published.brainstorm.bso import BSOOptions, BSOSearch
from pymoo_sns.search.published.brainstorm.cbso import CBSOSearch
from pymoo_sns.search.published.brainstorm.mdbso import MDBSOOptions, MDBSOSearch
from pymoo_sns.search.published.onedsoa import OneDSOAOptions, OneDSOASearch
from pymoo_sns.search.published.sns import SNSOptions, SNSSearch
from pymoo_sns.search.published.sos import USUAL_VARIANT, SOSOptions, SOSSearch

N_CLUSTERS = 3  # a study's population is too small for the thesis's five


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
        mood_odds: Sequence[float] = SNSOptions.mood_odds,
        selection: FDBSelection | None = None,
        **kwargs: Any,
    ) -> None:
        self.mood_odds, self.selection = mood_odds, selection
        super().__init__(**kwargs)

    def _options(self, dim: int = 0, **special: Any) -> SNSOptions:
        return super()._options(selection=rule_of(self.selection))


class SOSSampler(SearchSampler):
    """Symbiotic Organisms Search, as given in doi:10.1016/j.knosys.2019.105169

    It takes `population_size`, `seed`, `n_trials` and `constraints_func`.
    """

    _method, _name = SOSSearch, "SOS"
    _members_per_parameter = 0.7


class FDBSOSSampler(SOSSampler):
    """SOS with partners chosen by fitness-distance balance. doi:10.1016/j.knosys.2019.105169

    It takes the options of `pymoo_sns.FDBSOS` that choose partners, and those of `SOSSampler`.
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
        **kwargs: Any,
    ) -> None:
        self.variant = variant
        self.weight = weight
        self.metric = metric
        self.p = p
        self.mutualism = mutualism
        self.commensalism = commensalism
        self.parasitism = parasitism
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
        n_clusters: int = N_CLUSTERS,
        p_replace: float = BSOOptions.p_replace,
        p_one: float = BSOOptions.p_one,
        p_one_center: float = BSOOptions.p_one_center,
        p_two_center: float = BSOOptions.p_two_center,
        k: float = 40.0,
        step_size: float | None = None,
        **kwargs: Any,
    ) -> None:
        self.n_clusters = n_clusters
        self.k = k
        self.step_size = step_size
        self.p_replace = p_replace
        self.p_one = p_one
        self.p_one_center = p_one_center
        self.p_two_center = p_two_center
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
        k_values: Sequence[float] = ASBSOOptions.k_values,
        adaptation: str = ASBSOOptions.adaptation,
        memory: int = 5,
        **kwargs: Any,
    ) -> None:
        if "k" in kwargs:
            raise TypeError("ASBSOSampler has no option 'k'. Did you mean 'k_values'?")
        self.k_values = k_values
        self.adaptation = adaptation
        self.memory = memory
        super().__init__(**kwargs)


class MDBSOSampler(SearchSampler):
    """Multiple diversity-driven BSO, as in chapter 5 of Yu's thesis.

    It takes the options of `pymoo_sns.MDBSO`, with fewer clusters by default, and
    `population_size`, `seed`, `n_trials` and `constraints_func`.
    """

    _method, _name = MDBSOSearch, "MDBSO"
    _members_per_parameter = 1.7

    def __init__(
        self,
        *,
        n_clusters: int = N_CLUSTERS,
        mu: float = MDBSOOptions.mu,
        grouping: str = MDBSOOptions.grouping,
        **kwargs: Any,
    ) -> None:
        self.n_clusters, self.mu, self.grouping = n_clusters, mu, grouping
        super().__init__(**kwargs)


class OneDSOASampler(SearchSampler):
    """1D-SOA: line searches along the axes. doi:10.3390/sym15101873

    It takes the options of `pymoo_sns.OneDSOA`, but for `units`, and `population_size`, `seed`,
    `n_trials` and `constraints_func`. By default a line search is a few trials, not a hundred,
    and `local` is 0.04 for each coordinate, from 0.1 to 0.4.
    """

    _method, _name = OneDSOASearch, "1D-SOA"
    _members_per_parameter = 0.3

    def __init__(
        self,
        *,
        wide: float = 0.8,
        local: float | None = None,
        p_wide: float = OneDSOAOptions.p_wide,
        p_cross: float = OneDSOAOptions.p_cross,
        probe_steps: int = 1,
        tolerance: float = 0.0,
        patience: int = 2,
        max_moves: int = 4,
        recombination: str = OneDSOAOptions.recombination,
        **kwargs: Any,
    ) -> None:
        self.local = local
        self.wide = wide
        self.p_wide = p_wide
        self.p_cross = p_cross
        self.probe_steps = probe_steps
        self.tolerance = tolerance
        self.patience = patience
        self.max_moves = max_moves
        self.recombination = recombination
        super().__init__(**kwargs)

    def _options(self, dim: int = 0, **special: Any) -> OneDSOAOptions:
        # A step shrinks over D/2 line searches, so with few coordinates it must start shorter.
        local = min(max(0.04 * dim, 0.1), 0.4) if self.local is None else self.local
        # Steps vary a little, so that workers who draw the same move do not make the same point.
        return super()._options(local=local, units="range", jitter=0.25)
