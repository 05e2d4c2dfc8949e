"""Evaluated points, kept as arrays until something asks for pymoo's `Individual` objects."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from pymoo_sns.hosting.individuals import as_population, copy_of, fingerprint, with_estimates
from pymoo_sns.hosting.judging import equality_stretch
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.base import Search
from pymoo_sns.search.outcomes import Outcomes
from pymoo_sns.search.ranking import UNUSABLE

# A batch is individuals, or a dict of "X" and the problem's outputs with a row for each point.
Batch = dict[str, Array] | Sequence[Individual]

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

    H = columns("H", problem.n_eq_constr)
    if H.size:
        with np.errstate(over="ignore"):
            H = H * equality_stretch()
    return Outcomes(columns("F", problem.n_obj), columns("G", problem.n_ieq_constr), H)


def _length(batch: Batch) -> int:
    return len(batch["X"] if isinstance(batch, dict) else batch)


def _individual(batch: Batch, row: int, n_gen: int) -> Individual:
    if not isinstance(batch, dict):
        return copy_of(batch[row])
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
        made: Individuals for the user, by number; `prints` has their fingerprints when new.
        lent: The numbers of those handed out since they were last checked.
        estimated: The copies with estimates handed out since then, and their fingerprints.
        n_rows: How many results the batches hold; `n_kept` were in use at the last clearing.
        best: The number of the result with the best key, `best_key`.
        recent: The batches of generation `recent_gen`, which hold `recent_numbers` coordinates.
    """

    batches: dict[int, tuple[Batch, int]] = field(default_factory=dict)
    made: dict[int, Individual] = field(default_factory=dict)
    prints: dict[int, list[object]] = field(default_factory=dict)
    lent: set[int] = field(default_factory=set)
    estimated: list[tuple[Individual, list[object]]] = field(default_factory=list)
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
        kept: dict[int, tuple[Batch, int]] = {}
        for number, (batch, row, n_gen) in zip(numbers, self._find(numbers), strict=True):
            if not isinstance(batch, dict):
                batch = [batch[row]]
            elif len(batch["X"]) > 1:
                batch = {name: column[row : row + 1].copy() for name, column in batch.items()}
            kept[number] = (batch, n_gen)
        self.batches = kept
        self.n_rows = self.n_kept = len(kept)
        self.made = {number: made for number, made in self.made.items() if number in kept}
        self.prints = {number: self.prints[number] for number in self.made}

    def add_offspring(self, batch: Batch, n_numbers: int, n_gen: int) -> None:
        if n_gen != self.recent_gen or self.recent_numbers > OFFSPRING_NUMBERS:
            self.recent, self.recent_numbers, self.recent_gen = [], 0, n_gen
        self.recent.append(batch)
        self.recent_numbers += n_numbers

    def copies(self, numbers: Sequence[int]) -> Population:
        return as_population([_individual(*place) for place in self._find(numbers)])

    def lend(self, numbers: Sequence[int], estimates: Outcomes | None = None) -> Population:
        """Individuals, made once each, so that a note which a callback puts on one stays there."""
        new = [number for number in numbers if number not in self.made]
        for number, individual in zip(new, self.copies(new), strict=True):
            self.made[number], self.prints[number] = individual, fingerprint(individual)
        self.lent.update(numbers)
        pop = as_population([self.made[number] for number in numbers])
        if estimates is not None:
            pop = with_estimates(pop, estimates)
            self.estimated += [(individual, fingerprint(individual)) for individual in pop]
        pop.flags.writeable = False
        return pop

    def refuse_changes(self) -> None:
        """Undo any change to a lent point or its results, and say so."""
        lent, estimated = self.lent & self.made.keys(), self.estimated
        self.lent, self.estimated = set(), []
        changed = [n for n in lent if fingerprint(self.made[n]) != self.prints[n]]
        for number in changed:
            del self.made[number]
        if changed or any(fingerprint(individual) != old for individual, old in estimated):
            raise ValueError(
                "a member of pop or opt was changed, but they are read-only, so the change is "
                "undone; add new points with tell(infills=...)"
            )

    def offspring(self) -> Population:
        individuals = [
            _individual(batch, row, self.recent_gen)
            for batch in self.recent
            for row in range(_length(batch))
        ]
        self.recent = [as_population(individuals)]
        return self.recent[0]
