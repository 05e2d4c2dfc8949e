"""What a Comparison takes, and what it refuses."""

import pickle

import numpy as np
import pandas as pd
import pytest
from made_up import made_up, of_records, record

from pymoo_sns import Comparison
from pymoo_sns.comparison.analysis import statistics
from pymoo_sns.comparison.running.run import Settings


def table(**columns):
    return pd.DataFrame({"algorithm": ["a", "b"], "problem": "p", "value": [1.0, 2.0]} | columns)


@pytest.mark.parametrize(
    ("runs", "cause"),
    [
        (table(algorithm=["a", None]), "row 1 of runs has no algorithm"),
        (table(problem=[np.nan, "p"]), "row 0 of runs has no problem"),
        (table(value=[1, "fast"]), "one number.*fast"),
        (table(value=[[1, 2], [3, 4]]), "one number"),
        (table(value=[1j, 2]), "real numbers"),
        (table(direction="up"), "'direction' must be one of"),
        (table(direction=["minimize", "maximize"]), "'p' is both"),
        (table()[["algorithm", "problem", "value", "value"]], "several columns named 'value'"),
        (table().drop(columns="value"), "no column 'value'"),
        (table()[:0], "no rows"),
    ],
)
def test_bad_tables(runs, cause):
    with pytest.raises(ValueError, match=cause):
        Comparison(runs)


def test_bad_arguments():
    with pytest.raises(TypeError, match="from_csv"):
        Comparison("results.csv")
    with pytest.raises(ValueError, match="the table itself says 'minimize'"):
        Comparison(table(direction="minimize"), direction="maximize")
    with pytest.raises(ValueError, match="no fronts"):
        Comparison(table()).plot_fronts()


@pytest.mark.parametrize(
    ("n_algorithms", "n_problems", "cause"),
    [(501, 1, "algorithms.* 500"), (1, 10_001, "problems.* 10,000"), (400, 400, "pairs")],
)
def test_limits(n_algorithms, n_problems, cause):
    rows = np.arange(max(n_algorithms, n_problems))
    runs = pd.DataFrame(
        {"algorithm": rows % n_algorithms, "problem": rows % n_problems, "value": 0}
    )
    with pytest.raises(ValueError, match=f"too many {cause}"):
        Comparison(runs)


def test_any_types_of_columns_and_any_index():
    runs = table(algorithm=[1, "1"], value=pd.array([None, 2], "Float64")).set_axis([7, 7])
    result = Comparison(runs)
    assert result.summary.loc["p", "1"][["runs", "failed", "best"]].tolist() == [2, 1, 2]
    result.runs.loc[0, ["optimum", "algorithm"]] = [0.0, "renamed"]  # an ordinary table
    assert result.runs["optimum"].notna().tolist() == [True, False]


def test_each_test_is_made_once(monkeypatch, tmp_path):
    calls, signed_rank = [], statistics.signed_rank
    monkeypatch.setattr(statistics, "signed_rank", lambda *s: calls.append(s) or signed_rank(*s))
    result = made_up({"A": 0, "B": 1}, n_problems=6, runs=1)
    result.to_html()
    result.export(tmp_path)
    assert "signed-rank" in repr(result) and len(calls) == 1


def test_pickles_of_this_version_and_of_the_first():
    values = {"A": 1.0, "B": 2.0}
    result = of_records(
        [record(n, 1, value=v, checkpoints=[10], curve=[v]) for n, v in values.items()]
    )
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    first = Comparison.__new__(Comparison)
    state = {"_settings": Settings(10, 1e-8, False), "_unrun": ["C"], "_curves": result.curves}
    first.__setstate__(state | {"runs": result.runs.drop(columns="direction")})
    assert first.summary.equals(result.summary) and first.curves.equals(result.curves)
    assert first.notes == ["The comparison is unfinished: no run of C.", *result.notes]
