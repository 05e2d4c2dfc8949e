"""The sampler for our own method."""

import math

from optuna_samplers._base import SearchSampler
from pymoo_sns.search.guided import GuidedSearch


class AdaptiveSNSSampler(SearchSampler):
    """Our own successor to SNS, and the sampler to pick for the best result. It is not published.

    A local model of the trials so far screens about a hundred candidates for each new one. It
    takes `population_size` (here the number of random first trials), `seed`, `n_trials` and
    `constraints_func`.
    """

    _method, _name, _jolt_odds = GuidedSearch, "AdaptiveSNS", 0.0

    def _default_size(self, n_params: int) -> int:
        return self._method.default_size(self._options(), n_params, self._n_trials or math.inf)
