"""Checks of options, with errors that name the option."""

import difflib
import inspect
import math
from collections.abc import Collection, Iterable, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np


def check_int(name: str, value: object, low: int, high: float = math.inf) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        span = f"of at least {low}" if high == math.inf else f"from {low} to {high}"
        raise ValueError(f"{name} must be an integer {span}, not {value!r}")


def check_real(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> None:
    number = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    if not number or not low <= value <= high:
        span = "" if low == -math.inf else f" of at least {low:g}"
        span = span if high == math.inf else f" from {low:g} to {high:g}"
        raise ValueError(f"{name} must be a finite number{span}, not {value!r}")


def check_positive(name: str, value: Any) -> None:
    check_real(name, value)
    if value <= 0:
        raise ValueError(f"{name} must be above 0, not {value!r}")


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def check_sequence(name: str, value: Any, length: int | None = None) -> None:
    listed = isinstance(value, Sequence) and not isinstance(value, str)
    listed = listed or (isinstance(value, np.ndarray) and value.ndim == 1)
    if not listed or len(value) == 0 or length not in (None, len(value)):
        raise ValueError(f"{name} must list {length or 'one or more'} entries, not {value!r}")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or nothing if none is near."""
    near = difflib.get_close_matches(word, list(known), n=1, cutoff=0.69)
    return f" Did you mean {near[0]!r}?" if near else ""


def option_names(kind: type) -> set[str]:
    """The options of a class whose constructors hand `**kwargs` up to their parents."""
    constructors = (vars(c)["__init__"] for c in kind.__mro__[:-1] if "__init__" in vars(c))
    names = {name for init in constructors for name in inspect.signature(init).parameters}
    return names - {"self", "kwargs"}


def refuse_options(kind: type, names: Iterable[str]) -> None:
    for name in sorted(names):
        known = option_names(kind)
        hint = suggestion(name, known) or f" It has {', '.join(sorted(known))}."
        raise TypeError(f"{kind.__name__} has no option {name!r}.{hint}")
