"""The one thing that a sampler stores: each trial's ticket, as a system attribute."""

import numpy as np
from optuna import Study
from optuna.trial import FrozenTrial

from optuna_samplers import _optuna_api
from pymoo_sns.search.arrays import Array

KEY = "pymoo_sns:ticket"
VERSION = 1


def write_ticket(study: Study, trial: FrozenTrial, method: str, ticket: Array, lag: int) -> None:
    """`lag` says how many numbers back the oldest trial is that was under way beside this one."""
    content = {"version": VERSION, "method": method, "ticket": ticket.tolist()}
    _optuna_api.set_system_attr(study, trial, KEY, content | {"lag": lag} if lag else content)


def has_ticket(trial: FrozenTrial) -> bool:
    return KEY in trial.system_attrs


def read_lag(trial: FrozenTrial) -> int:
    return trial.system_attrs.get(KEY, {}).get("lag", 0)


def read_ticket(trial: FrozenTrial, method: str) -> Array | None:
    """The ticket as a batch of one, if this method chose the trial's point."""
    content = trial.system_attrs.get(KEY)
    if content is None:
        return None
    if content["version"] > VERSION:
        raise ValueError(
            f"trial {trial.number} has a ticket of version {content['version']}, but this "
            f"pymoo-sns reads up to version {VERSION}; upgrade pymoo-sns to continue the study"
        )
    if content["method"] != method or _optuna_api.is_enqueued(trial):
        return None
    return np.array([content["ticket"]], dtype=float)
