"""An Optuna objective as a task."""

import logging
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

import numpy as np
import optuna
from optuna.trial import FrozenTrial, Trial, TrialState

from pymoo_sns.comparison.running.tasks.base import Directions, Task, call_objective
from pymoo_sns.comparison.running.tasks.recorder import Observation, Point, Recorder
from pymoo_sns.search.ranking import UNUSABLE, outcome_keys

Objective: TypeAlias = Callable[[Trial], float | Sequence[float]]
ConstraintsFunc: TypeAlias = Callable[[FrozenTrial], Sequence[float]]


@contextmanager
def quiet_optuna() -> Iterator[None]:
    """Drop this thread's lines from Optuna's log, which has one for every trial."""
    thread = threading.get_ident()

    def from_another_thread(record: logging.LogRecord) -> bool:
        return record.thread != thread

    handlers = list(optuna.logging.get_logger("optuna").handlers)
    for handler in handlers:
        handler.addFilter(from_another_thread)
    try:
        yield
    finally:
        for handler in handlers:
            handler.removeFilter(from_another_thread)


class ObjectiveTask(Task):
    """A function of a trial. Its constraints are those it sets, and those of `constraints_func`."""

    def __init__(
        self,
        objective: Objective,
        directions: Directions,
        constraints_func: ConstraintsFunc | None,
    ) -> None:
        self.objective = objective
        self.directions = directions
        self.constraints_func = constraints_func
        self._signs = np.where(np.array(directions) == "maximize", -1.0, 1.0)

    def definition(self) -> dict[str, object]:
        return {
            "objective": self.objective,
            "direction": ", ".join(self.directions),
            "constraints_func": self.constraints_func,
        }

    def evaluate(self, trial: Trial) -> list[float]:
        """Call the objective. What Optuna would only log about its values is an error here."""
        returned = call_objective(self.objective, trial)
        if returned is None:
            raise ValueError("the objective returned None")
        values = np.array(returned if np.iterable(returned) else [float(returned)], dtype=float)
        if values.size != self.n_obj:
            raise ValueError(
                f"the objective returned {values.size} values, but direction names {self.n_obj}"
            )
        return values.ravel().tolist()

    def record(self, trial: FrozenTrial, recorder: Recorder) -> None:
        """Count a finished trial. One that was pruned or has failed has no value to score."""
        if trial.state != TrialState.COMPLETE:
            recorder.add([trial.params], np.full((1, self.n_obj), np.nan), np.array([UNUSABLE]))
            return
        seen = self._observation(trial)
        F = np.array([seen["objectives"]])
        keys = outcome_keys(F, np.array([seen["violation"]]))
        if recorder.first is None and np.isfinite(keys[0]):
            recorder.first = seen
        recorder.add([trial.params], F, keys)

    def _observation(self, trial: FrozenTrial) -> Observation:
        # `Trial.set_constraint` writes these. `trial.constraints` would add the sampler's own.
        constraints = [v for k, v in trial.system_attrs.items() if k.startswith("constraints:")]
        if self.constraints_func is not None:
            constraints += map(float, self.constraints_func(trial))
        return {
            "x": trial.params,
            "objectives": (self._signs * trial.values).tolist(),
            "constraints": constraints,
            "violation": float(np.maximum(constraints, 0).sum()),
            "ranges": "; ".join(
                f"{name} from {known.low} to {known.high}"
                for name, known in sorted(trial.distributions.items())
                if hasattr(known, "low") and hasattr(known, "high")
            ),
        }

    def observations(self, x: Point) -> Iterator[Observation]:
        with quiet_optuna():
            study = optuna.create_study(
                directions=self.directions,
                sampler=optuna.samplers.RandomSampler(seed=0),
                pruner=optuna.pruners.NopPruner(),
            )
        while True:
            with quiet_optuna():
                study.enqueue_trial(x)
                study.optimize(self.evaluate, n_trials=1)
            trial = study.trials[-1]
            if trial.state != TrialState.COMPLETE:
                raise ValueError(f"its trial ended as {trial.state.name}")
            yield self._observation(trial)
