"""What a pymoo termination says about the length of a run."""

import math
from collections.abc import Iterator, Sequence
from numbers import Real
from typing import NamedTuple

from pymoo.core.termination import TerminateIfAll, Termination
from pymoo.termination.max_eval import MaximumFunctionCallTermination
from pymoo.termination.max_gen import MaximumGenerationTermination
from pymoo.termination.max_time import TimeBasedTermination

_LIMIT_NAMES = {
    "n_max_evals": "the evaluation budget must be at least 1",
    "n_max_gen": "the limit on generations must be at least 1",
    "max_time": "the limit on time must be above 0",
}


class Limits(NamedTuple):
    """Where a run is sure to end. Each is infinite if there is no such limit."""

    n_eval: float = math.inf
    seconds: float = math.inf


NO_LIMITS = Limits()


def _parts(termination: Termination) -> Sequence[Termination]:
    return getattr(termination, "criteria", None) or getattr(termination, "terminations", ())


def rules_of(termination: Termination) -> Iterator[Termination]:
    """The termination and all that it is made of."""
    yield termination
    for part in _parts(termination):
        yield from rules_of(part)


def limits_of(termination: Termination) -> Limits:
    if isinstance(termination, MaximumFunctionCallTermination):
        most = termination.n_max_evals
        return NO_LIMITS if most in (None, math.inf) else Limits(math.ceil(most))
    if isinstance(termination, TimeBasedTermination):
        return Limits(seconds=termination.max_time)
    if not (parts := _parts(termination)):
        return NO_LIMITS
    combine = max if isinstance(termination, TerminateIfAll) else min
    n_evals, seconds = zip(*map(limits_of, parts), strict=True)
    return Limits(combine(n_evals), combine(seconds))


def evaluation_limit(termination: Termination) -> float:
    return limits_of(termination).n_eval


def check_limits(termination: Termination) -> None:
    """Refuse limits that leave no room, or that pymoo would divide by."""
    if not isinstance(termination, Termination):
        raise TypeError(f"termination must be a Termination or a tuple, not {termination!r}")
    for rule in rules_of(termination):
        for name, what in _LIMIT_NAMES.items():
            limit = getattr(rule, name, None)
            if limit is not None and not (isinstance(limit, Real) and float(limit) > 0):
                raise ValueError(f"{what}, not {limit!r}")


def paced_progress(termination: Termination) -> float:
    """The share used of a limit on generations or time. Tolerances say nothing of what is left."""
    if isinstance(termination, (MaximumGenerationTermination, TimeBasedTermination)):
        return termination.perc
    if not (parts := _parts(termination)):
        return 0.0
    combine = min if isinstance(termination, TerminateIfAll) else max
    return combine(map(paced_progress, parts))


def has_time_limit(termination: Termination) -> bool:
    return any(isinstance(rule, TimeBasedTermination) for rule in rules_of(termination))
