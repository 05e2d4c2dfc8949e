"""The one-dimensional subspaces algorithm for pymoo."""

from typing import Any

from pymoo_sns.algorithms.base import SearchAlgorithm
from pymoo_sns.search.published.onedsoa import OneDSOAOptions, OneDSOASearch


class OneDSOA(SearchAlgorithm):
    """1D-SOA: line searches along the axes. doi:10.3390/sym15101873

    One `n_gen` is as many line searches as there are members; the paper's generation is
    `n_var // 2` of those.

    Args:
        pop_size: Number of members, at least 2; `max(10, n_var)` if None.
        wide: Deviation of a step in the wide neighbourhood.
        local: Deviation of a step in the local neighbourhood.
        units: "range" reads both as shares of each variable's range; "raw" as the paper does.
        p_wide: Odds of the wide neighbourhood.
        p_cross: Odds of a semi-cross after a line search.
        probe_steps: Probes each way along an axis.
        tolerance: A move that gains no more than this is poor.
        patience: Poor moves that end a walk. Every second one halves the step.
        max_moves: The longest walk.
        recombination: "toward" the best member, or "away" from it as the paper prints.
        **kwargs: `sampling`, `x0`, `repair`, and the options of pymoo's `Algorithm`.
    """

    _method = OneDSOASearch

    def __init__(
        self,
        *,
        pop_size: int | None = None,
        wide: float = OneDSOAOptions.wide,
        local: float = OneDSOAOptions.local,
        units: str = OneDSOAOptions.units,
        p_wide: float = OneDSOAOptions.p_wide,
        p_cross: float = OneDSOAOptions.p_cross,
        probe_steps: int = OneDSOAOptions.probe_steps,
        tolerance: float = OneDSOAOptions.tolerance,
        patience: int = OneDSOAOptions.patience,
        max_moves: int = OneDSOAOptions.max_moves,
        recombination: str = OneDSOAOptions.recombination,
        **kwargs: Any,
    ) -> None:
        self.wide, self.local, self.units = wide, local, units
        self.p_wide, self.p_cross, self.recombination = p_wide, p_cross, recombination
        self.probe_steps, self.tolerance = probe_steps, tolerance
        self.patience, self.max_moves = patience, max_moves
        super().__init__(pop_size=pop_size, **kwargs)
