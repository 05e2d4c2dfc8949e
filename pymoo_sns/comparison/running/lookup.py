"""Algorithms and problems from the words of a command line."""

import contextlib
import importlib
import os
import sys
from pathlib import Path
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem
from pymoo.problems import get_problem

import pymoo_sns
from pymoo_sns.search.checks import suggestion

_SOO = "pymoo.algorithms.soo.nonconvex"
PYMOO_MODULES = {name: name.lower() for name in ("DE", "GA", "PSO", "CMAES", "ES", "SRES", "ISRES")}
PYMOO_MODULES |= {"NelderMead": "nelder", "PatternSearch": "pattern"}
PYMOO_OPTIONS = {"CMAES": {"restarts": 20}}  # or it would leave most of a budget unused


def _ours() -> dict[str, type]:
    public = {name: getattr(pymoo_sns, name) for name in pymoo_sns.__all__ if name != "Comparison"}
    return {k: v for k, v in public.items() if isinstance(v, type) and issubclass(v, Algorithm)}


def algorithm_names() -> list[str]:
    return [*_ours(), *PYMOO_MODULES]


def _load(reference: str, kind: type) -> Any:
    """The object at `module:name` or `file.py:name`. A class or a function is called."""
    where, _, name = reference.rpartition(":")
    if not where or not name:
        raise ValueError(f"{reference!r} is not of the form module:object")
    folder, module_name = Path.cwd(), where
    if where.endswith(".py"):
        if not Path(where).is_file():
            raise ValueError(f"there is no file {where}")
        folder, module_name = Path(where).resolve().parent, Path(where).stem
    sys.path.insert(0, os.fspath(folder))
    try:
        found = getattr(importlib.import_module(module_name), name)
        found = found() if callable(found) and not isinstance(found, kind) else found
    except Exception as error:
        raise ValueError(f"cannot load {reference}: {type(error).__name__}: {error}") from error
    if not isinstance(found, kind):
        raise ValueError(f"{reference} is a {type(found).__name__}, not a pymoo {kind.__name__}")
    return found


def find_algorithm(word: str) -> tuple[str, Algorithm]:
    """An algorithm with its name, from a known name in any letter case or from `module:object`."""
    if ":" in word:
        return word.rpartition(":")[2], _load(word, Algorithm)
    known = {name.casefold(): name for name in algorithm_names()}
    name = known.get(word.casefold().replace("-", "").replace("1d", "oned"))  # as the papers write
    if name is None:
        hint = suggestion(word.upper(), known.values())
        raise ValueError(f"unknown algorithm {word!r}.{hint} Known: {', '.join(known.values())}")
    if name in PYMOO_MODULES:
        module = importlib.import_module(f"{_SOO}.{PYMOO_MODULES[name]}")
        return name, getattr(module, name)(**PYMOO_OPTIONS.get(name, {}))
    return name, _ours()[name]()


def find_problem(reference: str) -> tuple[str, Problem]:
    """A problem with its name, from `module:object` or from the name of one of pymoo's."""
    if ":" not in reference:
        with contextlib.suppress(Exception):  # pymoo raises a bare one for an unknown name
            return reference, get_problem(reference)
    return reference.rpartition(":")[2], _load(reference, Problem)
