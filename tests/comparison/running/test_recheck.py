"""Changes that no description of the code shows, since they lie in a file that it reads."""

import json
import warnings

import numpy as np
import pytest
from comparing import quick, spied, stamps
from helpers import Logged, Mixed
from pymoo.core.variable import Choice
from pymoo.problems.functional import FunctionalProblem

from pymoo_sns import SNS
from pymoo_sns.problems import suite


@pytest.fixture
def knob(tmp_path):
    path = tmp_path / "knob"
    path.write_text("0")
    return path


def read(path):
    return json.loads(path.read_text())


def shifted(knob):
    return Logged(lambda X: (X**2).sum(axis=1) + read(knob))


def changed_far_from_the_best(knob):
    return Logged(lambda X: X[:, 0] ** 2 + read(knob) * (np.abs(X[:, 0]) > 0.1))


def changed_near_the_best(knob):
    return Logged(lambda X: X[:, 0] ** 2 + read(knob) * (np.abs(X[:, 0]) < 0.1))


def slack_constraint(knob):
    return Logged(g=lambda X: X[:, 0] - 100 + read(knob))


def two_objectives(knob):
    return FunctionalProblem(1, [lambda x: x[0], lambda x: read(knob) - x[0]], xl=0, xu=1)


def tuned(knob):
    return lambda trial: trial.suggest_float("x", 0, 1) + read(knob)


def wider_range(knob):
    return lambda trial: trial.suggest_float("x", 0, 1 + read(knob))


@pytest.mark.parametrize(
    "make",
    [
        shifted,
        changed_far_from_the_best,
        changed_near_the_best,
        slack_constraint,
        two_objectives,
        tuned,
        wider_range,
    ],
)
@pytest.mark.filterwarnings("error::UserWarning")
def test_a_changed_task_is_refused_and_the_folder_stays(make, knob, tmp_path):
    out = tmp_path / "out"
    call = {"problems": make(knob), "n_eval": 150, "runs": 1, "out": out}
    quick("Random", **call)
    before = stamps(out), (out / "comparison.json").read_text()
    knob.write_text("1")
    with pytest.raises(ValueError, match=r"now gives|ranges were"):
        quick({"newcomer": "Random"}, **call)
    knob.write_text("0")
    quick("Random", **call)
    assert (stamps(out), (out / "comparison.json").read_text()) == before


@pytest.mark.parametrize("seed", [np.random.default_rng(1), 1], ids=["running", "fixed by row"])
def test_noise_gets_a_warning_and_its_runs_are_reused(seed, tmp_path):
    noisy = Logged(lambda X: X[:, 0] + np.random.default_rng(seed).normal(size=len(X)))
    quick(SNS(), noisy, out=tmp_path)
    before = stamps(tmp_path)
    with pytest.warns(UserWarning, match="noisy"):
        quick(SNS(), noisy, out=tmp_path)
    assert stamps(tmp_path) == before


class Layers(Mixed):
    def __init__(self):
        super().__init__()
        self.vars["kind"] = Choice(options=[(8,), (8, 8), range(3)])

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = x["x"] + hash(x["kind"]) % 7


def test_an_unchanged_task_resumes_in_silence(tmp_path):
    problems = suite("quick", 2) | {"mixed": Mixed(), "layers": Layers(), "int": Logged(vtype=int)}
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        for _ in range(2):
            runs = quick("AdaptiveSNS", problems, n_eval=1500, runs=1, out=tmp_path).runs
    assert runs["status"].eq("ok").all()


@pytest.mark.filterwarnings("ignore:.*shared points")
def test_the_check_costs_two_evaluations_a_problem(tmp_path):
    problem, points = spied(Logged())
    quick([SNS(), "SLSQP"], problem, n_eval=50, runs=3, out=tmp_path)
    quick([SNS(), "SLSQP"], problem, n_eval=50, runs=3, out=tmp_path)
    assert len(points) == 300 + 2
