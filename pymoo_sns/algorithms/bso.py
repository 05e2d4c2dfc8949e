"""The Brain Storm family for pymoo.

Source: Yang Yu, Improved Brain Storm Optimization Algorithms for Optimization Problems, doctoral
thesis, University of Toyama (2019).
"""

from collections.abc import Sequence
from typing import Any

from pymoo_sns.algorithms.base import SearchAlgorithm
from pymoo_sns.search.published.brainstorm.asbso import ASBSOOptions, ASBSOSearch
from pymoo_sns.search.published.brainstorm.bso import BSOOptions, BSOSearch
from pymoo_sns.search.published.brainstorm.cbso import CBSOOptions, CBSOSearch
from pymoo_sns.search.published.brainstorm.mdbso import MDBSOOptions, MDBSOSearch


class BSO(SearchAlgorithm):
    """Brain Storm Optimization, as in chapter 2 of Yu's thesis (University of Toyama, 2019).

    Args:
        pop_size: Number of members, at least `n_clusters`.
        n_clusters: Number of k-means clusters, at least 2.
        p_replace: Odds that one centre gives way to a random point, as a base for one generation.
        p_one: Odds that a base comes from one cluster and not from two.
        p_one_center: Odds that a base from one cluster is its centre.
        p_two_center: Odds that a base from two clusters blends their centres.
        k: Slope of the step's fall; a smaller one makes it steeper.
        step_size: The largest step, as a share of each variable's range. The default is the
            thesis's 1/200 for runs of 3,000 generations or more, and up to 1/4 for shorter ones.
        **kwargs: `sampling`, `x0`, `repair`, and the options of pymoo's `Algorithm`.
    """

    _method = BSOSearch

    def __init__(
        self,
        *,
        pop_size: int = BSOSearch.usual_size,
        n_clusters: int = BSOOptions.n_clusters,
        p_replace: float = BSOOptions.p_replace,
        p_one: float = BSOOptions.p_one,
        p_one_center: float = BSOOptions.p_one_center,
        p_two_center: float = BSOOptions.p_two_center,
        k: float = BSOOptions.k,
        step_size: float | None = None,
        **kwargs: Any,
    ) -> None:
        self.n_clusters, self.k, self.step_size = n_clusters, k, step_size
        self.p_replace, self.p_one = p_replace, p_one
        self.p_one_center, self.p_two_center = p_one_center, p_two_center
        super().__init__(pop_size=pop_size, **kwargs)


class CBSO(BSO):
    """BSO with a chaotic local search, as in chapter 3 of Yu's thesis.

    Args:
        stall: Generations without a better best value after which the chaotic step takes over.
        maps: Names of the chaotic maps to draw from; all twelve if None.
        **kwargs: The options of `BSO`.
    """

    _method = CBSOSearch

    def __init__(
        self, *, stall: int = CBSOOptions.stall, maps: Sequence[str] | None = None, **kwargs: Any
    ) -> None:
        self.stall, self.maps = stall, maps
        super().__init__(**kwargs)


class ASBSO(BSO):
    """BSO with an adaptive step length, as in chapter 4 of Yu's thesis.

    Args:
        k_values: The slopes that a candidate draws from.
        adaptation: "improvement" (Eq. 4.5) or "success" (Eq. 4.3) sets the odds of the slopes.
            "one_fifth" uses one step size under the 1/5 success rule (Eq. 4.7) instead.
        memory: Generations that the odds look back on.
        **kwargs: The options of `BSO`, but for `k`.
    """

    _method = ASBSOSearch

    def __init__(
        self,
        *,
        k_values: Sequence[float] = ASBSOOptions.k_values,
        adaptation: str = ASBSOOptions.adaptation,
        memory: int = ASBSOOptions.memory,
        **kwargs: Any,
    ) -> None:
        if "k" in kwargs:
            raise TypeError("ASBSO has no option 'k'. Did you mean 'k_values'?")
        self.k_values, self.adaptation, self.memory = k_values, adaptation, memory
        super().__init__(**kwargs)


class MDBSO(SearchAlgorithm):
    """Multiple diversity-driven BSO, as in chapter 5 of Yu's thesis.

    Args:
        pop_size: Number of members, at least `n_clusters`.
        n_clusters: Number of groups, at least 2.
        mu: Mean of the Gaussian mutation's factor.
        grouping: "kmeans" groups by position; "fitness" deals members out by rank.
        **kwargs: `sampling`, `x0`, `repair`, and the options of pymoo's `Algorithm`.
    """

    _method = MDBSOSearch

    def __init__(
        self,
        *,
        pop_size: int = MDBSOSearch.usual_size,
        n_clusters: int = MDBSOOptions.n_clusters,
        mu: float = MDBSOOptions.mu,
        grouping: str = MDBSOOptions.grouping,
        **kwargs: Any,
    ) -> None:
        self.n_clusters, self.mu, self.grouping = n_clusters, mu, grouping
        super().__init__(pop_size=pop_size, **kwargs)
