"""The record of a run's evaluations. Scores come from here, never from an entrant's own word."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, TypeAlias, TypedDict

import moocore
import numpy as np

from pymoo_sns.search.arrays import Array
from pymoo_sns.search.ranking import UNUSABLE

Point: TypeAlias = Any  # in the task's own form: an array, or a dict by variable
Points: TypeAlias = Sequence[Point] | Array
FEWEST_TO_SORT = 1000  # points that gather before the dominated ones are dropped


class Observation(TypedDict):
    """One evaluation in full, kept to tell later whether the task is still the same."""

    x: Point
    objectives: list[float]  # to minimise
    constraints: list[float]
    violation: float
    ranges: str  # those that an Optuna objective suggested from


class RunOver(BaseException):
    """Further evaluations cannot change the score. Not an `Exception`, so it passes handlers."""


class Recorder(ABC):
    """Follows the first `n_eval` evaluations of a run.

    Attributes:
        count: Evaluations so far.
        best: The smallest ranking key so far.
        first: The first usable evaluation, which the task fills in.
        rejected: The smallest key of a point that is not valid, and its flaw.
    """

    def __init__(self, n_eval: int) -> None:
        self.n_eval = n_eval
        self.count = 0
        self.best = UNUSABLE
        self.first: Observation | None = None
        self.rejected = (UNUSABLE, "")

    @property
    def left(self) -> int:
        return self.n_eval - self.count

    def add(self, X: Points, F: Array, keys: Array) -> None:
        """Count a batch: points, objectives to minimise of shape (n, objectives), ranking keys.

        An entrant that keeps to the budget may finish its step. One that exceeds it is stopped.
        """
        scored = min(len(keys), self.left)
        if scored:
            self._note(X, F, keys[:scored])
            self.count += scored
        if scored < len(keys) or self._has_reached_its_end():
            raise RunOver

    def reject(self, key: np.complex128, flaw: str) -> None:
        """Remember a point that breaks the bounds or the types. `add` gets it as unusable."""
        if key < self.rejected[0]:
            self.rejected = (key, flaw)

    def _has_reached_its_end(self) -> bool:
        return False

    @abstractmethod
    def _note(self, X: Points, F: Array, keys: Array) -> None:
        """Take in the first `len(keys)` rows."""

    @abstractmethod
    def outcome(self, returned: Points | None) -> dict[str, Any]:
        """The entries of the run's record that say what it found."""


class BestRecorder(Recorder):
    """For one objective: the best point, and the best feasible value at each checkpoint."""

    def __init__(self, checkpoints: Array, goal: float, stop_at_goal: bool) -> None:
        super().__init__(int(checkpoints[-1]))
        self.checkpoints = checkpoints
        self.goal = goal
        self.stop_at_goal = stop_at_goal
        self.curve = np.full(len(checkpoints), np.inf)
        self.x: Point = None
        self.to_goal: int | None = None

    def _note(self, X: Points, F: Array, keys: Array) -> None:
        leader = int(keys.argmin())
        if keys[leader] < self.best:
            self.best, self.x = keys[leader], copy.deepcopy(X[leader])
            self._trace(np.minimum.accumulate(np.where(keys.real == 0, keys.imag, np.inf)))

    def _trace(self, values: Array) -> None:
        later = self.checkpoints.searchsorted(self.count, side="right")
        rows = np.minimum(self.checkpoints[later:] - self.count, len(values)) - 1
        np.minimum(self.curve[later:], values[rows], out=self.curve[later:])
        if self.to_goal is None and values[-1] <= self.goal:
            self.to_goal = self.count + int((values <= self.goal).argmax()) + 1

    def _has_reached_its_end(self) -> bool:
        return self.stop_at_goal and self.to_goal is not None

    def outcome(self, returned: Points | None) -> dict[str, Any]:
        return {
            "value": float(self.best.imag),
            "violation": float(self.best.real),
            "n_eval_to_target": self.to_goal,
            "x": self.x,
            "returned": self.x if returned is None else returned[0],
            "checkpoints": self.checkpoints.tolist(),
            "curve": self.curve.tolist(),
        }


def _identity(x: Point) -> int:
    """The same number for the same point, whatever array or dict it has been copied into."""
    if isinstance(x, dict):
        return hash(frozenset((name, str(value)) for name, value in x.items()))
    x = np.asarray(x)
    return hash(x.astype(float).tobytes() if x.dtype.kind in "biuf" else str(x.tolist()))


class FrontRecorder(Recorder):
    """For several objectives: what each feasible point gave, to check a returned front against."""

    def __init__(self, n_eval: int) -> None:
        super().__init__(n_eval)
        self.feasible: dict[int, list[float]] = {}
        self.candidates: list[Point] = []  # includes every point that no other dominates
        self.sort_at = FEWEST_TO_SORT

    def _note(self, X: Points, F: Array, keys: Array) -> None:
        self.best = min(self.best, keys.min())
        for row in np.flatnonzero(
            (keys.real == 0) & np.isfinite(F[: len(keys)]).all(axis=1)
        ).tolist():
            self.feasible[_identity(X[row])] = F[row].tolist()
            self.candidates.append(copy.copy(X[row]))
        if len(self.candidates) > self.sort_at:
            self.candidates, _ = self._front(self.candidates)
            self.sort_at = 2 * len(self.candidates) + FEWEST_TO_SORT

    def _front(self, X: Points) -> tuple[list[Point], list[list[float]]]:
        """Of the points that were evaluated and feasible, those that no other one dominates."""
        known = [(x, f) for x in X if (f := self.feasible.get(_identity(x))) is not None]
        if not known:
            return [], []
        rows = np.flatnonzero(moocore.is_nondominated([f for _, f in known]))
        return [known[row][0] for row in rows], [known[row][1] for row in rows]

    def outcome(self, returned: Points | None) -> dict[str, Any]:
        X, F = self._front([] if returned is None else returned)
        if not X:
            X, F = self._front(self.candidates)
        return {"value": np.nan, "violation": float(self.best.real), "x": X, "front": F}
