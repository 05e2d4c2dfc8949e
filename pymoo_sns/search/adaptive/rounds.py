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
        last: Whether the round runs to the horizon.
        start: The count at which the round began; it ends at `end`, or else at the horizon.
    """

    def __init__(self, dim: int, horizon: float, whole: bool) -> None:
        self.first, self.whole = FIRST_ROUND * dim, whole  # if `whole`, a budget is one round
        self.spent, self.horizon = 0, horizon
        self.start, self.end, self.last = 0, 0.0, False

    def begin(self, start: int) -> None:
        known = self.spent < self.horizon < math.inf
        short = self.whole or start >= self.first or self.horizon < LONG_RUN * self.first
        self.start, self.last = start, known and short
        self.end = math.inf if self.last else max(self.first, GROWTH * start)

    def foresee(self, spent: int, horizon: float) -> None:
        """Take the host's latest count and forecast. Its first forecasts are rough."""
        over = self.last and (spent >= self.horizon or not spent < horizon < math.inf)
        self.spent, self.horizon = spent, horizon
        if over:  # the run has been extended, and what follows is a new round
            self.end, self.last = spent, False
        elif spent - self.start < EARLY * self.first and spent < self.end:
            self.begin(self.start)

    def length(self) -> float:
        end = min(self.end, self.horizon) if self.spent < self.horizon else self.end
        return max(end - self.start, 1)

    def progress(self) -> float:
        return (self.spent - self.start) / self.length()

    def left(self) -> float:
        return self.start + self.length() - self.spent
