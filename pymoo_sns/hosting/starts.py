"""The first population, from `x0` and `sampling`."""

from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.sampling import Sampling

from pymoo_sns.hosting.individuals import is_evaluated
from pymoo_sns.hosting.options import Configured
from pymoo_sns.hosting.permutations import refuse_permutations
from pymoo_sns.hosting.variables import Variables
from pymoo_sns.search.arrays import Array


def _given_points(option: str, given: Any, variables: Variables) -> list[Individual]:
    """Copies of the points that the user gave, checked against the problem."""
    if given is None or isinstance(given, Sampling):
        return []
    if isinstance(given, Individual | dict) or np.isscalar(given):
        given = [given]
    if not isinstance(given, list | tuple | np.ndarray):
        raise ValueError(f"{option} must be a Sampling, an array or a Population, not {given!r}")
    if isinstance(given, np.ndarray):
        given = np.atleast_1d(given)
    if len(given) == 0:
        return []
    if np.isscalar(given[0]):
        given = [given]
    individuals = [p.copy() if isinstance(p, Individual) else Individual(X=p) for p in given]
    try:
        values = variables.values([ind.X for ind in individuals])
    except ValueError as error:
        raise ValueError(f"{option}: {error}") from error
    for point in (ind.X for ind in individuals if isinstance(ind.X, dict)):
        if unknown := [name for name in point if name not in (variables.declared or ())]:
            raise ValueError(f"{option}: the problem has no variable {unknown[0]!r}")
    space = variables.space
    outside = np.argwhere(~((values >= space.low) & (values <= space.high)))
    if len(outside):
        point, v = outside[0]
        raise ValueError(
            f"{option}: variable {v} of point {point} is {values[point, v]}, "
            f"outside its bounds [{space.low[v]}, {space.high[v]}]"
        )
    for individual, x in zip(
        individuals, variables.from_values(space.nearest(values)), strict=True
    ):
        if not is_evaluated(individual):
            individual.X = x
    return individuals


def check_starts(algorithm: Configured, variables: Variables) -> None:
    """Refuse at set-up what can be judged without drawing a sample."""
    _given_points("x0", algorithm.x0, variables)
    given = _given_points("sampling", algorithm.sampling, variables)
    sample = variables.values([ind.X for ind in given]) if given else None
    refuse_permutations(algorithm, variables, sample)


def given_start(algorithm: Configured, variables: Variables) -> Array | None:
    """The coordinates of `x0`, if there is one."""
    given = _given_points("x0", algorithm.x0, variables)
    return variables.coordinates(variables.values([given[0].X]))[0] if given else None


def _settle(point: Individual, algorithm: Configured) -> None:
    """Mark a point as wholly evaluated or not at all, so that the evaluator agrees with us."""
    problem, evaluator = algorithm.problem, algorithm.evaluator
    needed = {"F", *"G" * problem.n_ieq_constr, *"H" * problem.n_eq_constr}
    known = needed <= point.evaluated and evaluator.skip_already_evaluated
    point.evaluated = {*point.evaluated, *evaluator.evaluate_values_of} if known else set()


def starting_points(algorithm: Configured, variables: Variables, size: int) -> list[Individual]:
    """At least `size` points: those given, then those sampled."""
    sampling, rng = algorithm.sampling, algorithm.random_state
    points = _given_points("x0", algorithm.x0, variables)
    points += _given_points("sampling", sampling, variables)
    for point in points:
        _settle(point, algorithm)
    if isinstance(sampling, Sampling) and len(points) < size:
        n = size - len(points)
        sampled = sampling(algorithm.problem, n, algorithm=algorithm, random_state=rng)
        values = variables.values([ind.X for ind in sampled])
        refuse_permutations(algorithm, variables, values)
        points += list(Population.new(X=variables.from_values(variables.space.nearest(values))))
    if len(points) < size:
        X = variables.points(variables.space.uniform(rng, size - len(points)))
        points += [Individual(X=x.copy()) for x in X]
    return points
