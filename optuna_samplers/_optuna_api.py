"""Every use of Optuna's private API."""

import contextlib
from collections.abc import Callable, Sequence
from typing import Any

from optuna import Study
from optuna.storages import BaseStorage, InMemoryStorage
from optuna.trial import FrozenTrial, TrialState

ConstraintsFunc = Callable[[FrozenTrial], Sequence[float]]


def location(study: Study) -> tuple[BaseStorage, int]:
    """The study's storage, and its id there."""
    return study._storage, study._study_id


def all_trials(study: Study) -> list[FrozenTrial]:
    """In order of number, and not filtered by Hyperband's brackets. The list may be live."""
    storage, study_id = location(study)
    if type(storage) is InMemoryStorage:  # copying its list would make long studies slower
        with contextlib.suppress(AttributeError):
            return storage._studies[study_id].trials
    return storage.get_all_trials(study_id, deepcopy=False)


def set_system_attr(study: Study, trial: FrozenTrial, key: str, value: dict[str, Any]) -> None:
    study._storage.set_trial_system_attr(trial._trial_id, key, value)


def is_enqueued(trial: FrozenTrial) -> bool:
    return "fixed_params" in trial.system_attrs


def constraints(trial: FrozenTrial) -> dict[int | str, float]:
    """Those of `constraints_func` by position, and those of `Trial.set_constraint` by name."""
    attrs = trial.system_attrs
    found: dict[int | str, float] = dict(enumerate(attrs.get("constraints") or ()))
    for key in sorted(attrs):  # storages differ in their order
        if key.startswith("constraints:"):
            found[key] = attrs[key]
    return found


def store_constraints(
    function: ConstraintsFunc, study: Study, trial: FrozenTrial, state: TrialState
) -> None:
    # Not at the top: Optuna is retiring `constraints_func`, and only its users need this.
    from optuna.samplers._base import _process_constraints_after_trial

    _process_constraints_after_trial(function, study, trial, state)
