"""The options that every algorithm has besides its method's own."""

from typing import Any, Protocol, TypeAlias

from numpy.typing import ArrayLike
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling

from pymoo_sns.search.arrays import Rng

# One point or several, each as numbers, a dict of mixed variables, or an individual.
Points: TypeAlias = (
    ArrayLike | Individual | dict[str, Any] | list[Individual] | list[dict[str, Any]]
)


class Configured(Protocol):
    """An algorithm that has been set up, as its first population sees it."""

    problem: Problem
    sampling: Sampling | Points | None
    x0: Points | None
    repair: Repair | None
    evaluator: Evaluator
    random_state: Rng
