"""Every use of Optuna's private API."""

from collections.abc import Callable, Sequence
from typing import Any

from optuna import Study
from optuna.samplers import BaseSampler
from optuna.trial import FrozenTrial, TrialState

ConstraintsFunc = Callable[[FrozenTrial], Sequence[float]]


def location(study: Study) -> tuple[object, int]:
    """The study's storage, and its id there."""
    return study._storage, study._study_id


def all_trials(study: Study) -> list[FrozenTrial]:
    """In order of number, uncopied, and not filtered by Hyperband's brackets."""
    return study._storage.get_all_trials(study._study_id, deepcopy=False)


def set_system_attr(study: Study, trial: FrozenTrial, key: str, value: Any) -> None:
    study._storage.set_trial_system_attr(trial._trial_id, key, value)


def is_enqueued(trial: FrozenTrial) -> bool:
    return "fixed_params" in trial.system_attrs


def constraints(trial: FrozenTrial) -> list[float]:
    """The values from `constraints_func` and from `Trial.set_constraint`."""
    attrs: dict[str, Any] = trial.system_attrs
    named = [value for key, value in attrs.items() if key.startswith("constraints:")]
    return [*(attrs.get("constraints") or ()), *named]


def store_constraints(
    function: ConstraintsFunc, study: Study, trial: FrozenTrial, state: TrialState
) -> None:
    # Not at the top: Optuna is retiring `constraints_func`, and only its users need this.
    from optuna.samplers._base import _process_constraints_after_trial

    _process_constraints_after_trial(function, study, trial, state)


def refuse_several_objectives(sampler: BaseSampler, study: Study) -> None:
    sampler._raise_error_if_multi_objective(study)
