"""Entrants and problems by name, in Python and on the command line."""

import contextlib
import importlib
import inspect
import os
import sys
from collections.abc import Callable
from pathlib import Path

from pymoo.core.problem import Problem
from pymoo.problems import get_problem

from pymoo_sns.comparison.running.entrants.scipy_method import METHODS as SCIPY_METHODS
from pymoo_sns.comparison.running.entrants.scipy_method import ScipyEntrant
from pymoo_sns.search.checks import suggestion

_OURS = {
    "AdaptiveSNS": "adaptive",
    "SNS": "sns",
    "SOS": "sos",
    "FDBSOS": "sos",
    "BSO": "bso",
    "CBSO": "bso",
    "ASBSO": "bso",
    "MDBSO": "bso",
    "OneDSOA": "onedsoa",
}
_PYMOO = {
    **{name: f"soo.nonconvex.{name.lower()}" for name in ("DE", "GA", "PSO", "CMAES", "ES")},
    "SRES": "soo.nonconvex.sres",
    "ISRES": "soo.nonconvex.isres",
    "NelderMead": "soo.nonconvex.nelder",
    "PatternSearch": "soo.nonconvex.pattern",
    "NSGA2": "moo.nsga2",
    "SMSEMOA": "moo.sms",
    "SPEA2": "moo.spea2",
}
_OPTUNA = ("TPE", "GP", "Random", "QMC", "CmaEs", "NSGAII", "NSGAIII")

# The module of each class. It is imported only when the name is used.
MODULES = {
    **{name: f"pymoo_sns.algorithms.{module}" for name, module in _OURS.items()},
    **{name: f"pymoo.algorithms.{module}" for name, module in _PYMOO.items()},
    **{f"{name}Sampler": "optuna_samplers" for name in _OURS},
    **{f"{name}Sampler": "optuna.samplers" for name in _OPTUNA},
}
SHORT_NAMES = {name: f"{name}Sampler" for name in _OPTUNA if name != "CmaEs"}  # CMAES is pymoo's
OPTIONS = {"CMAES": {"restarts": 20}}  # or it would leave most of a budget unused
NAMES = (*MODULES, *SHORT_NAMES, *SCIPY_METHODS)


def _loosely(name: str) -> str:
    """Without what varies in how people write a name: FDB-SOS, 1D-SOA, nsga-ii."""
    return name.casefold().replace("-", "").replace("_", "").replace("1d", "oned")


def _known_name(word: str) -> str:
    # Closely first, as NelderMead is pymoo's and Nelder-Mead is SciPy's.
    for spelling in (str.casefold, _loosely):
        for name in NAMES:
            if spelling(name) == spelling(word):
                return name
    hint = suggestion(word, NAMES) or suggestion(word.upper(), NAMES)
    raise ValueError(f"unknown algorithm {word!r}.{hint} Known: {', '.join(NAMES)}")


def can_be_called(function: Callable[..., object], *arguments: object) -> bool:
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError:
        return False
    except ValueError:  # a compiled function may have no signature
        pass
    return True


def _load(reference: str) -> object:
    """The object at `module:name` or `file.py:name`, called if it can be with no arguments."""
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
        if inspect.isclass(found) or (callable(found) and can_be_called(found)):
            return found()
        return found
    except Exception as error:
        raise ValueError(f"cannot load {reference}: {type(error).__name__}: {error}") from error


def find_algorithm(word: str) -> tuple[str, object]:
    """An optimiser with its name, from a known name in any letter case or from `module:object`."""
    if ":" in word:
        return word.rpartition(":")[2], _load(word)
    name = _known_name(word)
    if name in SCIPY_METHODS:
        return name, ScipyEntrant(name)
    kind = SHORT_NAMES.get(name, name)
    return name, getattr(importlib.import_module(MODULES[kind]), kind)(**OPTIONS.get(kind, {}))


def find_problem(reference: str) -> tuple[str, object]:
    """A problem or objective with its name, from `module:object` or the name of one of pymoo's."""
    if ":" not in reference:
        with contextlib.suppress(Exception):  # pymoo raises a bare one for an unknown name
            return reference, get_problem(reference)
    found = _load(reference)
    if not isinstance(found, Problem) and not callable(found):
        kind = type(found).__name__
        raise ValueError(f"{reference} is a {kind}, not a pymoo Problem or an Optuna objective")
    return reference.rpartition(":")[2], found
