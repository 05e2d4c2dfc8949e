"""What a pymoo termination says about the length of a run."""

import math
from typing import Any

from pymoo.core.termination import TerminateIfAll, Termination
from pymoo.termination.max_eval import MaximumFunctionCallTermination
from pymoo.termination.max_gen import MaximumGenerationTermination
from pymoo.termination.max_time import TimeBasedTermination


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
