"""Storing and resuming."""

import json
import time

import optuna
import pytest
from comparing import SPHERE, hill, outcomes, quick, stamps
from helpers import Logged, Mixed, run_python, start_python
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.problems.functional import FunctionalProblem

from pymoo_sns import SNS, SOS, Comparison


def test_more_runs_and_algorithms_reuse_what_is_stored(tmp_path):
    quick([SNS()], out=tmp_path)
    before = stamps(tmp_path)
    grown = quick([SNS(), DE()], runs=3, out=tmp_path)
    assert before.items() < stamps(tmp_path).items() and len(stamps(tmp_path)) == 6
    assert outcomes(grown) == outcomes(quick([SNS(), DE()], runs=3))
    assert outcomes(Comparison.load(tmp_path)) == outcomes(grown)


def test_resumes_after_a_kill(tmp_path):
    code = """
import sys
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo_sns import SNS, compare
compare([SNS(), GA()], "quick", n_var=2, n_eval=333, runs=6, out=sys.argv[1], progress=False)
"""
    process = start_python(code, tmp_path)
    while len(stamps(tmp_path)) < 3 and process.poll() is None:
        time.sleep(0.005)
    process.kill()
    process.communicate()
    before = stamps(tmp_path)
    assert 3 <= len(before) < 96
    run_python(code, tmp_path, PYTHONHASHSEED="7")
    assert before.items() < stamps(tmp_path).items()
    assert outcomes(Comparison.load(tmp_path)) == outcomes(
        quick([SNS(), GA()], "quick", n_var=2, runs=6)
    )


def functional(f):
    return FunctionalProblem(3, f, xl=-1, xu=1)


def first(x):
    return x[0]


def second(x):
    return x[1]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"n_eval": 400}, "n_eval was 333 and is now 400"),
        ({"target": 0.1}, "target"),
        ({"algorithms": {"a": DE(pop_size=20)}}, "pop_size was 100 and is now 20"),
        ({"algorithms": {"a": DE(CR=0.9)}}, "CR"),
        ({"algorithms": {"a": SOS()}}, "type was DE and is now SOS"),
        ({"problems": {"p": functional(second)}}, "code"),
        ({"problems": {"p": FunctionalProblem(3, first, xl=-1, xu=2)}}, "xu"),
    ],
)
def test_changed_settings_are_refused(tmp_path, change, cause):
    call = {
        "algorithms": {"a": DE()},
        "problems": {"p": functional(first)},
        "out": tmp_path,
        "runs": 1,
    }
    original = outcomes(quick(**call))
    with pytest.raises(ValueError, match=cause):
        quick(**call | change)
    assert outcomes(quick(**call)) == original


def test_a_changed_optimum_is_refused_and_a_changed_global_is_warned_of(tmp_path, monkeypatch):
    class Offset(Logged):
        offset = 0

    quick([SNS()], Offset(), out=tmp_path)
    monkeypatch.setattr(Offset, "offset", 1)
    with pytest.warns(UserWarning, match="offset was 0 and is now 1"):
        quick([SNS()], Offset(), out=tmp_path)
    monkeypatch.undo()
    monkeypatch.setattr(Offset, "_calc_pareto_front", lambda self: 0.0)
    with pytest.raises(ValueError, match="stated optimum was None"):
        quick([SNS()], Offset(), out=tmp_path)


def test_failures_are_kept_until_retried(tmp_path):
    flag = tmp_path / "works"
    problem = Logged(lambda X: X[:, 0] + len(flag.read_text()))
    statuses = []
    for retry in (False, False, True):
        statuses += (
            quick([SNS()], problem, runs=1, out=tmp_path, retry_failed=retry)
            .runs["status"]
            .tolist()
        )
        flag.touch()
    assert statuses == ["failed", "failed", "ok"]


def test_a_newer_or_damaged_store_is_refused(tmp_path):
    quick([SNS()], out=tmp_path)
    path = next(iter(stamps(tmp_path)))
    for content, cause in ((json.dumps({"format": 99}), "format 99"), ("{", "damaged")):
        path.write_text(content)
        with pytest.raises(ValueError, match=cause):
            quick([SNS()], out=tmp_path)


def test_an_unfinished_or_uneven_folder_is_noted(tmp_path):
    quick([SNS(), SOS()], {"one": SPHERE, "two": SPHERE}, n_eval=1e2, out=tmp_path)
    assert not any(
        "unfinished" in note or "seeds" in note for note in Comparison.load(tmp_path).notes
    )
    for path in tmp_path.glob("runs/*/two*/*.json"):
        path.unlink()
    quick(SNS(), {"one": SPHERE}, n_eval=100, seed=50, out=tmp_path)
    assert Comparison.load(tmp_path).notes[:2] == [
        "The comparison is unfinished: no run of two.",
        "The algorithms' seeds differ on one.",
    ]


def test_samplers_and_scipy_methods_resume(tmp_path):
    def go(**options):
        tuning = quick(["TPE", "SNSSampler"], hill, direction="maximize", n_eval=12, **options)
        options = {k: v / "box" if k == "out" else v for k, v in options.items()}
        return outcomes(tuning) + outcomes(
            quick(["SLSQP", "Random"], Mixed(), n_eval=12, **options)
        )

    go(runs=1, out=tmp_path)
    before = stamps(tmp_path) | stamps(tmp_path / "box")
    assert go(out=tmp_path) == go()
    assert before.items() < (stamps(tmp_path) | stamps(tmp_path / "box")).items()
    assert (Comparison.load(tmp_path).runs["value"] > 0).all()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"direction": "minimize"}, "direction"),
        ({"algorithms": optuna.samplers.TPESampler(n_startup_trials=3)}, "n_startup_trials was 10"),
        ({"marks": [2]}, "marks"),
    ],
)
def test_a_changed_study_is_refused_but_a_sampler_s_own_seed_is_no_change(tmp_path, change, cause):
    call = {"problems": hill, "direction": "maximize", "n_eval": 3, "out": tmp_path}
    quick(optuna.samplers.TPESampler(seed=5), **call)
    call["algorithms"] = optuna.samplers.TPESampler()
    with pytest.raises(ValueError, match=cause):
        quick(**call | change)
    quick(**call)


def test_a_change_within_a_lambda_s_comprehension_is_refused(tmp_path):
    quick(SNS(), functional(lambda x: sum(v**2 for v in x)), out=tmp_path)
    with pytest.raises(ValueError, match="inner code"):
        quick(SNS(), functional(lambda x: sum(v**2 + 100 for v in x)), out=tmp_path)


def test_versions_are_recorded_and_never_mixed_in_silence(tmp_path):
    runs = quick(["Random", SNS()], n_eval=5, runs=1, out=tmp_path).runs
    assert optuna.__version__ in str(runs["versions"][0]) and "pymoo-sns" in str(
        runs["versions"][1]
    )
    (path,) = tmp_path.glob("runs/SNS*/*/1.json")
    record = json.loads(path.read_text())
    record["versions"]["pymoo"] = "0.0.1"
    path.write_text(json.dumps(record))
    with pytest.warns(UserWarning, match="runs of SNS mix versions: pymoo 0.0.1 and"):
        quick(["Random", SNS()], n_eval=5, runs=2, out=tmp_path)
    with pytest.warns(UserWarning, match="mix versions"):
        assert sum("mix versions" in note for note in Comparison.load(tmp_path).notes) == 1


class Counting:
    def __init__(self, centre):
        self.centre, self.calls = centre, 0

    def __call__(self, trial):
        self.calls += 1
        return abs(trial.suggest_float("x", 0, 1) - self.centre)


@pytest.mark.parametrize("form", [lambda thing: thing, lambda thing: thing.__call__])
def test_an_objective_s_counter_is_no_change_but_its_setting_is(form, tmp_path):
    objective = Counting(0.5)
    for _ in range(2):
        quick("Random", form(objective), n_eval=3, out=tmp_path)
    with pytest.raises(ValueError, match=r"centre was 0\.5 and is now 0\.25"):
        quick("Random", form(Counting(0.25)), n_eval=3, out=tmp_path)
