"""Making, copying and checking pymoo's `Individual` objects and a problem's outputs."""

import copy
import reprlib
import traceback
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from pymoo_sns.hosting.judging import equality_stretch
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.outcomes import Outcomes


def is_evaluated(individual: Individual) -> bool:
    return "F" in individual.evaluated


def as_population(individuals: Sequence[Individual]) -> Population:
    return np.fromiter(individuals, dtype=object, count=len(individuals)).view(Population)


def _row(values: ArrayLike | None) -> Array:
    return np.empty(0) if values is None else np.array(values, dtype=float).reshape(-1)


def copy_of(individual: Individual) -> Individual:
    """A copy with a point and results of its own. It shares the tolerances, which may move."""
    twin, X = copy.copy(individual), individual.X
    twin.X = dict(X) if isinstance(X, dict) else np.array(X)
    twin.F, twin.G, twin.H = _row(individual.F), _row(individual.G), _row(individual.H)
    twin.data, twin.evaluated = dict(individual.data), set(individual.evaluated)
    return twin


def copies_of(pop: Sequence[Individual]) -> Population:
    return as_population([copy_of(individual) for individual in pop])


def fingerprint(individual: Individual) -> list[object]:
    """A value that changes if the point or its results do."""
    X, results = individual.X, (individual.F, individual.G, individual.H, individual.CV)
    point = dict(X) if isinstance(X, dict) else _row(X).tobytes()
    return [point, *(_row(result).tobytes() for result in results)]


def with_estimates(pop: Population, estimates: Outcomes) -> Population:
    """Copies of the individuals, which show the estimates wherever those are known."""
    copies = copies_of(pop)
    for twin, individual in zip(copies, pop, strict=True):
        twin.data = individual.data  # so that notes stay
    H = estimates.H / equality_stretch()
    for name, rows in (("F", estimates.F), ("G", estimates.G), ("H", H)):
        for individual, row in zip(copies, rows, strict=True):
            if not np.isnan(row).any() and not np.array_equal(row, individual.get(name)):
                individual.set(name, row.copy())
                if name != "F":
                    individual.CV = None  # pymoo works it out anew
    return copies


def checked_infills(infills: Any, problem: Problem, evaluator: Evaluator) -> Population:
    """What `tell` was given, if each point of it has all its results."""
    told = [infills] if isinstance(infills, Individual) else infills
    listed = isinstance(told, Sequence | np.ndarray) and len(told) > 0
    if not listed or not all(isinstance(individual, Individual) for individual in told):
        raise ValueError(f"tell() needs evaluated individuals, not {reprlib.repr(infills)}")
    constraints = {"G": problem.n_ieq_constr, "H": problem.n_eq_constr}
    needed = {name: n for name, n in constraints.items() if name in evaluator.evaluate_values_of}
    for row, individual in enumerate(told):
        has_violation = individual._CV is not None  # it may stand in for the constraints
        for name, n in ({"F": problem.n_obj} | ({} if has_violation else needed)).items():
            if n and (given := len(_row(individual.get(name)))) != n:
                raise ValueError(
                    f"tell() needs infills that are evaluated: point {row} has {given} values "
                    f"in {name}, and the problem has {n}"
                )
    return as_population(told)


def check_outputs(out: dict[str, Array], n_points: int) -> None:
    for name, column in out.items():
        if column.ndim == 0 or len(column) != n_points:
            raise _uneven_output(name)


def explain_output_error(error: Exception) -> None:
    """Replace the bare errors with which pymoo fails to store an output on individuals."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    calls = [frame.f_code for frame in frames]
    if calls[-2:] == [Individual.set.__code__, vars(Individual)["f"].fget.__code__]:
        raise ValueError('the problem sets out["f"], but its value belongs in out["F"]') from error
    if calls[-2:] == [Evaluator._eval.__code__, Population.set.__code__]:
        raise _uneven_output(frames[-2].f_locals.get("key", "...")) from error


def _uneven_output(name: str) -> ValueError:
    return ValueError(
        f'out["{name}"] does not have one entry for each point; '
        "set it in every evaluation, to NaN where there is nothing to report"
    )
