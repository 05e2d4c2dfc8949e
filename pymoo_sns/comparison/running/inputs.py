"""From what a user passes to `compare` to named entrants and tasks that can run together."""

import inspect
import itertools
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem

from pymoo_sns.comparison.running.entrants.base import Entrant
from pymoo_sns.comparison.running.entrants.optuna_sampler import (
    NOT_SEEDED,
    SamplerEntrant,
    is_sampler,
)
from pymoo_sns.comparison.running.entrants.pymoo_algorithm import AlgorithmEntrant
from pymoo_sns.comparison.running.lookup import can_be_called, find_algorithm
from pymoo_sns.comparison.running.tasks.base import Directions, Task
from pymoo_sns.comparison.running.tasks.optuna_objective import ObjectiveTask
from pymoo_sns.comparison.running.tasks.pymoo_problem import ProblemTask
from pymoo_sns.search.checks import check_choice

Listed = list[tuple[str | None, object]]  # each thing with the name that the user gave it


def listed(what: str, given: object, most: int) -> Listed:
    """One thing, several, or a dict of them by name, as a list."""
    pairs: Iterable[tuple[str | None, object]]
    if isinstance(given, Mapping):
        pairs = ((str(name), thing) for name, thing in given.items())
    elif isinstance(given, Iterable) and not isinstance(given, str | Problem | Algorithm):
        pairs = ((None, thing) for thing in given)
    else:
        pairs = [(None, given)]
    things = list(itertools.islice(pairs, most + 1))
    if not things:
        raise ValueError(f"{what} is empty")
    if len(things) > most:
        raise ValueError(f"{what} has more than the limit of {most:,}")
    return things


def _distinct(what: str, given: Listed, own_names: list[str]) -> list[str]:
    """The user's names, or else the things' own, with repeats numbered."""
    seen: Counter[str] = Counter()
    names = []
    for (name, _), own in zip(given, own_names, strict=True):
        seen[own] += 1
        numbered = own if seen[own] == 1 else f"{own} ({seen[own]})"
        names.append(numbered if name is None else name)
    if len(set(names)) < len(names):
        raise ValueError(f"{what} need distinct names, not {names}")
    return names


def _call_hint(thing: object) -> str:
    return f"; write {thing.__name__}()" if isinstance(thing, type) else ""


def _entrant(thing: object) -> tuple[str, Entrant]:
    if isinstance(thing, str):
        name, found = find_algorithm(thing)
        return name, _entrant(found)[1]
    if isinstance(thing, Algorithm):
        thing = AlgorithmEntrant(thing)
    elif is_sampler(thing):
        thing = SamplerEntrant(thing)
    if not isinstance(thing, Entrant):
        raise TypeError(
            "algorithms must hold pymoo Algorithm objects, Optuna samplers or names such as "
            f"'SLSQP', not {thing!r}{_call_hint(thing)}"
        )
    return thing.name(), thing


def named_entrants(algorithms: Listed) -> dict[str, Entrant]:
    found = [_entrant(thing) for _, thing in algorithms]
    names = _distinct("algorithms", algorithms, [name for name, _ in found])
    return {name: entrant for name, (_, entrant) in zip(names, found, strict=True)}


def _directions(direction: str | Sequence[str] | None) -> Directions | None:
    if direction is None:
        return None
    several = isinstance(direction, Iterable) and not isinstance(direction, str)
    # Optuna's StudyDirection.MAXIMIZE serves as well as the word.
    words: list[Any] = [
        word.name.lower() if hasattr(word, "name") else word
        for word in (direction if several else [direction])
    ]
    if not words:
        raise ValueError("direction is empty")
    for word in words:
        check_choice("direction", word, ("minimize", "maximize"))
    return tuple(words)


def _problem_name(thing: object) -> str:
    if isinstance(thing, Problem):
        return thing.name() if callable(thing.name) else type(thing).__name__
    if inspect.isclass(thing) or not callable(thing):
        raise TypeError(
            "problems must hold pymoo Problem objects or Optuna objectives, "
            f"not {thing!r}{_call_hint(thing)}"
        )
    if not can_be_called(thing, None):
        raise TypeError(f"an Optuna objective takes one argument, the trial; {thing!r} does not")
    name = getattr(getattr(thing, "func", thing), "__name__", type(thing).__name__)
    return "objective" if name == "<lambda>" else name


def _problem_task(name: str, problem: Problem, directions: Directions | None) -> Task:
    if directions is not None and "maximize" in directions:
        raise ValueError(
            f"direction is for Optuna objectives; {name!r} is a pymoo problem, "
            "which is always minimised, so negate what it should maximise"
        )
    if directions is not None and len(directions) not in (1, problem.n_obj):
        raise ValueError(
            f"direction names {len(directions)} objectives, but {name!r} has {problem.n_obj}"
        )
    return ProblemTask(problem)


def named_tasks(
    problems: Listed, direction: str | Sequence[str] | None, entrants: dict[str, Entrant]
) -> dict[str, Task]:
    directions = _directions(direction)
    names = _distinct("problems", problems, [_problem_name(thing) for _, thing in problems])
    # One function judges every run, or a sampler that was given none would win by ignoring it.
    functions = (e.constraints_func for e in entrants.values() if isinstance(e, SamplerEntrant))
    constraints_func = next(filter(None, functions), None)
    tasks: dict[str, Task] = {}
    for name, (_, thing) in zip(names, problems, strict=True):
        if isinstance(thing, Problem):
            tasks[name] = _problem_task(name, thing, directions)
        elif callable(thing):
            tasks[name] = ObjectiveTask(thing, directions or ("minimize",), constraints_func)
    return tasks


def check_pairs(entrants: dict[str, Entrant], tasks: dict[str, Task]) -> None:
    """Refuse an entrant that cannot run on some task, and warn of one that cannot be seeded."""
    for name, entrant in entrants.items():
        for problem, task in tasks.items():
            if reason := entrant.refusal(task):
                raise ValueError(f"{name} cannot run on {problem!r}: {reason}")
        if isinstance(entrant, SamplerEntrant) and not entrant.can_be_seeded:
            warnings.warn(NOT_SEEDED.format(name), stacklevel=3)
