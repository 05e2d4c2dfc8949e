"""Which points a study already has.

A proposal has a value for every parameter, and a trial only for those of its *branch*. The
proposal repeats the trial if it agrees on those, for then the objective will ask for the same
ones. But a trial that is running, or has failed, may have stopped short of its last parameter.
"""

import enum
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pymoo_sns.search.space import Space

Columns = tuple[int, ...]
Point = tuple[float, ...]
SUCCESSION = 5  # trials of a branch, and then only of larger ones, that show a parameter was added
SMALL_SPACE = 200  # up to so many trials are spent on other points before a doubtful one is retried


class Status(enum.Enum):
    """How sure it is that a trial got all its parameters."""

    RUNNING = "it may ask for more"
    STOPPED = "it failed, or was pruned before any report: perhaps between two parameters"
    ENDED = "it has a result, but was pruned or not proposed by us: it may hold only some"
    WHOLE = "we proposed it, and it completed"


class Claim(enum.IntEnum):
    """How firmly a point is taken."""

    FREE = 0
    DOUBTFUL = 1  # by a recent trial that may have stopped short, so only for a while
    TRIED = 2  # by a trial that has given no result
    SETTLED = 3  # another trial would tell nothing new


class Visit(NamedTuple):
    """A trial's values by column, and for dependent ranges the `reach` of their cells."""

    number: int
    status: Status
    values: dict[int, float]
    reach: dict[int, float]


class Branch:
    """The visits that have one set of columns, and what larger visits have shown about them.

    Attributes:
        continued: Points from which some trial went on to further parameters.
        larger: The numbers of the trials that had these columns and more.
    """

    def __init__(self, columns: Columns, dependent: set[int]) -> None:
        self.columns = columns
        self._exact = [column for column in columns if column not in dependent]
        self._visits: dict[Point, list[Visit]] = defaultdict(list)
        self.ended: set[Point] = set()
        self.continued: set[Point] = set()
        self.larger: set[int] = set()
        self._last_ended, self._first_larger = -1, math.inf
        self._read = 0

    def point(self, values: Sequence[float] | dict[int, float]) -> Point:
        return tuple(map(values.__getitem__, self.columns))

    def add(self, visit: Visit) -> bool:
        """Returns whether the visit tells anything new of its point."""
        if visit.status in (Status.ENDED, Status.WHOLE):
            self.ended.add(self.point(visit.values))
            self._last_ended = max(self._last_ended, visit.number)
        visits = self._visits[tuple(map(visit.values.__getitem__, self._exact))]
        if visits:
            visits[:] = [other for other in visits if other.number != visit.number]
            twins = [other for other in visits if other.values == visit.values]
            if _is_settled(twins) and any(twin.status is visit.status for twin in twins):
                return False
        visits.append(visit)
        return True

    def visits_to(self, row: Sequence[float]) -> list[Visit]:
        visits = self._visits.get(tuple(map(row.__getitem__, self._exact)))
        if not visits:
            return []
        return [
            v for v in visits if all(abs(row[c] - v.values[c]) <= r for c, r in v.reach.items())
        ]

    def catch_up(self, log: list[Visit]) -> None:
        """Read the study's visits. Put off until a proposal matches, which few branches see."""
        columns = set(self.columns)
        for visit in log[self._read :]:
            if visit.values.keys() > columns:
                self.continued.add(self.point(visit.values))
                self.larger.add(visit.number)
                self._first_larger = min(self._first_larger, visit.number)
        self._read = len(log)

    def is_outdated(self) -> bool:
        """Whether the objective has gained a parameter since this branch's last result."""
        if self._first_larger < self._last_ended:
            return False
        if min(len(self.ended), len(self.larger)) >= SUCCESSION:
            return True
        return not self.ended.isdisjoint(self.continued)


class Visited:
    """The visits of a study, by branch. The order of `add` calls does not matter.

    Attributes:
        exhausted: Set by whoever finds that no point remains; cleared when that may have changed.
    """

    def __init__(self, space: Space, dependent: set[int]) -> None:
        self._dependent, self._width = dependent, len(space.low)
        self._branches: dict[Columns, Branch] = {}
        self._log: list[Visit] = []
        self._patience = min(math.prod(space.levels()), SMALL_SPACE)  # 0 with a continuum
        self.exhausted = False

    def __len__(self) -> int:
        return len(self._log)

    def add(self, visit: Visit) -> None:
        if not (columns := tuple(visit.values)):
            return
        if columns not in self._branches:
            self._branches[columns] = Branch(columns, self._dependent)
        self._log.append(visit)
        if self._branches[columns].add(visit) and visit.status is not Status.RUNNING:
            self.exhausted = False

    def branches(self) -> list[Columns]:
        return sorted(self._branches)

    def is_whole(self, columns: Columns) -> bool:
        """Whether a trial with these columns is likely to have all its parameters."""
        branch = self._branches.get(columns)
        return len(columns) == self._width or bool(branch and branch.ended)

    def claim(self, row: Sequence[float], number: int, oldest_alive: int) -> Claim:
        """The claim on a point for trial `number`. Older running trials count as lost."""
        claim = Claim.FREE
        for branch, visits in self._matches(row):
            if _is_settled(visits):
                return Claim.SETTLED
            if not branch.larger:
                claim = Claim.TRIED
            for visit in visits:
                alive = visit.status is Status.RUNNING and visit.number >= oldest_alive
                if alive or number - visit.number < self._patience:
                    claim = max(claim, Claim.DOUBTFUL)
        return claim

    def _matches(self, row: Sequence[float]) -> Iterator[tuple[Branch, list[Visit]]]:
        """The visits that `row` agrees with, but for those known to have stopped short."""
        for branch in self._branches.values():
            if not (visits := branch.visits_to(row)):
                continue
            if len(branch.columns) < self._width:
                branch.catch_up(self._log)
            if branch.is_outdated():
                continue
            whole = any(visit.status is Status.WHOLE for visit in visits)
            if whole or branch.point(visits[0].values) not in branch.continued:
                yield branch, visits


def _is_settled(visits: list[Visit]) -> bool:
    """A result settles a point, and so does a second failure."""
    statuses = [visit.status for visit in visits]
    return (
        Status.WHOLE in statuses or Status.ENDED in statuses or statuses.count(Status.STOPPED) > 1
    )
