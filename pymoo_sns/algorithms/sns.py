"""Social Network Search for pymoo."""

from collections.abc import Sequence
from typing import Any

from pymoo_sns.algorithms.base import SearchAlgorithm
from pymoo_sns.operators.selection import FDBSelection, rule_of
from pymoo_sns.search.published.sns import SNSOptions, SNSSearch


class SNS(SearchAlgorithm):
    """Social Network Search, as published. doi:10.1109/ACCESS.2021.3091495

    Its Disputation move pulls toward the origin, so it does best where the optimum is there.

    Args:
        pop_size: Number of members, at least 3.
        updating: "deferred" evaluates a generation as one batch. "immediate" is the paper's
            order, in which each result can change the next candidate.
        mood_odds: Relative odds of Imitation, Conversation, Disputation and Innovation.
        selection: An `FDBSelection` that chooses each member's partner; random if None.
        **kwargs: `sampling`, `x0`, `repair`, and the options of pymoo's `Algorithm`.
    """

    _method = SNSSearch

    def __init__(
        self,
        *,
        pop_size: int = SNSSearch.usual_size,
        updating: str = SNSOptions.updating,
        mood_odds: Sequence[float] = SNSOptions.mood_odds,
        selection: FDBSelection | None = None,
        **kwargs: Any,
    ) -> None:
        self.updating, self.mood_odds, self.selection = updating, mood_odds, selection
        super().__init__(pop_size=pop_size, **kwargs)

    def _options(self, **special: Any) -> SNSOptions:
        return super()._options(selection=rule_of(self.selection))
