"""Fitness-distance balance as a pymoo selection. doi:10.1016/j.knosys.2019.105169"""

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.selection import Selection

from pymoo_sns.hosting.judging import population_keys
from pymoo_sns.hosting.variables import positions
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.checks import check_choice
from pymoo_sns.search.fdb import FDBRule, Weight, front_keys, tournament
from pymoo_sns.search.ranking import outcome_keys


def fdb_scores(
    X: ArrayLike,
    F: ArrayLike,
    *,
    CV: ArrayLike | None = None,
    score: str = FDBRule.score,
    weight: Weight = FDBRule.weight,
    metric: str = FDBRule.metric,
    p: float = FDBRule.p,
    random_state: Rng | int | None = None,
) -> Array:
    """Score points by how good they are and how far they lie from the best one.

    With several objectives, which is our extension, a point is as good as its non-dominated
    front, and its distance is to the nearest other point of the first front.

    Args:
        X: Positions, shape (n, variables).
        F: Values to minimise, shape (n,) or (n, objectives).
        CV: Constraint violations, shape (n,) or (n, 1).
        score: "sum" (Eq. 8) or "product" (Eq. 9).
        weight: The share of fitness in the sum, or a range (low, high) to draw it from.
        metric: "euclidean", "manhattan" or "minkowski".
        p: The order of the Minkowski metric.
        random_state: Seed or generator for a range of weights.

    Returns:
        Scores from 0 to 1, shape (n,). Higher is better.
    """
    rule, points = FDBRule(score, weight, metric, p), np.asarray(X, dtype=float)
    if points.ndim != 2 or points.size == 0 or not np.isfinite(points).all():
        raise ValueError(
            f"X must be finite, with shape (n, variables); it has shape {points.shape}"
        )

    n, values = len(points), np.asarray(F, dtype=float)
    if values.shape[:1] != (n,) or values.ndim > 2 or values.size == 0:
        raise ValueError(f"F needs one value or row for each row of X, not shape {values.shape}")
    if CV is not None and np.shape(CV) not in ((n,), (n, 1)):
        raise ValueError(f"CV needs one value for each row of X, not shape {np.shape(CV)}")
    values = values.reshape(n, -1)
    keys = outcome_keys(values, None if CV is None else np.asarray(CV, dtype=float).reshape(n))
    return _rated(rule, np.random.default_rng(random_state), points, values, keys)[1]


def _rated(rule: FDBRule, rng: Rng, X: Array, F: Array, keys: Array) -> tuple[Array, Array]:
    """The keys that stand for fitness, and the scores, for any number of objectives."""
    if F.shape[1] == 1:
        return keys, rule.scores(rng, X, keys)
    keys = front_keys(F, keys)
    return keys, rule.front_scores(rng, X, keys)


class FDBSelection(Selection):
    """Chooses parents by fitness-distance balance. doi:10.1016/j.knosys.2019.105169

    It also takes several objectives, as in `NSGA2(selection=FDBSelection())`: see `fdb_scores`.

    Args:
        score: As in `fdb_scores`.
        weight: As in `fdb_scores`.
        metric: As in `fdb_scores`.
        p: As in `fdb_scores`.
        choice: "tournament" on the score, "roulette" in proportion to it, or always the "top".
        pressure: Entrants in a tournament.
        first_parent: In a mating of two or more, whether the first parent wins a tournament on
            "fitness" or is chosen by "fdb" like the others.
    """

    def __init__(
        self,
        *,
        score: str = FDBRule.score,
        weight: Weight = FDBRule.weight,
        metric: str = FDBRule.metric,
        p: float = FDBRule.p,
        choice: str = "tournament",
        pressure: int = FDBRule.pressure,
        first_parent: str = "fitness",
    ) -> None:
        super().__init__()
        check_choice("first_parent", first_parent, ("fitness", "fdb"))
        self.score, self.weight, self.metric, self.p = score, weight, metric, p
        self.choice, self.pressure, self.first_parent = choice, pressure, first_parent
        self._rule()

    def _rule(self) -> FDBRule:
        return FDBRule(**{f.name: getattr(self, f.name) for f in dataclasses.fields(FDBRule)})

    def _do(
        self,
        problem: Problem,
        pop: Population,
        n_select: int,
        n_parents: int = 1,
        *,
        random_state: Rng,
        **kwargs: Any,
    ) -> Array:
        rule, rng = self._rule(), random_state
        F = np.array([member.F for member in pop], dtype=float).reshape(len(pop), -1)
        keys, scores = _rated(rule, rng, positions(problem, pop), F, population_keys(pop))
        if n_parents > 1 and self.first_parent == "fitness":
            first = tournament(rng, keys, n_select, self.pressure)
        else:
            first = rule.choose(rng, scores, n_select)
        avoid = first if len(pop) > 1 else None
        mates = [rule.choose(rng, scores, n_select, avoid) for _ in range(n_parents - 1)]
        return np.column_stack([first, *mates])


def rule_of(selection: FDBSelection | None) -> FDBRule | None:
    """The rule behind a `selection` option."""
    if selection is not None and not isinstance(selection, FDBSelection):
        raise TypeError(f"selection must be an FDBSelection or None, not {selection!r}")
    return None if selection is None else selection._rule()
