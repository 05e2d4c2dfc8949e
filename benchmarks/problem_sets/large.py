"""Problems of many variables."""

from pymoo.core.problem import Problem

from problem_sets.coco import Coco
from pymoo_sns.problems import Classic

N_VAR, COCO_N_VAR = 200, 160  # COCO's nearest size
COCO_FUNCTIONS = (2, 6, 8, 13, 15, 17)  # from its first four groups
ILL_CONDITIONED = ("elliptic", "cigar", "tablet")


def ill_conditioned() -> dict[str, Problem]:
    """Quadratics of condition 1e6, shifted and fully rotated."""
    return {f"rotated-{f}": Classic(f, N_VAR, shifted=True, rotated=True) for f in ILL_CONDITIONED}


def large(instance: int = 1) -> dict[str, Problem]:
    problems = (Coco("bbob-largescale", f, COCO_N_VAR, instance) for f in COCO_FUNCTIONS)
    return {problem.name(): problem for problem in problems} | ill_conditioned()
