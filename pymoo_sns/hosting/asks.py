"""Which told point answers which ask, and which of them the budget has yet to count."""

import hashlib
from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population

from pymoo_sns.hosting.individuals import is_evaluated
from pymoo_sns.search.arrays import Array

TAG = "infill_id"  # the key in an individual's `data`
MOST_OVERDUE = 100_000  # points that are still recognised if they come late
NOT_ASKED = -1
Tag = tuple[int, int, Hashable]  # the number of the ask, the row, and the point's mark


def _mark(values: Array) -> bytes:
    """What a point is known by when it comes back as a copy with no tag."""
    return hashlib.blake2b((values + 0.0).tobytes(), digest_size=8).digest()  # -0.0 becomes 0.0


@dataclass(eq=False)
class Asks:
    """The batch that is out, and the points of earlier ones that never came back.

    Checkpoints store these fields by name.

    Attributes:
        batch: The last ask, until it is closed. Its first `n_known` points were evaluated before.
        tags: The tag of each of its points; `rows` finds them by their marks.
        told: Its rows that have come back.
        overdue: How many points are missing from closed batches, by mark, oldest first.
        n_counted: The evaluations accounted for. The evaluator is ahead by those not yet told.
    """

    batch: Population | None = None
    n_known: int = 0
    tags: list[Tag] = field(default_factory=list)
    rows: dict[Hashable, list[int]] = field(default_factory=dict)
    told: set[int] = field(default_factory=set)
    overdue: dict[Hashable, int] = field(default_factory=dict)
    n_asks: int = 0
    n_counted: int = 0

    def open(self, batch: Population, values: Array, n_eval: int) -> None:
        self.n_asks += 1
        self.batch, self.n_known = batch, sum(map(is_evaluated, batch))
        self.tags = [(self.n_asks, row, _mark(point)) for row, point in enumerate(values)]
        for row, tag in enumerate(self.tags):
            batch[row].data[TAG] = tag
            self.rows.setdefault(tag[-1], []).append(row)
        # Only overdue points can still explain a lead of the evaluator.
        self.n_counted = min(max(self.n_counted, n_eval - sum(self.overdue.values())), n_eval)

    def waiting(self) -> Population:
        """The points of the batch that have not come back."""
        assert self.batch is not None
        return np.delete(self.batch, list(self.told)) if self.told else self.batch

    def is_answered(self) -> bool:
        return self.batch is not None and len(self.told) == len(self.batch)

    def close(self) -> None:
        """Stop waiting for the rest of the batch."""
        for row, tag in enumerate(self.tags):
            if row >= self.n_known and row not in self.told:
                self.overdue[tag[-1]] = self.overdue.get(tag[-1], 0) + 1
        if len(self.overdue) > MOST_OVERDUE:
            self.overdue = dict(list(self.overdue.items())[-MOST_OVERDUE // 2 :])
        self.batch, self.tags, self.rows, self.told = None, [], {}, set()

    def rows_of(self, infills: Population, values: Array) -> Array:
        """The row of each point in the batch, or NOT_ASKED."""
        rows, taken = np.full(len(infills), NOT_ASKED), set[int]()
        tags = [individual.data.get(TAG) for individual in infills]
        for i, tag in enumerate(tags):
            for row in self._candidates(tag, values[i]):
                if row not in self.told and row not in taken:
                    rows[i] = row
                    taken.add(row)
                    break
        if not any(tags) and self._is_altered_copy(rows, values):
            return np.arange(len(rows))
        return rows

    def _candidates(self, tag: Tag | None, values: Array) -> list[int]:
        if tag is None:
            return self.rows.get(_mark(values), [])
        row = tag[1]
        return [row] if row < len(self.tags) and self.tags[row] == tag else []

    def _is_altered_copy(self, rows: Array, values: Array) -> bool:
        """Whether these look like the whole batch in its order, rounded or repaired on the way."""
        if self.told or len(rows) != len(self.tags):
            return False
        unknown = rows == NOT_ASKED
        in_order = (unknown | (rows == np.arange(len(rows)))).all()
        return bool(in_order) and not any(_mark(v) in self.overdue for v in values[unknown])

    def settle(self, infills: Population, values: Array, evaluator: Evaluator) -> None:
        """Tick off told points. Those that were asked for count once, wherever they were run."""
        rows = self.rows_of(infills, values)
        self.told.update(rows[rows != NOT_ASKED].tolist())
        self.n_counted += int(np.count_nonzero(rows >= self.n_known))
        for i in np.flatnonzero(rows == NOT_ASKED):
            tag = infills[i].data.get(TAG)
            mark = _mark(values[i]) if tag is None else tag[-1]
            if mark in self.overdue:
                self.n_counted += 1
                self.overdue[mark] -= 1
                if not self.overdue[mark]:
                    del self.overdue[mark]
        evaluator.n_eval = max(evaluator.n_eval, self.n_counted)
