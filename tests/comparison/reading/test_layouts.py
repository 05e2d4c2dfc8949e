"""Results as researchers keep them are read rightly, or refused with the cause.

In the tables here, a slash with a space on each side ends a line.
"""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pymoo_sns import Comparison
from pymoo_sns.cli import main
from pymoo_sns.comparison.reading.files import read_results

ONCE = {("DE", "F1"): [1], ("PSO", "F1"): [2], ("DE", "F2"): [30], ("PSO", "F2"): [4]}
TWICE = {("DE", "F1"): [1, 5], ("PSO", "F1"): [2, 6], ("DE", "F2"): [3, 7], ("PSO", "F2"): [4, 8]}


@pytest.fixture
def write(tmp_path):
    def write(text):
        (tmp_path / "r.csv").write_text(text.replace(" / ", "\n"), "utf-8")
        return tmp_path / "r.csv"

    return write


def results(reading):
    found = {}
    for algorithm, problem, value in reading.runs[["algorithm", "problem", "value"]].to_numpy():
        found.setdefault((algorithm, problem), []).append(value)
    return found


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Function,DE,PSO / F1,1,2 / F2,30,4", ""),
        (",DE,PSO / F1,1,2 / F2,30,4", ""),
        (",problem,DE,PSO / 0,F1,1,2 / 1,F2,30,4", ""),
        ("Table 3, final errors / Runs,30 /  / Landscape;DE;PSO / F1;1,0;2,0 / F2;30,0;4,0", ""),
        ("| Function | DE | PSO | / |---|--:|--:| / | F1 | 1 | 2 | / | F2 | 30 | 4 |", ""),
        ("Method,F1,F2 / DE,1,30 / PSO,2,4", "each column of results"),
        ("Method,F1,F2,Mean,Rank / DE,1,30,15.5,2 / PSO,2,4,3,1", "'Mean' and 'Rank'"),
        ("No.,Function,f*,DE,PSO,Winner / 1,F1,0,1,2,DE / 2,F2,0,30,4,PSO", "'No.', 'f*' and"),
        ("Function,DE,,PSO,,p-value / F1,1,+,2,=,0.01 / F2,30,-,4,+,0.2", "'p-value'"),
        ("Function,DE,PSO / F1,1,2 / F2,30,4 / Total,31,6 / Avg. rank,1.5,1.5", "'Total' and"),
        ("Function,DE,PSO / F1,1,2 / F2,30,4 / w/t/l,-,1/0/1 / +/=/-,-,1/0/1", "'w/t/l' and"),
        ("Function,DE,PSO / F1,1,2 / F2,30,4 / Mean F1-F2,9,9 / Score,1,2", "'Mean F1-F2' and"),
        ("Function,DE,PSO / ,kg,kg / F1,1,2 / F2,30,4", ""),
        ("Function,Method,Error / ,,kg / F1,DE,1 / F1,PSO,2 / F2,DE,30 / F2,PSO,4", "'kg'"),
        ("method,function,value,note / DE,F1,1,best / PSO,F1,2 / DE,F2,30 / PSO,F2,4", ""),
        ("Function,n,DE,PSO / F1,10,1,2 / F2,30,30,4", ""),
        ("Function,Index,DE,PSO / F1,Avg,1,2 / F1,SR,9,9 / F2,Avg,30,4", "not 'SR'"),
        ("Function,DE,PSO / F1,1+,2- / F2,30-,4=", "such as '1+'"),
        ("Function,DE,PSO / F1,1,2 / F2,30,4 / ,15.5,3", "Line 4 is left out"),
        ("No,Function,DE,PSO / 1,F1,1,2 / 2,F2,30,4 / Mean,,15.5,3", "'Mean'"),
        ("Function,DE,PSO / Easy / F1,1,2 / Hard,, / F2,30,4 / Best in bold.", "'Easy', 'Hard'"),
        ("Function,DE,PSO / F1,1 ± 9,2 ± 9 + / F2,3E1 (9),4±0", "such as '1 ± 9'"),
        ("Function,,DE,PSO / F1,Mean,1,2 / ,Std,9,9 / F2,Mean,30,4 / ,Std,9,9", "not 'Std'"),
        ("Function,DE,,PSO, / ,Mean,SD,Mean,SD / F1,1,9,2,9 / F2,30,9,4,9", "not 'SD'"),
        (",Mean,,Std, / Function,DE,PSO,DE,PSO / F1,1,2,9,9 / F2,30,4,9,9", "not 'Std'"),
        ("f,DE_mean,DE_std,PSO_mean,PSO_std / F1,1,9,2,9 / F2,30,9,4,9", "not 'std'"),
        ("Function,DE,DE (std),PSO,PSO (std) / F1,1,9,2,9 / F2,30,9,4,9", "not 'std'"),
        ("Function,Method,Fitness,Time / F1,DE,1,9 / F1,PSO,2,9 / F2,DE,30,9 / F2,PSO,4,9", ""),
        ("func_id,Solver Name,Final error / F1,DE,1 / ,PSO,2 / F2,DE,30 / ,PSO,4", ""),
        ("Instance,Method,Makespan / F1,DE,1 / F1,PSO,2 / F2,DE,30 / F2,PSO,4", "'Makespan'"),
        ("Function,Code,Error / F1,DE,1 / F1,PSO,2 / F2,DE,30 / F2,PSO,4", "as the algorithm"),
        (
            "Function,Method,Best,Mean,Std / F1,DE,0,1,9 / F1,PSO,0,2,9 / F2,DE,0,30,9 / "
            "F2,PSO,0,4,9",
            "Read 'Mean'",
        ),
        (
            "algorithm,problem,value / DE,F1,1 / PSO,F1,2 / DE,F2,30 / PSO,F2,4 / "
            "DE,Mean,15.5 / Total,,37",
            "'Total' and 'Mean'",
        ),
    ],
)
def test_one_result_for_each_pair(write, text, note):
    reading = read_results(write(text))
    assert results(reading) == ONCE
    assert note in " ".join(reading.notes) and bool(reading.notes) == bool(note)


@pytest.mark.parametrize(
    "text",
    [
        "Function,Run,DE,PSO / F1,1,1,2 / F1,2,5,6 / F2,1,3,4 / F2,2,7,8 / Mean,,4,5",
        "Function,DE,PSO / F1,1,2 / F2,3,4 / F1,5,6 / F2,7,8",
        "Function,Run,DE,PSO / F1,1,1,2 / ,2,5,6 / ,Mean,3,4 / F2,1,3,4 / ,2,7,8 / ,Mean,5,6",
        "F1 / Run,DE,PSO / 1,1,2 / 2,5,6 /  / F2 / Run,DE,PSO / 1,3,4 / 2,7,8",
        ",F1,,F2, / Seed,DE,PSO,DE,PSO / 1,1,2,3,4 / 2,5,6,7,8",
        "Method,Function,Run 1,Run 2,Mean / DE,F1,1,5,3 / ,F2,3,7,5 / PSO,F1,2,6,4 / ,F2,4,8,6",
        "Method,Function,1,2 / DE,F1,1,5 / DE,F2,3,7 / PSO,F1,2,6 / PSO,F2,4,8",
    ],
)
def test_several_runs(write, text):
    assert results(read_results(write(text))) == TWICE


@pytest.mark.parametrize(
    "text",
    ["Run,DE,PSO / 1,1,2 / 2,5,6", ",DE,PSO / Run 1,1,2 / Run 2,5,6", "DE,PSO / 1.0,2 / 5,6"],
)
def test_the_runs_of_one_problem_take_the_files_name(write, text):
    assert results(read_results(write(text))) == {("DE", "r"): [1, 5], ("PSO", "r"): [2, 6]}


@pytest.mark.parametrize(
    ("text", "problems"),
    [
        ("Function,D,DE,PSO / F1,10,1,2 / F1,30,3,4", ["F1 (D=10)", "F1 (D=30)"]),
        ("Function,D,DE,PSO / F1,10,1,2 / F2,30,3,4", ["F1", "F2"]),
        ("problem,dim,algorithm,value / F1,10,DE,1 / F1,30,DE,3", ["F1 (dim=10)", "F1 (dim=30)"]),
        ("10D / Function,DE,PSO / F1,1,2 / 30D / F1,3,4", ["F1 (10D)", "F1 (30D)"]),
        ("Function,DE,PSO / Sum Squares,1,2 / Step,3,4 / 7,5,9", ["Sum Squares", "Step", "7"]),
        ("algorithm,problem,value / DE,sum,1 / DE,sum,2", ["sum"]),
    ],
)
def test_problems_are_neither_pooled_nor_lost(write, text, problems):
    assert list(read_results(write(text)).runs["problem"].unique()) == problems


@pytest.mark.parametrize(
    "names",
    ["A,B,C,D,E,F", "Heuristic,ACO,SA,TS,GWO,Ours", "DE best,DE/rand/1,Random search,GA-1,GA-2,ES"],
)
def test_algorithms_are_not_taken_for_other_columns(write, names):
    reading = read_results(write(f"Function,{names} / F1,1.5,2,3,4,5,6"))
    assert ",".join(reading.runs["algorithm"]) == names and not reading.notes


def test_three_rows_under_a_merged_cell_are_runs(write):
    found = results(read_results(write("Function,DE,PSO / F1,1,2 / ,3,4 / ,9,7 / F2,5,6 / ,7,8")))
    assert found["DE", "F1"] == [1, 3, 9] and found["PSO", "F2"] == [6, 8]


def test_an_empty_cell_of_a_wide_table_is_no_run_and_nan_is_a_failure(write):
    result = Comparison.from_csv(write("Run,DE,PSO / 1,1,2 / 2,NaN,6 / 3,4, / 4,,"))
    assert result.summary[["runs", "failed"]].to_numpy().tolist() == [[3, 1], [2, 0]]
    assert "3 empty cells" in result.notes[0]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Function,DE,PSO / F1,1,2 / F2,30,4 / F3,5,9 / Yhteensä,36,15", "looks like totals"),
        ("method,function,run,step,error / DE,F1,1,1,9 / DE,F1,1,2,3", "steps of one run"),
        ("method,function,score / DE,F1,9", "Lower values are taken as better"),
    ],
)
def test_doubts_reach_the_report(write, text, note):
    assert note in Comparison.from_csv(write(text))._repr_html_()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",DE,PSO / 1,1.5,2 / 2,3,4", "head it 'problem' or 'run'"),
        ("Function,Iteration,DE,PSO / F1,1,9,9 / F1,2,3,4", "suggests curves"),
        ("Function,Best,Mean,Std / F1,1,2,3", "no header line"),
        ("Function,Code,Outcome,Span / F1,DE,1,2 / F1,PSO,3,4", "'Code' holds text such as 'DE'"),
        ("Function,DE,PSO / F1,1,2.5-", "'2.5-' could be negative"),
        ("Function,DE,PSO / F1 mean,1,2 / F1 std,1,2", "'F1 std' looks like a deviation"),
        ("Function,DE,de / F1,1,2", "two columns named 'de'"),
        ("Function,DE,,PSO / F1,1,2,3", "column 3 has no heading"),
        ("Function,DE,PSO / F1,1,2 / ,9,9 / F2,3,4 / ,9,9", "line 3 has no problem"),
        ("Function,DE,PSO / F1,1,2 / F2,3,see text / F3,5,6", "line 3: 'see text'"),
        ('Function,DE,PSO / F1,"1,5",2.5', "decimal mark ',', which line 2 uses"),
        ("function,method,fitness,error / F1,DE,101,1", "'fitness' and 'error'; choose.*--value"),
        ("function,method,metric,value / F1,DE,error,1 / F1,DE,loss,2", "--value"),
        ("algorithm,problem,value / DE,F1,1 / PSO,F1,2 / ,F2,3", "line 4 has no algorithm"),
        ("algorithm,problem,value / DE,F1,1 / DE / DE,F1,3", "line 3 has no problem"),
        ("Method,F1 ↑,F2 ↓ / DE,1,2", "both that higher and that lower"),
        ("algorithm,problem,value,direction / DE,F1,1,north", "'north' is neither"),
    ],
)
def test_what_could_be_misread_is_refused(write, text, cause):
    with pytest.raises(ValueError, match=cause):
        read_results(write(text))


@pytest.mark.parametrize(
    "text",
    [
        "function,method,Median,error / F1,DE,7,1",
        "Function,Stat,DE / F1,Mean,1 / F1,Median,7",
        "Function,DE mean,DE median / F1,1,7",
    ],
)
def test_the_user_chooses_among_kinds_of_result(write, text):
    assert results(read_results(write(text), value="median")) == {("DE", "F1"): [7]}
    with pytest.raises(ValueError, match="no column or row of results is named 'mode'"):
        read_results(write(text), value="mode")


@pytest.mark.parametrize(
    ("text", "direction", "best"),
    [
        ("Function,DE,PSO / F1,1,2", None, "DE"),
        ("Function,DE,PSO / F1,1,2", "maximize", "PSO"),
        ("Yield (higher is better) / Function,DE,PSO / F1,1,2", None, "PSO"),
        ("Function,DE,PSO / F1,1,2 / Larger values are better.", None, "PSO"),
        ("dataset,method,accuracy / F1,DE,1 / F1,PSO,2", None, "PSO"),
        ("dataset,method,accuracy / F1,DE,1 / F1,PSO,2", "minimize", "DE"),
        ("dataset,method,value,direction / F1,DE,1,max / F1,PSO,2,max", None, "PSO"),
    ],
)
def test_directions(write, text, direction, best):
    assert Comparison.from_csv(write(text), direction=direction).ranks.index[0] == best


def test_higher_is_better_on_the_command_line_and_back_again(write, capsys, tmp_path):
    assert main(["report", str(write("Function,DE,PSO / F1,1,2")), "--higher-is-better"]) == 0
    assert "PSO has the best median on F1 (higher is better)" in capsys.readouterr().out
    again = Comparison.from_csv(tmp_path / "r-report" / "tables" / "runs.csv")
    assert again.ranks.index[0] == "PSO" and again.runs["value"].tolist() == [1, 2]


def test_rows_far_below_the_head_are_read_alike(write):
    values = np.random.default_rng(0).random((3, 150, 2))
    lines = ["Function,Run,DE,PSO"]
    for problem, block in enumerate(values):
        lines += [f"{'' if i else problem},{i},{a},{b}" for i, (a, b) in enumerate(block)]
        lines.append(",Mean,0.5,0.5")
    found = results(read_results(write("\n".join(lines))))
    assert len(found) == 6 and found["PSO", "2"] == values[2, :, 1].tolist()


CELLS = ["", "", "Function", "Method", "Run", "Error", "Mean", "Std", "D", "DE", "F1", "Total"]
CELLS += ["1", "2", "3.5", "1 ± 2", "-", "+", "direction", "max"]


@given(st.lists(st.lists(st.sampled_from(CELLS), min_size=2, max_size=5), min_size=1, max_size=5))
def test_any_table_is_read_or_refused(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text("\n".join(map(",".join, rows)), "utf-8")
    try:
        runs = read_results(path).runs
    except ValueError as error:
        assert str(error).startswith(str(path))
    else:
        assert runs["value"].dropna().isin([1, 2, 3.5]).all()
