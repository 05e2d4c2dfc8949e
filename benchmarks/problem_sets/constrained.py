"""Smooth problems under inequalities and equalities."""

from pymoo.core.problem import Problem
from pymoo.problems import get_problem

from problem_sets.coco import Coco
from problem_sets.hock_schittkowski import OPTIMA, HockSchittkowski
from problem_sets.mixed import on_grid

# Sphere, ellipsoid, slope, rotated ellipsoid, discus and different powers; 3 to 16 constraints.
COCO_FUNCTIONS = (4, 9, 17, 20, 28, 39)
DISCRETE_POSITIONS = {  # of the integers, and of the choices
    "g1": ([0, 9, 10], [4]),
    "g4": ([0], [1]),
    "g5": ([0], []),
    "g7": ([0, 4], [7]),
    "g9": ([0, 2], [5]),
    "g10": ([0], [3]),
    "g13": ([0], [3]),
    "bbob-constrained-f4": ([0], [3]),
    "bbob-constrained-f9": ([1], [2]),
    "bbob-constrained-f20": ([0, 4], []),
}


def g_problems() -> dict[str, Problem]:
    return {f"g{number}": get_problem(f"g{number}") for number in range(1, 14)}


def hock_schittkowski() -> dict[str, Problem]:
    return {f"hs{number}": HockSchittkowski(number) for number in OPTIMA}


def bbob_constrained(n_var: int = 5, instance: int = 1) -> dict[str, Problem]:
    problems = (Coco("bbob-constrained", f, n_var, instance) for f in COCO_FUNCTIONS)
    return {problem.name(): problem for problem in problems}


def constrained() -> dict[str, Problem]:
    return g_problems() | hock_schittkowski() | bbob_constrained()


def mixed_constrained() -> dict[str, Problem]:
    """A few variables are integers or choices, and the problem is smooth in the others."""
    continuous = g_problems() | bbob_constrained()
    return {
        f"mixed-{name}": on_grid(f"mixed-{name}", continuous[name], *positions)
        for name, positions in DISCRETE_POSITIONS.items()
    }
