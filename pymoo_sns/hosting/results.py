"""Evaluated points, kept as arrays until something asks for pymoo's `Individual` objects."""

import traceback
from bisect import bisect
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population

from pymoo_sns.search.arrays import Array
from pymoo_sns.search.outcomes import EQUALITY_TOLERANCE
from pymoo_sns.search.ranking import UNUSABLE, rank_keys

# A batch is a Population, or a dict of "X" and the problem's outputs with a row for each point.
Batch = Any

SLACK = 12  # rows held for each member before those out of use are dropped
OFFSPRING_NUMBERS = 2**22  # `off` forgets a generation's oldest batches beyond this size


def has_stock_violation() -> bool:
    """Whether pymoo measures violations as `output_keys` does; users can configure it otherwise."""
    config = Individual.default_config()
    stock = {"scale": None, "eps": 0.0, "pow": None, "func": np.sum}
    return (
        config["cv_eps"] == 0
        and config["cv_ieq"] == stock
        and config["cv_eq"] == stock | {"eps": EQUALITY_TOLERANCE}
    )


def output_keys(out: dict[str, Array]) -> Array:
    """Ranking keys from the arrays that `Problem.evaluate` returns."""
    violations = None
    if "CV" in out:
        violations = out["CV"].reshape(-1)
    elif "G" in out or "H" in out:
        violations = np.zeros(len(out["F"]))
        with np.errstate(over="ignore"):
            if "G" in out:
                violations += np.maximum(out["G"], 0, order="C").sum(axis=1)
            if "H" in out:
                excess = np.abs(out["H"]) - EQUALITY_TOLERANCE
                violations += np.maximum(excess, 0, order="C").sum(axis=1)
    return rank_keys(out["F"].reshape(-1), violations)


def population_keys(pop: Sequence[Individual], *, strict: bool = False) -> Array:
    """Ranking keys of individuals. `strict` ignores a tolerance that counts some as feasible."""
    values = np.array([ind.F for ind in pop], dtype=float).reshape(len(pop), -1)
    if values.shape[1] != 1:
        raise ValueError(f"ranking needs one objective value a point, not {values.shape[1]}")
    with np.errstate(over="ignore"):
        violations = np.array([ind.CV for ind in pop], dtype=float).reshape(len(pop))
    if not strict:
        violations[violations <= [ind.config.get("cv_eps", 0.0) for ind in pop]] = 0.0
    return rank_keys(values[:, 0], violations)


def explain_lowercase_key(error: Exception) -> None:
    """Replace the bare IndexError with which pymoo fails to store an output named "f"."""
    calls = [frame.f_code for frame, _ in traceback.walk_tb(error.__traceback__)]
    if calls[-2:] == [Individual.set.__code__, vars(Individual)["f"].fget.__code__]:
        raise ValueError('the problem sets out["f"], but its value belongs in out["F"]') from error


def is_evaluated(individual: Individual) -> bool:
    return "F" in individual.evaluated


def as_population(individuals: Sequence[Individual]) -> Population:
    return np.fromiter(individuals, dtype=object, count=len(individuals)).view(Population)


def _individual(batch: Batch, row: int, n_gen: int) -> Individual:
    if not isinstance(batch, dict):
        return batch[row]
    individual = Individual(n_gen=n_gen, n_iter=n_gen)
    for name, column in batch.items():
        value = column[row]
        individual.set(name, value.copy() if isinstance(value, np.ndarray) else value)
    individual.evaluated.update(batch.keys() - {"X"}, "FGH")
    return individual


class Results:
    """The members' results by number, the best result ever, and the generation's candidates."""

    def __init__(self) -> None:
        # Batches as (batch, generation), by the number of their first result, in rising order.
        self.batches: dict[int, tuple[Batch, int]] = {}
        self.made: dict[int, Individual] = {}
        self.n_rows = 0
        self.best = -1
        self.best_key = UNUSABLE
        self.recent: list[Batch] = []
        self.recent_numbers = self.recent_gen = 0

    def add(self, batch: Batch, keys: Array, first: int, member_ids: Array, n_gen: int) -> None:
        """Keep a batch whose results are numbered from `first`."""
        leader = keys.argmin() if len(keys) > 1 else 0
        if keys[leader] < self.best_key or self.best < 0:
            self.best, self.best_key = first + int(leader), keys[leader]
        self.batches[first] = (batch, n_gen)
        self.n_rows += len(keys)
        if self.n_rows > SLACK * len(member_ids):
            self._forget(member_ids)

    def _find(self, numbers: Sequence[int]) -> Iterator[tuple[Batch, int, int]]:
        firsts = list(self.batches)
        for number in numbers:
            first = firsts[bisect(firsts, number) - 1]
            batch, n_gen = self.batches[first]
            yield batch, number - first, n_gen

    def _forget(self, member_ids: Array) -> None:
        """Copy out the rows still in use, so that their batches can be freed."""
        numbers, kept = sorted({*member_ids.tolist(), self.best} - {-1}), {}
        for number, (batch, row, n_gen) in zip(numbers, self._find(numbers), strict=True):
            if number in self.made:
                batch = [self.made[number]]
            elif type(batch) is not dict:
                batch = [batch[row]]
            elif len(batch["X"]) > 1:
                batch = {name: column[row : row + 1].copy() for name, column in batch.items()}
            kept[number] = (batch, n_gen)
        self.batches, self.made, self.n_rows = kept, {}, len(kept)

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
            for row in range(len(batch["X"] if isinstance(batch, dict) else batch))
        ]
        self.recent = [as_population(individuals)]
        return self.recent[0]

    def state(self, member_ids: Array) -> dict[str, Any]:
        """The attributes, with only the rows in use, so that every snapshot has the same size."""
        self._forget(member_ids)
        return dict(vars(self))
