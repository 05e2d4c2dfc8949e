"""CEC 2011, 2014, 2017 and 2022, through minionpy."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from typing import Any

import numpy as np

from pymoo_sns.problems.libraries import LOCK, Facts, library
from pymoo_sns.search.arrays import Array


@lru_cache(maxsize=128)
def _compiled(year: int, function: int, n_var: int | None) -> Any:
    return getattr(library("minionpy"), f"CEC{year}Functions")(function, n_var)


class _CECThread:
    """Evaluates the CEC functions of 2014 and later in a thread that does nothing else.

    minionpy keeps one set of data for each thread, and reloads it for another function or size but
    not for another year. Only where no other code calls it is the loaded year known.
    """

    def __init__(self) -> None:
        self._executor = ThreadPoolExecutor(1, "pymoo-sns-cec")
        self._year: int | None = None

    def evaluate(self, year: int, function: int, points: list[list[float]]) -> list[float]:
        return self._executor.submit(self._evaluate, year, function, points).result()

    def _evaluate(self, year: int, function: int, points: list[list[float]]) -> list[float]:
        if self._year != year:
            _compiled(year, 3 if function == 1 else 1, 10)([[0.0] * 10])
            self._year = year
        return _compiled(year, function, len(points[0]))(points)


@lru_cache(maxsize=1)
def _cec_thread(process: int) -> _CECThread:
    """One for each process, as a fork leaves threads behind."""
    return _CECThread()


def size_in_2011(function: int) -> int:
    return _compiled(2011, function, None).dimension


def facts(year: int, function: int, n_var: int) -> Facts:
    compiled = _compiled(year, function, n_var)
    xl, xu = np.transpose(compiled.get_bounds())
    return Facts(xl, xu, compiled.get_f_opt())


def evaluate(year: int, function: int, X: Array) -> Array:
    if year != 2011 and len(X):
        return np.array(_cec_thread(os.getpid()).evaluate(year, function, X.tolist()))
    with LOCK:
        return np.array(_compiled(year, function, X.shape[1])(X.tolist()))
