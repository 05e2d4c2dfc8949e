"""One run of one entrant on one task, scored by what was really evaluated."""

import contextlib
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pymoo_sns.comparison.running.caveats import versions
from pymoo_sns.comparison.running.entrants.base import Entrant, Run
from pymoo_sns.comparison.running.interrupts import Overtime, call_until, is_evaluating, keep_ctrl_c
from pymoo_sns.comparison.running.tasks.base import Task
from pymoo_sns.comparison.running.tasks.recorder import (
    BestRecorder,
    FrontRecorder,
    Recorder,
    RunOver,
)
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.ranking import UNUSABLE

Record = dict[str, Any]
STUCK_SECONDS = 60.0


@dataclass(frozen=True)
class Settings:
    """What all runs of a comparison share."""

    n_eval: int
    target: float
    stop_at_target: bool
    marks: tuple[int, ...] = ()

    def checkpoints(self) -> Array:
        """Counts of evaluations at which curves are recorded; dense on both kinds of axis."""
        counts = [np.geomspace(1, self.n_eval, 40), np.linspace(1, self.n_eval, 41)]
        return np.unique(np.rint(np.concatenate([*counts, np.array(self.marks)])).astype(int))


def _recorder(task: Task, settings: Settings) -> Recorder:
    if task.n_obj > 1:
        return FrontRecorder(settings.n_eval)
    goal = -math.inf if task.optimum is None else task.optimum + settings.target
    return BestRecorder(settings.checkpoints(), goal, settings.stop_at_target)


def _watchdog(recorder: Recorder, time_limit: float | None) -> Callable[[], bool]:
    """A test, for another thread to make, of whether the run in this thread must be stopped."""
    start = last_sign_of_life = time.perf_counter()
    thread, count = threading.get_ident(), 0

    def overdue() -> bool:
        nonlocal last_sign_of_life, count
        now = time.perf_counter()
        if time_limit is not None:
            return now - start > time_limit
        if recorder.count > count or is_evaluating(thread):
            last_sign_of_life, count = now, recorder.count
        return now - last_sign_of_life > STUCK_SECONDS

    return overdue


def _failure(entrant: Entrant, run: Run, time_limit: float | None) -> str:
    """Let the entrant run, and say what went wrong if anything did."""

    def solve() -> None:
        with contextlib.suppress(RunOver):
            entrant.solve(run)

    try:
        with keep_ctrl_c():
            call_until(solve, _watchdog(run.recorder, time_limit))
    except Overtime:
        if time_limit is None:
            return f"stuck: no evaluation for {STUCK_SECONDS:g} s"
        return f"exceeded the time limit of {time_limit:g} s"
    except (Exception, SystemExit) as error:
        scored_in_full = run.left == 0 and run.recorder.best != UNUSABLE
        return "" if scored_in_full else f"{type(error).__name__}: {error}"
    return ""


def _fault_of_the_result(recorder: Recorder) -> str:
    rejected, flaw = recorder.rejected
    if rejected < recorder.best:
        hint = "; give the algorithm a RoundingRepair" if "not integer" in flaw else ""
        return f"at its best point {flaw}{hint}"
    return "no usable value: all were NaN or +inf" if recorder.best == UNUSABLE else ""


def run_once(
    entrant: Entrant, task: Task, seed: int, settings: Settings, time_limit: float | None
) -> Record:
    """Run, and describe the outcome as plain data. Failures are outcomes too."""
    recorder = _recorder(task, settings)
    run, start = Run(task, recorder, seed), time.perf_counter()
    message = _failure(entrant, run, time_limit) or _fault_of_the_result(recorder)
    seconds = time.perf_counter() - start
    if recorder.rejected[1] and not message:
        run.notes.append("{} evaluated points that break the bounds or types; they got no score.")
    return recorder.outcome(run.returned) | {
        "seed": seed,
        "status": "failed" if message else "ok",
        "message": message,
        "directions": list(task.directions),
        "optimum": task.optimum,
        "n_eval": recorder.count,
        "seconds": seconds,
        "time_limit": time_limit,
        "first": recorder.first,
        "notes": run.notes,
        "versions": versions(entrant.libraries),
    }
