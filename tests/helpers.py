"""Problems and rosters that the tests share. Importable, so that worker processes can use them."""

import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.variable import Binary, Choice, Integer, Real

import optuna_samplers
import pymoo_sns

TESTS = Path(__file__).parent
ROOT = TESTS.parent

# A new method joins both contract suites by adding its name here.
NAMES = ["SNS", "SOS", "FDBSOS", "BSO", "CBSO", "ASBSO", "MDBSO", "OneDSOA", "AdaptiveSNS"]
ALGORITHMS = {name: getattr(pymoo_sns, name) for name in NAMES} | {
    "AdaptiveSNS-plain": partial(pymoo_sns.AdaptiveSNS, surrogate=False),
    "SNS-immediate": partial(pymoo_sns.SNS, updating="immediate"),
    "SNS-fdb": partial(pymoo_sns.SNS, selection=pymoo_sns.FDBSelection()),
    "FDBSOS-immediate": partial(pymoo_sns.FDBSOS, updating="immediate", variant=5),
}
SAMPLERS = {name: getattr(optuna_samplers, f"{name}Sampler") for name in NAMES}


class Logged(Problem):
    """A sphere with its optimum off centre, or any function; it keeps every point it is given.

    A second objective, if there is one, is the last variable.
    """

    objectives = 1  # the contract's runs with several objectives change it

    def __init__(self, f=None, g=None, h=None, n_var=3, xl=-5.0, xu=5.0, **kwargs):
        counts = {"n_ieq_constr": int(g is not None), "n_eq_constr": int(h is not None)}
        kwargs = {"n_obj": self.objectives} | counts | kwargs
        super().__init__(n_var=n_var, xl=xl, xu=xu, **kwargs)
        self.f, self.g, self.h, self.batches = f, g, h, []

    @property
    def optimum(self):
        return self.xl + (self.xu - self.xl) * np.linspace(0.6, 0.85, self.n_var)

    @property
    def points(self):
        return np.concatenate(self.batches)

    def _evaluate(self, X, out, *args, **kwargs):
        self.batches.append(X.copy())
        out["F"] = self.f(X) if self.f else ((X - self.optimum) ** 2).sum(axis=1)
        if self.n_obj == 2:
            out["F"] = np.column_stack([out["F"], X[:, -1]])
        out["total"] = X.sum(axis=1)
        for name, function in (("G", self.g), ("H", self.h)):
            if function:
                out[name] = function(X)


class Mixed(ElementwiseProblem):
    def __init__(self):
        self.seen = []
        variables = {
            "x": Real(bounds=(-2, 3)),
            "n": Integer(bounds=(1, 9)),
            "on": Binary(),
            "kind": Choice(options=["a", "b", None, 4]),
        }
        super().__init__(vars=variables, n_obj=Logged.objectives)

    def _evaluate(self, x, out, *args, **kwargs):
        self.seen.append(dict(x))
        out["F"] = (x["x"] - 1) ** 2 + abs(x["n"] - 7) + (not x["on"]) + 2 * (x["kind"] != "b")
        if self.n_obj == 2:
            out["F"] = [out["F"], x["x"]]


def start_python(code, *args, **environment):
    """A fresh interpreter that can import these helpers."""
    path = os.pathsep.join(filter(None, [str(TESTS), os.environ.get("PYTHONPATH")]))
    return subprocess.Popen(
        [sys.executable, "-c", code, *map(str, args)],
        env=os.environ | {"PYTHONPATH": path} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def finish(process):
    output, errors = process.communicate(timeout=300)
    assert process.returncode == 0, errors
    return output


def run_python(code, *args, **environment):
    return finish(start_python(code, *args, **environment))
