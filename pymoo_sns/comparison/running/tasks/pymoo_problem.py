"""A pymoo problem as a task."""

import contextlib
import copy
import inspect
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.core.problem import LoopedElementwiseEvaluation, Problem
from pymoo.core.variable import Choice, Variable
from pymoo.parallelization import DaskParallelization, StarmapParallelization

from pymoo_sns.comparison.running.tasks.base import Task, plain
from pymoo_sns.comparison.running.tasks.recorder import (
    Observation,
    Point,
    Points,
    Recorder,
    RunOver,
)
from pymoo_sns.hosting.judging import Judge, Judged
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.ranking import UNUSABLE

Outputs = dict[str, Array]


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


def evaluate(problem: Problem, X: Points) -> Outputs:
    """F, G and H of a batch. pymoo's penalty wrapper must be asked for all, and gives only F."""
    out = problem.evaluate(X, return_values_of=["F", "G", "H"], return_as_dictionary=True)
    none = np.empty((len(X), 0))
    return {"G": none, "H": none} | out


def _would_download_its_front(problem: Problem) -> bool:
    """Whether `pareto_front` would call on pymoo's `Remote`, which fetches files."""
    if "pareto_front" in vars(problem).get("cache", ()):
        return False
    methods = (vars(kind).get("_calc_pareto_front") for kind in type(problem).__mro__)
    own = any("Remote" in m.__code__.co_names for m in methods if inspect.isfunction(m))
    inner = (value for value in vars(problem).values() if isinstance(value, Problem))
    return own or any(map(_would_download_its_front, inner))


def _stated_front(problem: Problem) -> Array | None:
    # A penalty states the front of the problem inside it.
    if isinstance(problem, ConstraintsAsPenalty) or _would_download_its_front(problem):
        return None
    try:
        front = np.array(working_copy(problem).pareto_front(), dtype=float)
        front = front.reshape(-1, problem.n_obj)
    except Exception:  # pymoo's own display also takes this to mean that none is known
        return None
    front = front[np.isfinite(front).all(axis=1)]
    return front if len(front) else None


def _observation(judged: Judged, out: Outputs, row: int) -> Observation:
    constraints = (np.reshape(out[name], (len(judged.F), -1))[row] for name in "GH" if name in out)
    return {
        "x": copy.deepcopy(judged.points[row]),
        "objectives": judged.F[row].tolist(),
        "constraints": [float(value) for values in constraints for value in values],
        "violation": float(judged.keys[row].real),
        "ranges": "",
    }


def _spare(X: Points) -> Points:
    """A copy for the objective, which may write into what it is given."""
    if isinstance(X, np.ndarray) and X.ndim == 1 and all(isinstance(x, dict) for x in X):
        return np.array([dict(x) for x in X])
    return copy.copy(X)


def _restored(variable: Variable, stored: object) -> object:
    """A variable's value from its stored form, in which an option may have become text."""
    options = variable.options if isinstance(variable, Choice) else ()
    return next((option for option in options if plain(option) == stored), stored)


class Watcher:
    """Stands before and after each evaluation of a problem, and tells a recorder."""

    def __init__(self, problem: Problem, recorder: Recorder) -> None:
        self.recorder = recorder
        self.judge = Judge(problem)
        self.own_do = problem.do
        self.own_callback = problem.callback

    def __deepcopy__(self, memo: dict[int, Any]) -> "Watcher":
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {}  # an elementwise runner sends the problem to workers, which never call this

    def do(self, X: Points, *args: Any, **kwargs: Any) -> Outputs:
        if not self.recorder.left:
            raise RunOver
        return self.own_do(_spare(X), *args, **kwargs)

    def callback(self, X: Points, out: Outputs) -> None:
        if self.own_callback is not None:
            self.own_callback(X, out)
        judged = self.judge(X, out)
        keys = judged.keys.copy()
        for row, flaw in judged.flaws.items():
            if row < self.recorder.left:
                self.recorder.reject(keys[row], flaw)
            keys[row] = UNUSABLE
        if self.recorder.first is None and (usable := np.isfinite(keys)).any():
            self.recorder.first = _observation(judged, out, int(usable.argmax()))
        self.recorder.add(judged.points, judged.F, keys)


class ProblemTask(Task):
    """A pymoo problem, whose objectives are all minimised."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.directions = ("minimize",) * problem.n_obj
        self.known_front = _stated_front(problem)

    def definition(self) -> Problem:
        return self.problem

    def watched(self, recorder: Recorder) -> Problem:
        """A copy of the problem for one run, whose evaluations reach the recorder."""
        problem = working_copy(self.problem)
        # Or a verbose display would evaluate the optimum, and get it scored.
        vars(problem).setdefault("cache", {})["pareto_front"] = self.known_front
        watcher = Watcher(problem, recorder)
        problem.do, problem.callback = watcher.do, watcher.callback
        return problem

    def observations(self, x: Point) -> Iterator[Observation]:
        problem = working_copy(self.problem)
        if isinstance(x, dict):
            x = {name: _restored(var, x[str(name)]) for name, var in problem.vars.items()}
        judge = Judge(problem)
        # Alone and then in pairs, since noise may be drawn anew for each call or for each row.
        for size in itertools.chain([1], itertools.repeat(2)):
            X = np.array([x] * size)
            out = evaluate(problem, _spare(X))
            judged = judge(X, out)
            yield from (_observation(judged, out, row) for row in range(size))
