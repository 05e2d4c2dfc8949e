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
WORKING_METHODS = ("_evaluate", "__call__", "solve")  # of a problem, an objective and an entrant
ADDING_METHODS = ("append", "extend", "add", "update")
DEEPEST = 8
OUTSIDE = "shared "  # marks a global, a class attribute or a mutable value in a closure


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]


def _package(thing: object) -> str:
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


def _changed_by(node: ast.AST) -> ast.AST | None:
    """What a piece of syntax assigns to or adds to."""
    if isinstance(node, ast.Attribute) and node.attr in ADDING_METHODS:
        return node.value
    if isinstance(getattr(node, "ctx", None), ast.Store):
        return node.value if isinstance(node, ast.Subscript) else node
    return None


def _written(function: Any) -> set[str]:
    """Names that a function assigns to or adds to: its counters and logs, not its settings."""
    targets = map(_changed_by, ast.walk(_syntax(function) or ast.Pass()))
    return {getattr(target, "id", None) or getattr(target, "attr", "") for target in targets}


def _surroundings(values: Any, function: Any) -> dict[str, Any]:
    """Data that lives outside the object. It may be a setting, or only a switch or a log."""
    data, written = int | float | str | tuple | list | dict | np.ndarray, _written(function)
    return {
        OUTSIDE + name: value
        for name, value in values
        if isinstance(value, data) and name not in written and not name.startswith("__")
    }


def _without(parts: dict[str, Any], names: set[str]) -> dict[str, Any]:
    return {name: part for name, part in parts.items() if name not in names}


def _function_parts(function: Any) -> dict[str, Any]:
    parts = {"defaults": function.__defaults__, "keywords": function.__kwdefaults__}
    if _syntax(function) is None:
        parts["inner code"] = [_bytecode(code) for code in _inner_codes(function.__code__)]
    found = inspect.getclosurevars(function)
    fixed = {k: v for k, v in found.nonlocals.items() if not isinstance(v, list | dict | set)}
    loose = _without({**found.nonlocals, **found.globals}, set(fixed))
    return parts | _without(fixed, _written(function)) | _surroundings(loose.items(), function)


def _attributes(thing: Any) -> dict[str, Any]:
    """An object's attributes, less the caches of our own classes."""
    if _package(type(thing)) == "optuna_samplers":
        return thing.__getstate__()
    attributes = dict(getattr(thing, "__dict__", {}))
    if _package(type(thing)) == "pymoo_sns":
        return {k: v for k, v in attributes.items() if not k.startswith("_")}
    return attributes


def _object_parts(thing: object) -> dict[str, Any]:
    parts = _attributes(thing)
    for name in WORKING_METHODS:
        method = getattr(type(thing), name, None)
        if not inspect.isfunction(method) or _package(method) in LIBRARIES:
            continue
        if name == "__call__":  # an objective is not copied for a run, so its counters move
            parts = _without(parts, _written(method))
        own = (kind for kind in type(thing).__mro__[::-1] if _package(kind) not in LIBRARIES)
        shared = _surroundings((item for kind in own for item in vars(kind).items()), method)
        parts |= {name: method, **shared}
    return parts


def _parts(thing: object, top: bool) -> dict[str, Any]:
    """What `thing` is made of, by name."""
    if inspect.ismethod(thing):
        counters = {f"self.{name}" for name in _written(thing.__func__)}
        owner = {} if inspect.isclass(thing.__self__) else _object_parts(thing.__self__)
        parts = {f"self.{name}": part for name, part in owner.items()}
        return {"function": thing.__func__} | _without(parts, counters)
    if isinstance(thing, functools.partial):
        return {"function": thing.func, "args": thing.args, "keywords": thing.keywords}
    if inspect.isfunction(thing):
        return _function_parts(thing)
    if not top:
        return _object_parts(thing)
    is_problem = hasattr(thing, "n_var")  # whose seed, unlike an algorithm's, is its own
    return _without(_object_parts(thing), IGNORED - {"seed"} if is_problem else IGNORED)


def _walk(path: str, thing: object, parents: tuple[int, ...]) -> Iterator[tuple[str, str]]:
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
        if inspect.ismethod(thing) and id(thing.__self__) in parents:  # described already
            parts = {"function": thing.__func__}
        yield path or "type", label
        for name, part in parts.items():
            yield from _walk(f"{path}.{name}".lstrip("."), part, (*parents, id(thing)))


def _is_composite(thing: object) -> bool:
    if inspect.isfunction(thing):
        return _package(thing) not in LIBRARIES
    return hasattr(thing, "__dict__") or isinstance(thing, dict | list | tuple | set | np.ndarray)


def _split(thing: object, top: bool) -> tuple[str, dict[str, Any]]:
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


def fingerprint(thing: object) -> dict[str, str]:
    """Attribute paths and their values, the same in every process."""
    return dict(_walk("", thing, ()))


def differences(old: dict[str, Any], new: dict[str, Any], *, outside: bool = False) -> list[str]:
    """What changed. A path on one side only comes from a new library version, and is no change."""
    return [
        f"{k} was {old[k]} and is now {v}"
        for k, v in new.items()
        if old.get(k, v) != v and (OUTSIDE in k) == outside
    ]
