"""Stopping a run from outside, even one that swallows exceptions as pymoo's CMAES does."""

import ctypes
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

POLL_SECONDS = 0.05


class Overtime(BaseException):
    """The time limit has passed. Not an `Exception`, so that ordinary handlers let it through."""


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _raise_in(thread: int, exception: type[BaseException] | None) -> None:
    kind = None if exception is None else ctypes.py_object(exception)
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), kind)


def is_inside(thread: int, function: Any) -> bool:
    """Whether a thread is somewhere within a call of `function`."""
    frames = traceback.walk_stack(sys._current_frames()[thread])
    return any(frame.f_code is function.__code__ for frame, _ in frames)


def call_until(function: Callable[[], Any], overdue: Callable[[], bool]) -> None:
    """Call `function`, and raise `Overtime` in it once `overdue`, asked from another thread, holds.

    In a main thread on POSIX a signal also breaks into sleeps and waits. Elsewhere the run stops
    at its next line of Python.
    """
    thread, by_signal = threading.get_ident(), _in_main_thread() and hasattr(signal, "SIGUSR2")
    done, expired, lock = threading.Event(), threading.Event(), threading.Lock()
    running = True

    def on_signal(*_: Any) -> None:
        if running:
            raise Overtime

    def watch() -> None:
        while not done.wait(POLL_SECONDS):
            with lock:
                if running and (expired.is_set() or overdue()):
                    expired.set()
                    if by_signal:
                        signal.pthread_kill(thread, signal.SIGUSR2)
                    else:
                        _raise_in(thread, Overtime)

    previous = signal.signal(signal.SIGUSR2, on_signal) if by_signal else None
    watcher = threading.Thread(target=watch, daemon=True)
    try:
        watcher.start()
        function()
    finally:
        running = False
        try:
            with lock:
                if expired.is_set() and not by_signal:
                    _raise_in(thread, None)  # withdraws one that is still on its way
        finally:
            done.set()
            watcher.join()
            if by_signal:
                signal.signal(signal.SIGUSR2, previous or signal.SIG_DFL)
    if expired.is_set():
        raise Overtime


@contextmanager
def keep_ctrl_c() -> Iterator[None]:
    """Raise a Ctrl-C again if the block swallowed it; a run cut short must not count as whole."""
    if not _in_main_thread() or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed = []

    def on_signal(*_: Any) -> None:
        pressed.append(True)
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, on_signal)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed:
        raise KeyboardInterrupt
