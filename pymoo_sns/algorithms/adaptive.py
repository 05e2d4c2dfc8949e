"""AdaptiveSNS for pymoo."""

from typing import Any

import numpy as np

from pymoo_sns.algorithms.base import SearchAlgorithm
from pymoo_sns.hosting.budget import evaluation_limit, has_time_limit
from pymoo_sns.search.adaptive.guided import GuidedSearch
from pymoo_sns.search.adaptive.stages import AdaptiveSearch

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
            variable, or a limit on time that allows no more.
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

    def _is_small(self, budget: float) -> bool:
        return budget <= min(SMALL_BUDGET, SMALL_BUDGET_PER_VARIABLE * self.problem.n_var)

    def _create_search(self) -> None:
        dear = self._is_small(evaluation_limit(self.termination))
        self._guided = dear if self.surrogate is None else self.surrogate
        super()._create_search()

    def _begin_generation(self) -> None:
        super()._begin_generation()
        if self.surrogate is not None or not (has_time_limit(self.termination) and self.has_next()):
            return
        # The clock's forecast wavers, so it must be well past the line to switch back.
        if self._is_small(self._search.horizon / (3 if self._guided else 1)) != self._guided:
            self._switch()

    def _switch(self) -> None:
        """Hand the members to the other search. Their results keep their numbers."""
        old, self._guided = self._search, not self._guided
        ids, rows = np.unique(old.ids, return_index=True)
        self._search = new = self._new_search(old.horizon)
        new.observe(self.random_state, old.X[rows], old.keys[rows], None)
        new.ids, new.spent = ids[new.ids], old.spent
