"""Whether a task still gives what its stored runs say.

No description of code sees every change, so stored points are evaluated again.
"""

import itertools
import textwrap
from typing import NamedTuple

import numpy as np

from pymoo_sns.comparison.running.run import Record
from pymoo_sns.comparison.running.tasks.base import Task
from pymoo_sns.comparison.running.tasks.recorder import Observation

# Differences as shares of a value. A point in a batch is rounded otherwise than a point alone.
ROUNDING = 1e-9
SINGLE_PRECISION = 1e-5
NEAR_ZERO = 1e-4  # a value counts as at least this share of the task's usual ones
REPEATS = 4  # further evaluations of a point that differs, to tell noise from a change


class Finding(NamedTuple):
    sentence: str
    certain: bool = False  # the task has changed; otherwise it only may have
    noisy: bool = False


def _best(record: Record) -> Observation:
    """A run's best point, or one of its front, with what is stored about it."""
    if "front" in record:
        x, objectives = record["x"][0], record["front"][0]
    else:
        x, objectives = record["x"], [record["value"]]
    violation = record["violation"]
    return {
        "x": x,
        "objectives": objectives,
        "violation": violation,
        "constraints": [],
        "ranges": "",
    }


def _numbers(seen: Observation, like: Observation) -> list[float]:
    """The numbers of an observation that `like` has too."""
    constraints = seen["constraints"] if like["constraints"] else []
    return [float(number) for number in (*seen["objectives"], seen["violation"], *constraints)]


def _agree(old: list[float], new: list[float], share: float, usual: float) -> bool:
    return len(old) == len(new) and np.allclose(
        new, old, rtol=share, atol=share * NEAR_ZERO * usual, equal_nan=True
    )


def _told(task: Task, seen: Observation, with_constraints: bool) -> str:
    pairs = zip(seen["objectives"], task.directions, strict=False)
    values = [-float(value) if way == "maximize" else float(value) for value, way in pairs]
    text = ", ".join(f"{value:.10g}" for value in values)
    if with_constraints and seen["constraints"]:
        constraints = ", ".join(f"{float(value):.6g}" for value in seen["constraints"])
        return f"{text} with constraints {textwrap.shorten(constraints, 100)}"
    return f"{text} with a violation of {seen['violation']:.6g}" if seen["violation"] else text


def _recheck_point(task: Task, stored: Observation, usual: float) -> Finding | None:
    observations = task.observations(stored["x"])
    now = next(observations)
    if stored["ranges"] not in ("", now["ranges"]):
        return Finding(
            f"the ranges were {stored['ranges']} and are now {now['ranges']}", certain=True
        )
    old, new = _numbers(stored, stored), _numbers(now, stored)
    if _agree(old, new, ROUNDING, usual):
        return None
    whole = bool(stored["constraints"])
    change = f"a point that gave {_told(task, stored, whole)} now gives {_told(task, now, whole)}"
    if _agree(old, new, SINGLE_PRECISION, usual):
        return Finding(f"{change}, which may be rounding")
    for again in itertools.islice(observations, REPEATS):
        if not _agree(new, _numbers(again, stored), ROUNDING, usual):
            return Finding(f"{change}; it is noisy, so a change cannot be ruled out", noisy=True)
    return Finding(change, certain=True)


def _usual_size(record: Record) -> float:
    """The size of the first values of a run."""
    values = record["first"]["objectives"] if record.get("first") else record.get("curve", ())
    return next((abs(value) for value in map(float, values) if np.isfinite(value)), 0.0)


def recheck(task: Task, records: list[Record]) -> Finding | None:
    """Evaluate again the best stored point, and the first point of its run."""
    usable = [record for record in records if record["status"] == "ok"]
    if not usable:
        return None
    record = min(usable, key=lambda record: (record["violation"], record["value"]))
    points = [] if record.get("front") == [] else [_best(record)]
    points += [record["first"]] if record.get("first") else []
    doubt = None
    for point in points:
        try:
            finding = _recheck_point(task, point, _usual_size(record))
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            finding = Finding(f"a stored point could not be evaluated again ({cause})")
        if finding and (finding.certain or finding.noisy):
            return finding
        doubt = doubt or finding
    return doubt
