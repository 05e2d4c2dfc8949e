"""Problems with several objectives."""

from functools import cache, partial

import numpy as np
import optuna
from hpo_benchmarks import HPOBench
from pymoo.core.problem import Problem
from pymoo.problems import get_problem

from problem_sets.coco import _compiled

PAIRS = (2, 5, 10, 13, 17, 21, 26, 30, 36, 40, 44, 46, 50, 54)  # of 55; all ten functions occur
INSTANCE = 15


class Biobj(Problem):
    """A pair of BBOB functions from `bbob-biobj`, in the box that holds both optima."""

    def __init__(self, function: int, n_var: int) -> None:
        super().__init__(n_var=n_var, n_obj=2, xl=-5, xu=5)
        self.key = ("bbob-biobj", function, n_var, INSTANCE)

    def _evaluate(self, X: np.ndarray, out: dict, *args, **kwargs) -> None:
        compiled = _compiled(*self.key)
        out["F"] = np.array([np.array(compiled(x)) for x in X])


def dtlz(number: int, n_obj: int) -> Problem:
    """With the number of variables that its authors suggest."""
    return get_problem(f"dtlz{number}", n_var=n_obj + {1: 4, 7: 19}.get(number, 9), n_obj=n_obj)


def wfg(number: int, n_obj: int) -> Problem:
    """With 8 variables for the distance from the front."""
    k = max(4, 2 * (n_obj - 1))
    return get_problem(f"wfg{number}", n_var=k + 8, n_obj=n_obj, k=k)


def classic() -> dict[str, Problem]:
    """ZDT; DTLZ with 3 objectives, and two of them with 2; WFG with 2 and 3 in turn."""
    problems = {f"zdt{i}": get_problem(f"zdt{i}") for i in (1, 2, 3, 4, 6)}
    problems |= {f"dtlz{i}-2": dtlz(i, 2) for i in (1, 2)}
    problems |= {f"dtlz{i}-3": dtlz(i, 3) for i in range(1, 8)}
    return problems | {f"wfg{i}-{3 - i % 2}": wfg(i, 3 - i % 2) for i in range(1, 10)}


def constrained() -> dict[str, Problem]:
    """CTP, and DAS-CMOP with all three difficulties at 0.5 (setting 8) and 0.25 (4) in turn."""
    problems = {f"ctp{i}": get_problem(f"ctp{i}") for i in range(1, 9)}
    pairs = ((i, 8 if i % 2 else 4) for i in range(1, 10))
    return problems | {f"dascmop{i}-{d}": get_problem(f"dascmop{i}", d) for i, d in pairs}


def biobj() -> dict[str, Problem]:
    return {f"f{function}": Biobj(function, 10) for function in PAIRS}


def five() -> dict[str, Problem]:
    problems = {f"dtlz{i}-5": dtlz(i, 5) for i in (1, 2, 3, 4, 7)}
    return problems | {f"wfg{i}-5": wfg(i, 5) for i in (1, 2, 4, 6, 9)}


@cache
def _timed_table(name: str) -> HPOBench:
    return HPOBench(name, metric_names=["val_acc", "train_time"])


def error_and_time(name: str, trial: optuna.Trial) -> tuple[float, float]:
    """A perceptron's error rate and training time, in one of the table's five repeats."""
    table = _timed_table(name)
    levels = table.search_space.items()
    params = {key: values[trial.suggest_int(key, 0, len(values) - 1)] for key, values in levels}
    table.reseed(trial.number)
    metrics = table(params)
    return 1 - metrics["val_acc"], metrics["train_time"]


def studies() -> dict[str, object]:
    """HPOBench's eight tables, and eight small problems of the other sets."""
    tables = {name: partial(error_and_time, name) for name in HPOBench.available_dataset_names}
    return tables | {
        "zdt1": get_problem("zdt1", n_var=8),
        "dtlz2-3": get_problem("dtlz2", n_var=7, n_obj=3),
        "wfg4-2": get_problem("wfg4", n_var=6, n_obj=2),
        "wfg9-3": get_problem("wfg9", n_var=6, n_obj=3),
        "ctp2": get_problem("ctp2"),
        **{f"f{function}": Biobj(function, 5) for function in (10, 17, 36)},
    }
