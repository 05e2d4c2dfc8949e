"""What a comparison needs of anything that is optimised."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, Literal, TypeVar

import numpy as np

from pymoo_sns.comparison.running.tasks.recorder import Observation, Point
from pymoo_sns.search.arrays import Array

Directions = tuple[Literal["minimize", "maximize"], ...]
T = TypeVar("T")
R = TypeVar("R")


def plain(value: Any) -> Any:
    """As it is stored, in strict JSON: infinities become the strings that `float` reads back."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(k): plain(v) for k, v in value.items()}
    if isinstance(value, list | tuple):
        return [plain(v) for v in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value if value is None or isinstance(value, int | float | str) else repr(value)


def call_objective(objective: Callable[[T], R], argument: T) -> R:
    """A call that shows on the stack, so that a slow objective is not taken for a stuck run."""
    return objective(argument)


class Task(ABC):
    """A pymoo problem or an Optuna objective.

    Attributes:
        directions: "minimize" or "maximize" for each objective. Records hold minimised values.
        known_front: The best that can be reached, shape (n, objectives), where it is stated.
    """

    directions: Directions
    known_front: Array | None = None

    @property
    def n_obj(self) -> int:
        return len(self.directions)

    @property
    def optimum(self) -> float | None:
        if self.known_front is None or self.n_obj > 1:
            return None
        return float(np.min(self.known_front))

    @abstractmethod
    def definition(self) -> object:
        """What the user wrote. Stored runs are reused only while its description stays the same."""

    @abstractmethod
    def observations(self, x: Point) -> Iterator[Observation]:
        """Evaluations of one stored point, as many as are taken."""
