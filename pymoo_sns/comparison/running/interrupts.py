"""Stopping a run from outside, even one that swallows exceptions as pymoo's CMAES does."""

import ctypes
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pymoo_sns.comparison.running.tasks.base import call_objective
from pymoo_sns.hosting.ctrl_c import handled_by, in_main_thread, in_objective

POLL_SECONDS = 0.05


class Overtime(BaseException):
    """The time limit has passed. Not an `Exception`, so that ordinary handlers let it through."""


def _raise_in(thread: int, exception: type[BaseException] | None) -> None:
    kind = None if exception is None else ctypes.py_object(exception)
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), kind)


def is_evaluating(thread: int) -> bool:
    """Whether a thread is within a pymoo problem or an Optuna objective."""
    frame = sys._current_frames()[thread]
    calls = (caller.f_code for caller, _ in traceback.walk_stack(frame))
    return in_objective(frame) or call_objective.__code__ in calls


def call_until(function: Callable[[], object], overdue: Callable[[], bool]) -> None:
    """Call `function`, and raise `Overtime` in it once `overdue`, asked from another thread, holds.

    In a main thread on POSIX a signal also breaks into sleeps and waits. Elsewhere the run stops
    at its next line of Python.
    """
    thread, by_signal = threading.get_ident(), in_main_thread() and hasattr(signal, "SIGUSR2")
    done, expired, lock = threading.Event(), threading.Event(), threading.Lock()
    running = True

    def on_signal(*_: object) -> None:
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
    pressed = []

    def on_signal(*_: object) -> None:
        pressed.append(True)
        raise KeyboardInterrupt

    with handled_by(on_signal):
        yield
    if pressed:
        raise KeyboardInterrupt
