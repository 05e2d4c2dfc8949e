"""Running and storing."""

import json
import signal
import time
from multiprocessing.pool import ThreadPool

import joblib
import numpy as np
import pytest
from helpers import Logged, Mixed, run_python, start_python
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.nelder import NelderMead
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.core.mixed import MixedVariableGA
from pymoo.optimize import minimize
from pymoo.parallelization import StarmapParallelization
from pymoo.problems import get_problem
from pymoo.problems.functional import FunctionalProblem

from pymoo_sns import SNS, SOS, AdaptiveSNS, Comparison, centre_bias, compare
from pymoo_sns.problems import Classic

SPHERE = Classic("sphere", 3, shifted=True)


def quick(algorithms, problems=SPHERE, **options):
    return compare(algorithms, problems, **{"n_eval": 333, "runs": 2, "progress": False} | options)


def outcomes(comparison):
    return comparison.runs[["algorithm", "problem", "seed", "value", "n_eval"]].to_numpy().tolist()


def stamps(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("runs/*/*/*.json")}


def test_an_overshoot_is_not_scored():
    result = quick([DE(), SNS()], Logged())
    assert result.runs["seed"].tolist() == [1, 2, 1, 2] and (result.runs["n_eval"] == 333).all()
    spent = minimize(Logged(), DE(), ("n_eval", 333), seed=1).problem.points
    best = np.minimum.accumulate(Logged().evaluate(spent)[:, 0])
    assert len(spent) == 400 and result.runs["value"][0] == best[332]
    assert np.array_equal(result.curves.loc[0], best[result.curves.columns - 1])


def test_an_early_stop_keeps_its_value_and_is_noted():
    result = quick([CMAES(tolfun=10), NelderMead()], Logged())
    assert result.runs["n_eval"][0] < 333 and result.curves.loc[0, 333] == result.runs["value"][0]
    assert "2 runs of CMAES stopped before" in " ".join(result.notes)


def test_evaluations_to_target_are_exact():
    result = quick([SNS(pop_size=10)], n_eval=900, target=1e-3)
    log = Logged(lambda X: SPHERE.evaluate(X), xl=SPHERE.xl, xu=SPHERE.xu)
    minimize(log, SNS(pop_size=10), ("n_eval", 900), seed=1)
    first = (SPHERE.evaluate(log.points) <= 1e-3).argmax() + 1
    assert (
        result.runs["n_eval_to_target"][0] == first and result.summary["success_rate"].item() == 1
    )
    stopped = quick([SNS(pop_size=10)], n_eval=900, target=1e-3, stop_at_target=True)
    assert first <= stopped.runs["n_eval"][0] < first + 10


def test_constrained_and_mixed_problems():
    never = Logged(g=lambda X: 6 - X[:, 0])
    result = quick([SNS(), GA()], {"g4": get_problem("g4"), "never": never})
    assert result.summary["infeasible"].tolist() == [0, 0, 2, 2]
    scored = result.runs[result.runs["problem"] == "never"]
    assert scored.sort_values(["violation", "value"])["score"].diff().dropna().gt(0).all()
    assert isinstance(quick([SNS(), MixedVariableGA()], Mixed(), runs=1).runs["x"][1], dict)


def test_a_value_below_the_optimum_is_flagged_and_still_ranks():
    wrong = Classic("sphere", 3)
    wrong.f_opt = 5.0
    result = quick([SNS(), DE()], wrong)
    assert result.runs["below_optimum"].all() and "below the stated optimum" in result.notes[0]
    assert result.runs["score"].rank().tolist() == result.runs["value"].rank().tolist()


def test_a_run_that_raises_is_recorded():
    result = quick([SNS()], {"bad": Logged(lambda X: 1 / 0), "good": SPHERE})
    assert result.runs["status"].tolist() == ["failed", "failed", "ok", "ok"]
    assert "ZeroDivisionError" in result.notes[0]


def half_nan(X):
    return np.where(X[:, 0] > 0, np.nan, (X**2).sum(axis=1))


@pytest.mark.parametrize("backend", ["sequential", "threading"])
def test_an_endless_run_meets_the_time_limit(backend):
    with joblib.parallel_config(backend=backend):
        result = quick([CMAES(), SNS()], Logged(half_nan), runs=1, time_limit=2, n_jobs=2)
    assert result.runs["message"].tolist() == ["exceeded the time limit of 2 s", ""]
    assert result.ranks.index[0] == "SNS"


def test_with_no_limit_a_stuck_run_stops_but_a_slow_objective_does_not(monkeypatch):
    monkeypatch.setattr("pymoo_sns.comparison.running.run.STUCK_SECONDS", 1.0)
    assert "stuck" in quick([CMAES()], Logged(half_nan), runs=1).runs["message"][0]
    slow = Logged(lambda X: time.sleep(1.3) or X[:, 0])
    assert quick([SNS()], slow, runs=1, n_eval=5).runs["status"][0] == "ok"


def test_a_swallowed_ctrl_c_is_not_stored_as_a_run(tmp_path):
    def deaf(X):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            return X[:, 0]

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        quick([SNS()], Logged(deaf), out=tmp_path)
    signal.signal(signal.SIGINT, previous)
    assert not stamps(tmp_path)


def test_workers_and_dask_give_the_same_runs():
    from distributed import Client

    def go(**options):
        return outcomes(quick([SNS(), DE()], [SPHERE, get_problem("g4")], **options))

    assert go(n_jobs=2) == go()
    cluster = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1"}
    with Client(**cluster, dashboard_address=None), joblib.parallel_config(backend="dask"):
        remote = go(time_limit=100)
    assert remote == go()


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


def test_a_fractional_point_does_not_win_an_integer_problem():
    result = quick([SNS(), DE()], Logged(lambda X: ((X - 0.5) ** 2).sum(axis=1), vtype=int))
    assert result.ranks.index[0] == "SNS" and "RoundingRepair" in result.notes[0]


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


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ({"algorithms": [SNS]}, "Algorithm objects"),
        ({"algorithms": []}, "empty"),
        ({"problems": get_problem("zdt1")}, "2 objectives"),
        ({"problems": "cec1999"}, "suite must be one of"),
        ({"runs": 0}, "runs"),
        ({"n_var": 3}, "n_var"),
    ],
)
def test_bad_calls(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        quick(**{"algorithms": [SNS()]} | call)


def test_centre_bias_tells_sns_from_adaptive_sns():
    # A run solves Griewank or ends ten orders of magnitude short, so its median needs many.
    table = centre_bias([SNS(), AdaptiveSNS()], n_var=10, n_eval=4000, runs=11, progress=False)
    ratio = table["ratio"]
    assert ratio["SNS"] > 1e3 and 0.05 < ratio["AdaptiveSNS"] < 20


def test_a_verbose_display_is_not_scored():
    result = quick({"quiet": SNS(), "loud": SNS(verbose=True)}, get_problem("g7"), runs=1)
    assert result.runs["value"][0] == result.runs["value"][1] > 25


def test_a_penalty_has_no_stated_optimum():
    assert quick(SNS(), ConstraintsAsPenalty(get_problem("g4"))).runs["optimum"].isna().all()


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_a_problem_with_workers_of_its_own(n_jobs):
    def wrapped(**runner):
        inner = FunctionalProblem(2, np.sum, constr_ieq=[np.prod], xl=-1, xu=1, **runner)
        return ConstraintsAsPenalty(inner) if n_jobs == 1 else inner

    with ThreadPool(2) as pool:
        problem = wrapped(elementwise_runner=StarmapParallelization(pool.starmap))
        assert outcomes(quick(SNS(), problem, n_jobs=n_jobs)) == outcomes(quick(SNS(), wrapped()))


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
