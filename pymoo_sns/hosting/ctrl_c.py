"""Ctrl-C at a moment that leaves no state half written."""

import functools
import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any, ParamSpec, TypeVar

from pymoo.core.problem import Problem

P = ParamSpec("P")
T = TypeVar("T")


class _Hold(threading.local):
    active = pressed = False


_hold = _Hold()


def in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def in_objective(frame: FrameType | None) -> bool:
    """Whether a frame is somewhere within a call of `Problem.evaluate`."""
    return any(f.f_code is Problem.evaluate.__code__ for f, _ in traceback.walk_stack(frame))


@contextmanager
def handled_by(handler: Callable[[int, FrameType | None], Any]) -> Iterator[None]:
    """Send Ctrl-C to `handler`, unless the program has a handler of its own."""
    if in_main_thread() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        if in_main_thread() and signal.getsignal(signal.SIGINT) is handler:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _on_press(number: int, frame: FrameType | None) -> None:
    _hold.pressed = not (_hold.pressed or in_objective(frame))
    if not _hold.pressed:
        raise KeyboardInterrupt


def release() -> None:
    """Raise the Ctrl-C that is being held back, if there is one."""
    if _hold.pressed:
        _hold.pressed = False
        raise KeyboardInterrupt


def held_back(method: Callable[P, T]) -> Callable[P, T]:
    """Outside the objective, a first Ctrl-C waits for `release` or for the method to end."""

    @functools.wraps(method)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> T:
        if _hold.active:
            return method(*args, **kwargs)
        try:
            _hold.active = True
            with handled_by(_on_press):
                return method(*args, **kwargs)
        finally:
            _hold.active = False
            release()

    return guarded
