"""The stop rules of the SNS paper (section II.F) that pymoo lacks. They suit any algorithm."""

import time
from collections.abc import Sequence

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.individual import Individual
from pymoo.core.termination import Termination

from pymoo_sns.hosting.judging import population_keys
from pymoo_sns.hosting.variables import positions
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.checks import check_int, check_positive, check_real
from pymoo_sns.search.ranking import UNUSABLE, gains

ROUNDING = 1e-13  # what a step forth and back can leave, relative to the point


class OneObjectiveTermination(Termination):
    """A rule that reads values, and so has no meaning for several objectives."""

    def check_objectives(self, n_obj: int) -> None:
        if n_obj != 1:
            raise ValueError(
                f"{type(self).__name__} needs one objective, not {n_obj}; for several, "
                "use pymoo's DefaultMultiObjectiveTermination"
            )

    def _keys(self, pop: Sequence[Individual]) -> Array:
        self.check_objectives(np.size(pop[0].F))
        return population_keys(pop)


def _is_one_point(algorithm: Algorithm) -> bool:
    """DIRECT starts from one point, and pattern search lists one twice after a failed step."""
    if len(algorithm.pop) > 2:
        return False
    X = positions(algorithm.problem, algorithm.pop)
    return bool(np.ptp(X, axis=0).max() <= ROUNDING * np.abs(X).max())


class SpreadTermination(OneObjectiveTermination):
    """Stops once the members' values lie, on average, within `tol` of their mean.

    Args:
        tol: The tolerance. Members must also be usable and equal in violation. A lone point has
            no spread.
    """

    def __init__(self, tol: float = 1e-8) -> None:
        super().__init__()
        check_real("tol", tol, 0)
        self.tol = tol

    def _update(self, algorithm: Algorithm) -> float:
        keys = self._keys(algorithm.pop)
        if _is_one_point(algorithm) or not np.isfinite(keys).all() or np.ptp(keys.real) > 0:
            return 0.0
        excess = gains(keys, keys.min(keepdims=True))
        return float(np.abs(excess - excess.mean()).mean() <= self.tol)


class StagnationTermination(OneObjectiveTermination):
    """Stops once the best result has not improved for so many evaluations or seconds.

    Args:
        n_eval: Evaluations to wait.
        seconds: Seconds to wait. With both, whichever passes first.
        tol: Improvements count once they add up to more than this.
    """

    def __init__(
        self, *, n_eval: int | None = None, seconds: float | None = None, tol: float = 0.0
    ) -> None:
        super().__init__()
        if n_eval is None and seconds is None:
            raise ValueError("StagnationTermination needs n_eval, seconds or both")
        if n_eval is not None:
            check_int("n_eval", n_eval, 1)
        if seconds is not None:
            check_positive("seconds", seconds)
        check_real("tol", tol, 0)
        self.n_eval, self.seconds, self.tol = n_eval, seconds, tol
        self._best = np.array([UNUSABLE])
        self._since: tuple[int, float] | None = None

    def _update(self, algorithm: Algorithm) -> float:
        best = self._keys(algorithm.opt).min(keepdims=True)
        now = time.time() - algorithm.start_time
        first_usable = self._best[0] == UNUSABLE != best[0]
        if self._since is None or first_usable or gains(self._best, best)[0] > self.tol:
            self._best, self._since = best, (algorithm.evaluator.n_eval, now)
        evaluations = (algorithm.evaluator.n_eval - self._since[0]) / (self.n_eval or np.inf)
        return max(evaluations, (now - self._since[1]) / (self.seconds or np.inf))


class TargetTermination(OneObjectiveTermination):
    """Stops once a feasible point reaches `target`.

    Args:
        target: Any value. pymoo's own "fmin" rule only works for a positive one.
    """

    def __init__(self, target: float) -> None:
        super().__init__()
        check_real("target", target)
        self.target = target

    def _update(self, algorithm: Algorithm) -> float:
        best = self._keys(algorithm.opt).min()
        return float(best.real == 0 and best.imag <= self.target)
