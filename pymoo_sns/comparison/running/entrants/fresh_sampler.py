"""A seeded, unused copy of an Optuna sampler.

Optuna has no way to ask for one, so this works on the attributes in which samplers keep their
generators and caches. The tests compare such copies with newly made samplers.
"""

import copy
import itertools
import random
import threading
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from optuna.samplers import BaseSampler, GridSampler

from pymoo_sns.comparison.running.entrants.base import package_of
from pymoo_sns.comparison.running.tasks.optuna_objective import ConstraintsFunc

SEED_NAMES = ("seed", "random_seed", "rng_seed", "random_state")
SEARCH_SPACES = ("IntersectionSearchSpace", "_GroupDecomposedSearchSpace")
CACHES = (
    "_gprs_cache_list",
    "_constraints_gprs_cache_list",
    "_cached_study_id",
    "_initial_search_space",
)
LOCKS: dict[type, Callable[[], object]] = {
    type(make()): make for make in (threading.Lock, threading.RLock)
}


def _parts(thing: object, seen: set[int] | None = None) -> Iterator[object]:
    """A sampler, the samplers inside it, and the helpers from Optuna that any of them holds."""
    seen = set() if seen is None else seen
    if id(thing) in seen:
        return
    seen.add(id(thing))
    inner: list[object] = []
    if isinstance(thing, list | tuple | dict):
        inner = list(thing.values() if isinstance(thing, dict) else thing)
    elif isinstance(thing, BaseSampler) or (package_of(thing) == "optuna" and _has_state(thing)):
        yield thing
        inner = list(vars(thing).values())
    for part in inner:
        yield from _parts(part, seen)


def _has_state(thing: object) -> bool:
    return hasattr(thing, "__dict__") and not isinstance(thing, type)


def _seed(part: object, seed: int) -> bool:
    """Seed what `part` itself holds, and say whether it held anything to seed."""
    if type(part).__name__ == "LazyRandomState":  # what Optuna's own samplers draw from
        vars(part)["_rng"] = np.random.RandomState(seed)
        return True
    found = False
    for name, value in vars(part).items():
        if isinstance(value, np.random.RandomState | random.Random):
            value.seed(seed)
        elif isinstance(value, np.random.Generator):
            value.bit_generator.state = type(value.bit_generator)(seed).state
        elif name.lstrip("_") in SEED_NAMES and isinstance(value, int | np.integer | None):
            vars(part)[name] = seed
        else:
            continue
        found = True
    return found


def _forget(part: object) -> None:
    """Drop what was learnt from an earlier study."""
    state = vars(part)
    if type(part).__name__ in SEARCH_SPACES:
        state |= vars(type(part)(state["_include_pruned"]))  # type: ignore[call-arg]
    for name in state.keys() & CACHES:
        state[name] = None


class _Lock(NamedTuple):
    """Stands for a lock, which can be neither copied nor pickled."""

    make: Callable[[], object]


def portable(sampler: BaseSampler) -> BaseSampler:
    """A copy that can be sent to a worker. It is of use only to `fresh_copy`."""
    values = (value for part in _parts(sampler) for value in vars(part).values())
    stand_ins = {id(value): _Lock(LOCKS[type(value)]) for value in values if type(value) in LOCKS}
    return copy.deepcopy(sampler, stand_ins)


def _restore_locks(part: object) -> None:
    for name, value in vars(part).items():
        if isinstance(value, _Lock):
            vars(part)[name] = value.make()


def fresh_copy(sampler: BaseSampler, seed: int) -> tuple[BaseSampler, bool]:
    """The sampler as if newly made with `seed`, and whether it had anything to seed."""
    sampler = portable(sampler)
    parts = list(_parts(sampler))
    seeded = [_seed(part, seed) for part in parts]
    for part in parts:
        _restore_locks(part)
        _forget(part)
        if isinstance(part, GridSampler):  # it shuffles its grid when it is made
            part._all_grids = list(itertools.product(*part._search_space.values()))
            part._rng.rng.shuffle(part._all_grids)  # type: ignore[arg-type]
    return sampler, any(seeded)


def constraints_func_of(sampler: BaseSampler) -> ConstraintsFunc | None:
    functions = (vars(part).get("_constraints_func") for part in _parts(sampler))
    return next(filter(None, functions), None)


def give_constraints_func(sampler: BaseSampler, function: ConstraintsFunc | None) -> None:
    """Replace the `constraints_func` of a sampler that has this option."""
    for part in _parts(sampler):
        if "_constraints_func" in vars(part):
            vars(part)["_constraints_func"] = function
