"""A finished trial's place in the ranking."""

import math

import numpy as np
from optuna.trial import FrozenTrial, TrialState

from optuna_samplers import _optuna_api
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.outcomes import Outcomes
from pymoo_sns.search.ranking import rank_keys

# Classes of trials are told apart by their violation. The logarithm of any double is below this.
TIER = 1000.0


def outcome(trial: FrozenTrial, sign: int, in_range: bool) -> Array:
    """The key, as a batch of one.

    From best to worst: feasible, infeasible, pruned (the later the better), pruned and
    infeasible, outside today's ranges, failed.
    """
    excess = sum(max(value, 0.0) for value in _optuna_api.constraints(trial).values())
    violation = math.log1p(min(excess, 1e300))
    value = math.nan
    if trial.state == TrialState.COMPLETE and trial.value is not None:
        value = sign * trial.value
    elif trial.state == TrialState.PRUNED:
        step = trial.last_step
        value = math.nan if step is None else sign * trial.intermediate_values[step]
        if step is None or not value < math.inf:  # a diverged trial got nowhere
            step, value = -1, 0.0
        violation += 2 * TIER - math.log(step + 2)
    violation += 0 if in_range else 3 * TIER
    return rank_keys(np.array([value]), np.array([violation]) if violation else None)


def whole_outcome(
    trial: FrozenTrial, sign: int, columns: list[int | str], present: Array
) -> Outcomes:
    """A batch of one. Constraints that are new to `columns` are added to its end."""
    constraints = _optuna_api.constraints(trial)
    columns += [name for name in constraints if name not in columns]
    value, pruned_at = math.nan, None
    if trial.state == TrialState.COMPLETE and trial.value is not None:
        value = trial.value
    elif trial.state == TrialState.PRUNED:
        step = -1 if trial.last_step is None else trial.last_step
        value, pruned_at = trial.intermediate_values.get(step, math.nan), np.array([float(step)])
    return Outcomes(
        F=np.array([[sign * value]]),
        G=np.array([[constraints.get(name, math.nan) for name in columns]], dtype=float),
        H=np.empty((1, 0)),
        present=None if present.all() else present,
        pruned_at=pruned_at,
        reports=[{step: sign * report for step, report in trial.intermediate_values.items()}],
    )
