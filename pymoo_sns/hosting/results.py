"""Evaluated points, kept as arrays until something asks for pymoo's `Individual` objects."""

import traceback
from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from pymoo_sns.search.arrays import Array
from pymoo_sns.search.base import Search
from pymoo_sns.search.outcomes import Outcomes
from pymoo_sns.search.ranking import UNUSABLE

# A batch is a Population, or a dict of "X" and the problem's outputs with a row for each point.
Batch = Any

SLACK = 12  # rows held for each one in use before those out of use are dropped
OFFSPRING_NUMBERS = 2**22  # `off` forgets a generation's oldest batches beyond this size


def outcomes_of(batch: Batch, problem: Problem) -> Outcomes:
    """The objectives and constraints of a batch, with NaN for those that it lacks."""
    n = _length(batch)

    def columns(name: str, width: int) -> Array:
        if width == 0:
            return np.empty((n, 0))
        if isinstance(batch, dict):
            return batch[name].reshape(n, width) if name in batch else np.full((n, width), np.nan)
        rows = (np.ravel(individual.get(name)) for individual in batch)
        return np.array([row if len(row) == width else [np.nan] * width for row in rows], float)

    return Outcomes(
        columns("F", problem.n_obj),
        columns("G", problem.n_ieq_constr),
        columns("H", problem.n_eq_constr),
    )


def with_estimates(pop: Population, estimates: Outcomes) -> Population:
    """Copies of the individuals, which show the estimates wherever those are known."""
    copies = [individual.copy(deep=False) for individual in pop]
    for name, rows in (("F", estimates.F), ("G", estimates.G), ("H", estimates.H)):
        for individual, row in zip(copies, rows, strict=True):
            if not np.isnan(row).any() and not np.array_equal(row, individual.get(name)):
                individual.set(name, row.copy())
                if name != "F":
                    individual.CV = None  # pymoo works it out anew
    return as_population(copies)


def explain_lowercase_key(error: Exception) -> None:
    """Replace the bare IndexError with which pymoo fails to store an output named "f"."""
    calls = [frame.f_code for frame, _ in traceback.walk_tb(error.__traceback__)]
    if calls[-2:] == [Individual.set.__code__, vars(Individual)["f"].fget.__code__]:
        raise ValueError('the problem sets out["f"], but its value belongs in out["F"]') from error


def is_evaluated(individual: Individual) -> bool:
    return "F" in individual.evaluated


def as_population(individuals: Sequence[Individual]) -> Population:
    return np.fromiter(individuals, dtype=object, count=len(individuals)).view(Population)


def _length(batch: Batch) -> int:
    return len(batch["X"] if isinstance(batch, dict) else batch)


def _individual(batch: Batch, row: int, n_gen: int) -> Individual:
    if not isinstance(batch, dict):
        return batch[row]
    individual = Individual(n_gen=n_gen, n_iter=n_gen)
    for name, column in batch.items():
        value = column[row]
        individual.set(name, value.copy() if isinstance(value, np.ndarray) else value)
    individual.evaluated.update(batch.keys() - {"X"}, "FGH")
    return individual


@dataclass(eq=False)
class Results:
    """The results in use by number, the best result ever, and the generation's candidates.

    Checkpoints store these fields by name.

    Attributes:
        batches: (batch, generation), by the number of its first result, in rising order.
        made: The individuals that have been handed out, by number.
        n_rows: How many results the batches hold; `n_kept` were in use at the last clearing.
        best: The number of the result with the best key, `best_key`.
        recent: The batches of generation `recent_gen`, which hold `recent_numbers` coordinates.
    """

    batches: dict[int, tuple[Batch, int]] = field(default_factory=dict)
    made: dict[int, Individual] = field(default_factory=dict)
    n_rows: int = 0
    n_kept: int = 0
    best: int = -1
    best_key: np.complex128 = UNUSABLE
    recent: list[Batch] = field(default_factory=list)
    recent_numbers: int = 0
    recent_gen: int = 0

    def add(self, batch: Batch, keys: Array, search: Search[Any], n_gen: int) -> None:
        """Keep the batch that the search has just observed."""
        first = search.spent - len(keys)
        leader = keys.argmin() if len(keys) > 1 else 0
        if keys[leader] < self.best_key or self.best < 0:
            self.best, self.best_key = first + int(leader), keys[leader]
        self.batches[first] = (batch, n_gen)
        self.n_rows += len(keys)
        if self.n_rows > SLACK * max(len(search.ids), self.n_kept):
            self.keep_only(search)

    def _find(self, numbers: Sequence[int]) -> Iterator[tuple[Batch, int, int]]:
        firsts = list(self.batches)
        for number in numbers:
            first = firsts[bisect(firsts, number) - 1]
            batch, n_gen = self.batches[first]
            if not 0 <= number - first < _length(batch):
                raise LookupError(f"result {number} is gone: the search did not hold its id")
            yield batch, number - first, n_gen

    def keep_only(self, search: Search[Any]) -> None:
        """Copy out the rows still in use, so that their batches can be freed."""
        numbers = sorted({*search.ids.tolist(), *search.held_ids().tolist(), self.best} - {-1})
        kept = {}
        for number, (batch, row, n_gen) in zip(numbers, self._find(numbers), strict=True):
            if number in self.made:
                batch = [self.made[number]]
            elif type(batch) is not dict:
                batch = [batch[row]]
            elif len(batch["X"]) > 1:
                batch = {name: column[row : row + 1].copy() for name, column in batch.items()}
            kept[number] = (batch, n_gen)
        self.batches, self.made = kept, {}
        self.n_rows = self.n_kept = len(kept)

    def add_offspring(self, batch: Batch, n_numbers: int, n_gen: int) -> None:
        if n_gen != self.recent_gen or self.recent_numbers > OFFSPRING_NUMBERS:
            self.recent, self.recent_numbers, self.recent_gen = [], 0, n_gen
        self.recent.append(batch)
        self.recent_numbers += n_numbers

    def population(self, numbers: Sequence[int]) -> Population:
        """Individuals, made once each, so that what a callback writes on one stays there."""
        for number, place in zip(numbers, self._find(numbers), strict=True):
            if number not in self.made:
                self.made[number] = _individual(*place)
        return as_population([self.made[number] for number in numbers])

    def offspring(self) -> Population:
        individuals = [
            _individual(batch, row, self.recent_gen)
            for batch in self.recent
            for row in range(_length(batch))
        ]
        self.recent = [as_population(individuals)]
        return self.recent[0]
