"""What all test problems share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.problem import Problem

from pymoo_sns.search.arrays import Array


class Benchmark(Problem):
    """A named problem that states its optimum, also through `pareto_front` and `pareto_set`.

    Attributes:
        f_opt: The lowest value, or None if unknown.
        x_opt: A point with that value, or None if unknown.
    """

    def __init__(
        self,
        label: str,
        xl: ArrayLike,
        xu: ArrayLike,
        f_opt: float | None,
        x_opt: Array | None = None,
    ) -> None:
        low, high = np.array(xl, float), np.array(xu, float)
        super().__init__(n_var=len(low), xl=low, xu=high, vtype=float)
        self.label, self.f_opt, self.x_opt = label, f_opt, x_opt

    def name(self) -> str:
        return self.label

    def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> Array | None:
        return None if self.f_opt is None else np.array([self.f_opt])

    def _calc_pareto_set(self, *args: Any, **kwargs: Any) -> Array | None:
        return self.x_opt
