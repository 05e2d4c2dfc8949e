"""AdaptiveSNS for pymoo."""

from typing import Any, cast

from pymoo_sns.algorithms.base import SearchAlgorithm
from pymoo_sns.hosting.budget import has_time_limit
from pymoo_sns.hosting.starts import given_start
from pymoo_sns.search.adaptive.search import AdaptiveSearch
from pymoo_sns.search.adaptive.settings import AdaptiveOptions, Settings
from pymoo_sns.search.base import Search


class AdaptiveSNS(SearchAlgorithm):
    """Our own successor to SNS, and the one to pick for the best result. It is not published.

    It needs no tuning, and has no pull toward the origin. docs/adaptive.md credits its sources.

    Args:
        pop_size: A fixed number of members, at least 4. If None, it follows the number of
            variables and the budget, and changes during the run. Descents and sweeps keep their
            own sizes of batch.
        surrogate: Whether a model screens candidates, which costs about two milliseconds an
            evaluation. If None, it does for a budget of at most 1,000 evaluations and 150 a
            variable, or a limit on time that allows no more.
        noisy: Set it if evaluating a point twice gives two values. The result is then the best
            estimate and not the luckiest sample, and its `F` is a mean of repeats.
        front_size: With 2 to 8 objectives, the most points in the result; up to 2,000.
        **kwargs: `sampling`, `x0`, `repair`, and the options of pymoo's `Algorithm`.
    """

    _method = AdaptiveSearch
    _settings = Settings()  # benchmarks/ablation.py replaces them

    def __init__(
        self,
        *,
        pop_size: int | None = AdaptiveOptions.pop_size,
        surrogate: bool | None = AdaptiveOptions.surrogate,
        noisy: bool = AdaptiveOptions.noisy,
        front_size: int = AdaptiveOptions.front_size,
        **kwargs: Any,
    ) -> None:
        self.surrogate, self.noisy, self.front_size = surrogate, noisy, front_size
        super().__init__(pop_size=pop_size, **kwargs)

    def _options(self, **special: Any) -> AdaptiveOptions:
        n_objectives = 1 if self.problem is None else self.problem.n_obj
        return super()._options(settings=self._settings, n_objectives=n_objectives)

    def _new_search(self, budget: float) -> Search[Any]:
        search = cast(AdaptiveSearch, super()._new_search(budget))
        search.expect(given_start(self, self._variables), has_time_limit(self.termination))
        return search
