"""AdaptiveSNS for pymoo."""

from typing import Any

from pymoo_sns.algorithms.base import SearchAlgorithm
from pymoo_sns.algorithms.budget import evaluation_limit
from pymoo_sns.search.adaptive import AdaptiveSearch
from pymoo_sns.search.guided import GuidedSearch

SMALL_BUDGET = 1000  # evaluations in all
SMALL_BUDGET_PER_VARIABLE = 150


class AdaptiveSNS(SearchAlgorithm):
    """Our own successor to SNS, and the one to pick for the best result. It is not published.

    It needs no tuning, and has no pull toward the origin. docs/adaptive.md credits its sources.

    Args:
        pop_size: A fixed number of members, at least 4. If None, it follows the number of
            variables and the budget, and changes during the run.
        surrogate: Whether a model screens the candidates, which costs about a millisecond an
            evaluation. If None, it does for a budget of at most 1,000 evaluations and 150 a
            variable.
        **kwargs: `sampling`, `x0`, `repair`, and the options of pymoo's `Algorithm`.
    """

    _guided = False

    def __init__(
        self, *, pop_size: int | None = None, surrogate: bool | None = None, **kwargs: Any
    ) -> None:
        if surrogate is not None and not isinstance(surrogate, bool):
            raise ValueError(f"surrogate must be True, False or None, not {surrogate!r}")
        self.surrogate = surrogate
        super().__init__(pop_size=pop_size, **kwargs)

    @property
    def _method(self) -> Any:  # type: ignore[override]
        return GuidedSearch if self._guided else AdaptiveSearch

    def _create_search(self) -> None:
        small = min(SMALL_BUDGET, SMALL_BUDGET_PER_VARIABLE * self.problem.n_var)
        dear = evaluation_limit(self.termination) <= small
        self._guided = dear if self.surrogate is None else self.surrogate
        super()._create_search()
