"""A flat description of an algorithm or a problem, to notice when one has changed."""

import ast
import functools
import hashlib
import inspect
import textwrap
from collections.abc import Iterator
from pathlib import PurePath
from types import CodeType
from typing import Any

import numpy as np

# These change how a run is shown or spread over workers, or `compare` sets them itself.
IGNORED = {
    *("output", "display", "verbose", "save_history", "history", "seed", "termination"),
    *("cache", "elementwise_runner", "elementwise_func"),
}
LIBRARIES = ("pymoo", "pymoo_sns", "optuna", "optuna_samplers", "numpy", "builtins")
WORKING_METHODS = ("_evaluate", "__call__")  # of a problem, and of an objective that is an object
DEEPEST = 8
OUTSIDE = "shared "  # marks a global, a class attribute or a mutable value in a closure


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]


def _package(thing: Any) -> str:
    return (getattr(thing, "__module__", None) or "").split(".")[0]


def _syntax(function: Any) -> ast.AST | None:
    try:  # a lambda's source is its whole line
        source = textwrap.dedent(inspect.getsource(function))
        return None if function.__name__ == "<lambda>" else ast.parse(source)
    except (OSError, SyntaxError, TypeError):
        return None


def _code(function: Any) -> str:
    """A digest that edits to comments and layout leave alone."""
    if syntax := _syntax(function):
        return _digest(ast.unparse(syntax).encode())
    return _bytecode(function.__code__)


def _inner_codes(code: CodeType) -> Iterator[CodeType]:
    """The code of the comprehensions and lambdas within."""
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _inner_codes(constant)


def _bytecode(code: CodeType) -> str:
    constants = [c for c in code.co_consts if isinstance(c, int | float | str | tuple)]
    return _digest(code.co_code + repr((constants, code.co_names)).encode())


def _written(function: Any) -> set[str]:
    """Names that a function assigns to or adds to: its counters and logs, not its settings."""
    names: set[Any] = set()
    for node in ast.walk(_syntax(function) or ast.Pass()):
        adds = isinstance(node, ast.Attribute) and node.attr in (
            "append",
            "extend",
            "add",
            "update",
        )
        if adds or isinstance(getattr(node, "ctx", None), ast.Store):
            target: Any = node.value if adds or isinstance(node, ast.Subscript) else node  # type: ignore[attr-defined]
            names.add(getattr(target, "id", None) or getattr(target, "attr", ""))
    return names


def _surroundings(values: Any, function: Any) -> dict[str, Any]:
    """Data that lives outside the object. It may be a setting, or only a switch or a log."""
    data, written = int | float | str | tuple | list | dict | np.ndarray, _written(function)
    return {
        OUTSIDE + name: value
        for name, value in values
        if isinstance(value, data) and name not in written and not name.startswith("__")
    }


def _parts(thing: Any, top: bool) -> dict[str, Any]:
    """What `thing` is made of, by name."""
    if inspect.ismethod(thing):
        return {"function": thing.__func__, "self": thing.__self__}
    if isinstance(thing, functools.partial):
        return {"function": thing.func, "args": thing.args, "keywords": thing.keywords}
    if inspect.isfunction(thing):
        found = inspect.getclosurevars(thing)
        fixed = {k: v for k, v in found.nonlocals.items() if not isinstance(v, list | dict | set)}
        loose = [
            item
            for item in (*found.nonlocals.items(), *found.globals.items())
            if item[0] not in fixed
        ]
        fixed = {k: v for k, v in fixed.items() if k not in _written(thing)}
        inside: dict[str, Any] = {"defaults": thing.__defaults__, "keywords": thing.__kwdefaults__}
        if _syntax(thing) is None:
            inside["inner code"] = [_bytecode(code) for code in _inner_codes(thing.__code__)]
        return inside | fixed | _surroundings(loose, thing)
    parts = dict(getattr(thing, "__dict__", {}))
    if _package(type(thing)) == "optuna_samplers":
        parts = thing.__getstate__()  # without its caches
    if _package(type(thing)) == "pymoo_sns":
        parts = {k: v for k, v in parts.items() if not k.startswith("_")}
    if top:
        ignored = IGNORED - {"seed"} if hasattr(thing, "n_var") else IGNORED
        parts = {k: v for k, v in parts.items() if k not in ignored}
    for name in WORKING_METHODS:
        method = getattr(type(thing), name, None)
        if inspect.isfunction(method) and _package(method) not in LIBRARIES:
            own = (c for c in type(thing).__mro__[::-1] if _package(c) not in LIBRARIES)
            shared = _surroundings((item for c in own for item in vars(c).items()), method)
            parts |= {name: method, **shared}
    return parts


def _walk(path: str, thing: Any, parents: tuple[int, ...]) -> Iterator[tuple[str, str]]:
    if isinstance(thing, np.generic):
        thing = thing.item()
    if thing is None or isinstance(thing, bool | int | float | complex | str | bytes):
        yield path, repr(int(thing) if isinstance(thing, float) and thing.is_integer() else thing)
    elif isinstance(thing, PurePath):
        yield path, str(thing)
    elif hasattr(thing, "__array__") and (array := np.asarray(thing)).dtype != object:
        yield path, f"array {array.shape} {_digest(array.tobytes())}"
    elif hasattr(thing, "__array__") and not isinstance(thing, np.ndarray):  # a table with text
        yield from _walk(path, np.asarray(thing), parents)
    elif id(thing) in parents or len(parents) > DEEPEST:
        return
    elif inspect.isclass(thing) or inspect.ismodule(thing) or not _is_composite(thing):
        told = repr(thing) if "0x" not in repr(thing) and not callable(thing) else ""
        yield path, getattr(thing, "__name__", told[:200] or type(thing).__name__)
    else:
        label, parts = _split(thing, top=not parents)
        yield path or "type", label
        for name, part in parts.items():
            yield from _walk(f"{path}.{name}".lstrip("."), part, (*parents, id(thing)))


def _is_composite(thing: Any) -> bool:
    if inspect.isfunction(thing):
        return _package(thing) not in LIBRARIES
    return hasattr(thing, "__dict__") or isinstance(thing, dict | list | tuple | set | np.ndarray)


def _split(thing: Any, top: bool) -> tuple[str, dict[str, Any]]:
    if isinstance(thing, dict):
        return f"keys {sorted(map(str, thing))}", {str(k): v for k, v in thing.items()}
    if isinstance(thing, set):
        thing = sorted(thing, key=repr)
    if isinstance(thing, list | tuple | np.ndarray):
        items = list(thing.flat if isinstance(thing, np.ndarray) else thing)
        if len(items) > 50:  # data, not settings: one line is enough
            lines = [list(_walk("", item, (id(thing),))) for item in items]
            return f"{len(items)} items {_digest(repr(lines).encode())}", {}
        return f"{len(items)} items", {str(i): item for i, item in enumerate(items)}
    label = f"code {_code(thing)}" if inspect.isfunction(thing) else type(thing).__name__
    return label, _parts(thing, top)


def fingerprint(thing: Any) -> dict[str, str]:
    """Attribute paths and their values, the same in every process."""
    return dict(_walk("", thing, ()))


def differences(old: dict[str, Any], new: dict[str, Any], *, outside: bool = False) -> list[str]:
    """What changed. A path on one side only comes from a new library version, and is no change."""
    return [
        f"{k} was {old[k]} and is now {v}"
        for k, v in new.items()
        if old.get(k, v) != v and (OUTSIDE in k) == outside
    ]
