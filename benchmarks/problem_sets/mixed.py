"""Mixed-variable problems made of continuous ones, with the same optimum."""

from collections.abc import Mapping

import numpy as np
from pymoo.core.problem import Problem
from pymoo.core.variable import Choice, Integer, Real, Variable

INTEGER_LEVELS, CHOICES = 12, 5


class Mixed(Problem):
    """A problem in which some variables take only listed values.

    Args:
        label: Its name.
        inner: The continuous problem. Its optimum must be among the listed values.
        integers: By position, the values of variables that are numbered in order.
        choices: By position, the values of variables that are named by letters.
    """

    def __init__(
        self,
        label: str,
        inner: Problem,
        integers: Mapping[int, np.ndarray],
        choices: Mapping[int, np.ndarray],
    ) -> None:
        self.label, self.inner = label, inner
        self.levels: dict[str, dict] = {}
        variables: dict[str, Variable] = {}
        for i, bounds in enumerate(zip(inner.xl, inner.xu, strict=True)):
            name = f"x{i}"
            if i in integers:
                self.levels[name] = dict(enumerate(integers[i]))
                variables[name] = Integer(bounds=(0, len(integers[i]) - 1))
            elif i in choices:
                self.levels[name] = {chr(ord("a") + k): x for k, x in enumerate(choices[i])}
                variables[name] = Choice(options=list(self.levels[name]))
            else:
                variables[name] = Real(bounds=bounds)
        super().__init__(
            vars=variables, n_ieq_constr=inner.n_ieq_constr, n_eq_constr=inner.n_eq_constr
        )

    def name(self) -> str:
        return self.label

    def _calc_pareto_front(self, *args, **kwargs) -> np.ndarray:
        return self.inner.pareto_front()

    def _row(self, point: dict) -> list[float]:
        return [self.levels[k][point[k]] if k in self.levels else point[k] for k in self.vars]

    def _evaluate(self, X, out: dict, *args, **kwargs) -> None:
        points = [X] if isinstance(X, dict) else X
        self.inner._evaluate(np.array([self._row(point) for point in points], float), out)


def on_grid(label: str, inner: Problem, integers: list[int], choices: list[int]) -> Mixed:
    """Put the variables at these positions on even grids that pass through the optimum."""
    best = np.atleast_2d(inner.pareto_set())[0]

    def grid(i: int, size: int) -> np.ndarray:
        step = (inner.xu[i] - inner.xl[i]) / size
        below = min(int((best[i] - inner.xl[i]) / step), size - 1)
        return best[i] + step * (np.arange(size) - below)

    rng = np.random.default_rng(0)
    ordered = {i: grid(i, INTEGER_LEVELS) for i in integers}
    shuffled = {i: rng.permutation(grid(i, CHOICES)) for i in choices}
    return Mixed(label, inner, ordered, shuffled)
