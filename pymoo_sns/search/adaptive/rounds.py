"""The budget as rounds, each of which runs the whole schedule."""

import math

FIRST_ROUND = 1000  # evaluations for each variable
GROWTH = 3  # each later round ends at this many times the count at which it began
EARLY = 0.1  # of a first round, during which its length can still be changed
LONG_RUN = 6  # first rounds; a shorter budget is one round


class Rounds:
    """With no budget the rounds grow. A long one begins with a short round, for an early answer.

    Attributes:
        spent: Evaluations so far; `horizon` is how many the host expects, perhaps infinite.
        start: The count at which the round began; it ends at `end`, or else at the horizon.
    """

    def __init__(self, dim: int, horizon: float, whole: bool) -> None:
        self.first, self.whole = FIRST_ROUND * dim, whole  # if `whole`, a budget is one round
        self.spent, self.horizon = 0, horizon
        self.start, self.end = 0, 0.0

    def begin(self, start: int) -> None:
        known = self.spent < self.horizon < math.inf
        short = self.whole or self.spent >= self.first or self.horizon < LONG_RUN * self.first
        self.start = start
        self.end = math.inf if known and short else max(self.first, GROWTH * self.spent)

    def foresee(self, spent: int, horizon: float) -> None:
        """Take the host's latest count and forecast. Its first forecasts are rough."""
        self.spent, self.horizon = spent, horizon
        if spent < EARLY * self.first:
            self.begin(self.start)

    def is_last(self) -> bool:
        return self.end == math.inf

    def length(self) -> float:
        """A last round is over once the horizon has been passed, or has vanished."""
        end = min(self.end, self.horizon if self.spent < self.horizon else math.inf)
        return max((end if end < math.inf else self.spent) - self.start, 1)

    def progress(self) -> float:
        return (self.spent - self.start) / self.length()

    def left(self) -> float:
        return self.start + self.length() - self.spent
