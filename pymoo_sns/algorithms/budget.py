"""What a pymoo termination says about the length of a run."""

import math
from typing import Any

from pymoo.core.termination import TerminateIfAll, Termination
from pymoo.termination.collection import TerminationCollection
from pymoo.termination.max_eval import MaximumFunctionCallTermination
from pymoo.termination.max_gen import MaximumGenerationTermination
from pymoo.termination.max_time import TimeBasedTermination

CONVERGED_GENERATIONS = 50


def _parts(termination: Termination) -> Any:
    return getattr(termination, "criteria", None) or getattr(termination, "terminations", ())


def evaluation_limit(termination: Termination) -> float:
    """The count of evaluations at which the run is sure to end; infinite if there is none."""
    if isinstance(termination, MaximumFunctionCallTermination):
        limit = termination.n_max_evals
        return math.inf if limit in (None, math.inf) else math.ceil(limit)
    combine = max if isinstance(termination, TerminateIfAll) else min
    return combine(map(evaluation_limit, _parts(termination)), default=math.inf)


def paced_progress(termination: Termination) -> float:
    """The share used of a limit on generations or time. Tolerances say nothing of what is left."""
    if isinstance(termination, MaximumGenerationTermination | TimeBasedTermination):
        return termination.perc
    combine = min if isinstance(termination, TerminateIfAll) else max
    return combine(map(paced_progress, _parts(termination)), default=0.0)


def has_time_limit(termination: Termination) -> bool:
    timed = isinstance(termination, TimeBasedTermination)
    return timed or any(map(has_time_limit, _parts(termination)))


class Converged(Termination):
    """Ends a run whose search has stayed converged for a while."""

    def __init__(self) -> None:
        super().__init__()
        self.generations = 0

    def _update(self, algorithm: Any) -> float:
        self.generations = self.generations + 1 if algorithm._search.converged() else 0
        return self.generations / CONVERGED_GENERATIONS


def default_termination(n_var: int) -> Termination:
    budget = MaximumFunctionCallTermination(min(10_000 * n_var, 100_000))
    return TerminationCollection(budget, Converged())
