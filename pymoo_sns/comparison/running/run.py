"""One run of one algorithm on one problem, scored by what the problem really evaluated."""

import contextlib
import copy
import math
import threading
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import LoopedElementwiseEvaluation, Problem
from pymoo.optimize import minimize
from pymoo.parallelization import DaskParallelization, StarmapParallelization

from pymoo_sns.comparison.running.interrupts import Overtime, call_until, is_evaluating, keep_ctrl_c
from pymoo_sns.hosting.judging import output_keys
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

    def checkpoints(self) -> Array:
        """Counts of evaluations at which curves are recorded; dense on both kinds of axis."""
        counts = [np.geomspace(1, self.n_eval, 40), np.linspace(1, self.n_eval, 41)]
        return np.unique(np.rint(np.concatenate(counts)).astype(int))


class _Scored(BaseException):
    """Ends a run once further evaluations cannot change its score."""


def working_copy(problem: Problem, memo: dict[int, Any] | None = None) -> Problem:
    """A copy that shares only runners and what cannot be copied, so runs are independent."""
    memo = {} if memo is None else memo
    if id(problem) in memo:
        return memo[id(problem)]
    clone = memo[id(problem)] = object.__new__(type(problem))
    shared = {"elementwise_runner", "callback", *(problem.exclude_from_serialization or ())}
    for name, value in vars(problem).items():
        vars(clone)[name] = value
        if isinstance(value, Problem):  # as inside pymoo's wrappers
            vars(clone)[name] = working_copy(value, memo)
        elif name not in shared:
            with contextlib.suppress(Exception):
                vars(clone)[name] = copy.deepcopy(value, memo)
    runner = clone.elementwise_runner
    if isinstance(runner, StarmapParallelization | DaskParallelization) and not vars(runner):
        clone.elementwise_runner = LoopedElementwiseEvaluation()  # pickling dropped its pool
    return clone


def stated_optimum(problem: Problem) -> float | None:
    if isinstance(problem, ConstraintsAsPenalty):  # it states that of the problem inside it
        return None
    try:
        front = working_copy(problem).pareto_front()
    except Exception:  # pymoo's own display also takes this to mean that none is known
        return None
    return None if front is None or np.size(front) == 0 else float(np.min(front))


class _Recorder:
    """A problem's callback that follows the best result over the first `n_eval` evaluations."""

    def __init__(self, settings: Settings, optimum: float | None, callback: Any) -> None:
        self.settings, self.callback = settings, callback
        self.goal = -math.inf if optimum is None else optimum + settings.target
        self.checkpoints = settings.checkpoints()
        self.curve = np.full(len(self.checkpoints), np.inf)
        self.count, self.best = 0, UNUSABLE
        self.x: Any = None
        self.to_target: int | None = None

    def __deepcopy__(self, memo: Any) -> "_Recorder":
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {}  # an elementwise runner sends the problem to workers, which never call this

    def __call__(self, X: Any, out: dict[str, Array]) -> None:
        if self.callback is not None:
            self.callback(X, out)
        if isinstance(X, dict) or out["F"].size == 1:  # a lone point's outputs may lack an axis
            X = [X] if isinstance(X, dict) else X
            out = {k: np.reshape(out[k], (1, -1)) for k in ("F", "G", "H", "CV") if k in out}
        keys = output_keys(out)[: self.settings.n_eval - self.count]
        if len(keys) and keys[leader := keys.argmin()] < self.best:
            self.best, self.x = keys[leader], copy.deepcopy(X[leader])
            self._trace(np.minimum.accumulate(np.where(keys.real == 0, keys.imag, np.inf)))
        self.count += len(keys)
        if self.count == self.settings.n_eval or (self.settings.stop_at_target and self.to_target):
            raise _Scored

    def _trace(self, values: Array) -> None:
        later = self.checkpoints.searchsorted(self.count, side="right")
        rows = np.minimum(self.checkpoints[later:] - self.count, len(values)) - 1
        np.minimum(self.curve[later:], values[rows], out=self.curve[later:])
        if self.to_target is None and values[-1] <= self.goal:
            self.to_target = self.count + int((values <= self.goal).argmax()) + 1


def _flaw(problem: Problem, x: Any) -> str:
    """Why a best point is no solution of the problem, or nothing if it is one."""
    if isinstance(x, dict) or np.asarray(x).dtype.kind != "f":
        return ""
    if problem.vtype in (int, bool) and (x != np.rint(x)).any():
        return "its best point is not integer; give the algorithm a RoundingRepair"
    if problem.has_bounds() and not isinstance(problem.xl, dict):
        slack = 1e-9 * (problem.xu - problem.xl)
        if ((x < problem.xl - slack) | (x > problem.xu + slack)).any():
            return "its best point is outside the bounds"
    return ""


def run_once(
    algorithm: Algorithm,
    problem: Problem,
    optimum: float | None,
    seed: int,
    settings: Settings,
    time_limit: float | None,
) -> Record:
    """Run, and describe the outcome as plain data. Failures are outcomes too."""
    problem = working_copy(problem)
    if optimum is not None:  # or a verbose display would evaluate the optimum, and get it scored
        problem.pareto_front()
    recorder = problem.callback = _Recorder(settings, optimum, problem.callback)

    def run() -> None:
        with contextlib.suppress(_Scored):
            minimize(problem, algorithm, ("n_eval", settings.n_eval), seed=seed)

    status, message, start = "ok", "", time.perf_counter()
    thread, last_sign_of_life = threading.get_ident(), (0, start)

    def overdue() -> bool:
        nonlocal last_sign_of_life
        now = time.perf_counter()
        if time_limit is not None:
            return now - start > time_limit
        if recorder.count > last_sign_of_life[0] or is_evaluating(thread):
            last_sign_of_life = (recorder.count, now)
        return now - last_sign_of_life[1] > STUCK_SECONDS

    try:
        with keep_ctrl_c():
            call_until(run, overdue)
    except Overtime:
        status, message = "failed", f"stuck: no evaluation for {STUCK_SECONDS:g} s"
        if time_limit is not None:
            message = f"exceeded the time limit of {time_limit:g} s"
    except (Exception, SystemExit) as error:
        status, message = "failed", f"{type(error).__name__}: {error}"
    if status == "ok" and recorder.best == UNUSABLE:
        status, message = "failed", "no usable value: all were NaN or +inf"
    elif status == "ok" and (flaw := _flaw(problem, recorder.x)):
        status, message = "failed", flaw
    return {
        "seed": seed,
        "status": status,
        "message": message,
        "value": float(recorder.best.imag),
        "violation": float(recorder.best.real),
        "n_eval": recorder.count,
        "n_eval_to_target": recorder.to_target,
        "seconds": time.perf_counter() - start,
        "time_limit": time_limit,
        "x": recorder.x,
        "checkpoints": recorder.checkpoints.tolist(),
        "curve": recorder.curve.tolist(),
    }
