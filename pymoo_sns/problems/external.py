"""CEC problems through minionpy, and BBOB through ioh."""

import importlib
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from typing import Any

import numpy as np

from pymoo_sns.problems.base import Benchmark
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.checks import check_int

CEC_FUNCTIONS = {2011: 22, 2014: 30, 2017: 30, 2022: 12}
CEC_SIZES = {2014: (10, 20, 30, 50, 100), 2017: (10, 30, 50, 100), 2022: (10, 20)}
BBOB_FUNCTIONS = 24
BBOB_MOST_VARIABLES = 1000  # ioh's set-up is cubic in them
BBOB_LAST_INSTANCE = 2**31 - 1
_LOCK = threading.Lock()  # the compiled functions keep shared state


def _library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(
            f"these problems need {name}, which is in pymoo-sns's extra 'bench': "
            f"run `pip install minionpy ioh`, or `pip install '.[bench]'` in a clone"
        ) from error


# The libraries' objects do not pickle, so problems hold numbers and look the objects up.
@lru_cache(maxsize=128)
def _cec(year: int, function: int, n_var: int | None) -> Any:
    return getattr(_library("minionpy"), f"CEC{year}Functions")(function, n_var)


@lru_cache(maxsize=128)
def _bbob(function: int, instance: int, n_var: int) -> Any:
    ioh = _library("ioh")
    return ioh.get_problem(function, instance, n_var, ioh.ProblemClass.BBOB)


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
            _cec(year, 3 if function == 1 else 1, 10)([[0.0] * 10])
            self._year = year
        return _cec(year, function, len(points[0]))(points)


@lru_cache(maxsize=1)
def _cec_thread(process: int) -> _CECThread:
    """One for each process, as a fork leaves threads behind."""
    return _CECThread()


class CEC(Benchmark):
    """A problem of a CEC competition. Needs the extra `bench`.

    Args:
        year: 2014, 2017, 2022, or 2011 for the real-world problems (of unknown optimum).
        function: Its official number.
        n_var: Number of variables; 10 if None. Each problem of 2011 has its own.
    """

    def __init__(self, year: int, function: int, n_var: int | None = None) -> None:
        if year not in list(CEC_FUNCTIONS):
            raise ValueError(f"year must be one of {list(CEC_FUNCTIONS)}, not {year!r}")
        check_int(f"the function of CEC {year}", function, 1, CEC_FUNCTIONS[year])
        self.year, self.function = year, int(function)
        sizes = CEC_SIZES.get(year) or (_cec(year, self.function, None).dimension,)
        if n_var not in (None, *sizes):
            raise ValueError(f"n_var of CEC {year} F{function} must be in {sizes}, not {n_var!r}")
        compiled = _cec(year, self.function, int(n_var or sizes[0]))
        xl, xu = np.transpose(compiled.get_bounds())
        super().__init__(f"cec{year}-f{function}", xl, xu, compiled.get_f_opt())

    def _evaluate(self, x: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        if self.year in CEC_SIZES and len(x):
            thread = _cec_thread(os.getpid())
            out["F"] = np.array(thread.evaluate(self.year, self.function, x.tolist()))
        else:
            with _LOCK:
                out["F"] = np.array(_cec(self.year, self.function, self.n_var)(x.tolist()))


class BBOB(Benchmark):
    """A noiseless BBOB function on [-5, 5]. Needs the extra `bench`.

    Args:
        function: Its number, from 1 to 24.
        n_var: Number of variables, from 2 to 1,000.
        instance: Decides the shift and the rotation.
    """

    def __init__(self, function: int, n_var: int = 10, *, instance: int = 1) -> None:
        check_int("the function of BBOB", function, 1, BBOB_FUNCTIONS)
        check_int("n_var", n_var, 2, BBOB_MOST_VARIABLES)
        check_int("instance", instance, 1, BBOB_LAST_INSTANCE)
        self.function, self.instance = int(function), int(instance)
        optimum = _bbob(self.function, self.instance, int(n_var)).optimum
        label = f"bbob-f{function}" + (f"-i{instance}" if instance > 1 else "")
        super().__init__(label, [-5] * n_var, [5] * n_var, optimum.y, np.array(optimum.x))

    def _evaluate(self, x: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        with _LOCK:
            out["F"] = np.array(_bbob(self.function, self.instance, self.n_var)(x.tolist()))
