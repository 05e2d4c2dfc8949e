"""What a finished trial tells a search."""

import math
from collections.abc import Sequence

import numpy as np
from optuna.trial import FrozenTrial, TrialState

from optuna_samplers import _optuna_api
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.outcomes import Outcomes
from pymoo_sns.search.ranking import rank_keys

# Classes of trials are told apart by their violation. The logarithm of any double is below this.
TIER = 1000.0
NO_REPORT = -1  # the step of a trial that was pruned before its first report


def _objectives(trial: FrozenTrial, signs: Sequence[int]) -> list[float]:
    """Values to minimise. A pruned trial has its last report, and a failed one NaN."""
    if trial.state == TrialState.COMPLETE:
        return [sign * value for sign, value in zip(signs, trial.values, strict=True)]
    if trial.state == TrialState.PRUNED and trial.last_step is not None and len(signs) == 1:
        return [signs[0] * trial.intermediate_values[trial.last_step]]
    return [math.nan] * len(signs)


def _last_step(trial: FrozenTrial) -> int:
    return max(trial.intermediate_values, default=NO_REPORT)


def key_of(trial: FrozenTrial, signs: Sequence[int], in_range: bool) -> Array:
    """The key, as a batch of one. With several objectives its value is 0.

    From best to worst: feasible, infeasible, pruned (the later the better), pruned and
    infeasible, outside today's ranges, failed.
    """
    objectives = _objectives(trial, signs)
    usable = all(value < math.inf for value in objectives)
    value = objectives[0] if len(objectives) == 1 else 0.0
    excess = sum(max(value, 0.0) for value in _optuna_api.constraints(trial).values())
    violation = math.log1p(min(excess, 1e300))
    if trial.state == TrialState.PRUNED:
        step = max(_last_step(trial), NO_REPORT)
        if not usable:  # a diverged trial got nowhere
            step, value = NO_REPORT, 0.0
        violation += 2 * TIER - math.log(step + 2)
    elif not usable:
        value = math.nan
    if not in_range:
        violation += 3 * TIER
    return rank_keys(np.array([value]), np.array([violation]) if violation else None)


def outcomes_of(
    trial: FrozenTrial, signs: Sequence[int], columns: Sequence[int | str], present: Array
) -> Outcomes:
    """A batch of one, with the constraints that `columns` names."""
    constraints = _optuna_api.constraints(trial)
    pruned = trial.state == TrialState.PRUNED
    return Outcomes(
        F=np.array([_objectives(trial, signs)], dtype=float),
        G=np.array([[constraints.get(name, math.nan) for name in columns]], dtype=float),
        H=np.empty((1, 0)),
        present=None if present.all() else present,
        pruned_at=np.array([float(_last_step(trial))]) if pruned else None,
        reports=[{step: signs[0] * value for step, value in trial.intermediate_values.items()}],
    )
