"""Verdicts, reports, files from elsewhere, and the command line."""

import base64
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from helpers import Logged
from hypothesis import given
from hypothesis import strategies as st

from pymoo_sns import SNS, Comparison, compare
from pymoo_sns.cli import main
from pymoo_sns.comparison.output.plots import target_shares
from pymoo_sns.comparison.reading.spreadsheet import _number
from pymoo_sns.problems import Classic

AWKWARD = ["<b>x", "a_b%", "=1+1", "_$x^$|"]


def made_up(offsets, n_problems=8, runs=5):
    rows = [
        (name, f"p{problem}", problem + offset + run / 100)
        for name, offset in offsets.items()
        for problem in range(n_problems)
        for run in range(runs)
    ]
    return Comparison(pd.DataFrame(rows, columns=["algorithm", "problem", "value"]))


def test_a_clear_winner():
    result = made_up({"B": 1, "A": 0, "C": 2})
    assert result.verdict.startswith("A ranks first over 8 problems")
    assert "significantly better than B and C" in result.verdict
    assert result.wins("B").to_numpy().tolist() == [[0, 0, 8], [8, 0, 0]]
    assert result.ranks["mean_rank"].to_dict() == {"A": 1, "B": 2, "C": 3}
    assert (result.omnibus["p"] < 0.01).all() and not result.notes
    row = result.summary.loc["p1", "B"][["best", "mean", "median", "worst", "std"]]
    assert row.tolist() == pytest.approx([2, 2.02, 2.02, 2.04, np.sqrt(2.5) / 100])


def test_identical_results_are_a_tie():
    result = made_up({"A": 0, "B": 0})
    assert result.verdict.startswith("It is a tie")
    for name, table in result.tables().items():
        assert name == "summary" or not table.isna().any(axis=None)


def test_too_few_problems_or_runs_give_a_note():
    one = made_up({"A": 0, "B": 1}, n_problems=1)
    assert "significantly better than B (rank-sum" in one.verdict
    assert set(one.tables()) == {"ranks", "wins", "summary", "rank_sums"}
    assert "Too few problems" in one.notes[0]
    assert "wins/ties/losses are 3/0/0" in made_up({"A": 0, "B": 1}, n_problems=3).verdict
    assert "are 6/0/0" in made_up({"A": 0, "B": 1, "C": 2}, n_problems=6).verdict
    tiny = made_up({"A": 0, "B": 1}, n_problems=2, runs=1)
    assert "too few runs" in tiny.verdict and set(tiny.tables()) == {"ranks", "summary"}


def test_the_verdict_claims_no_test_that_could_not_pass():
    verdict = made_up({"A": 0, "B": 1, "C": 2}, n_problems=1, runs=4).verdict
    assert "1/0/0 against B and 1/0/0 against C. There are too few runs" in verdict


def test_a_rival_that_never_ran_is_not_said_to_be_beaten():
    verdict = made_up({"A": 0, "B": 1, "C": np.nan}).verdict
    assert "better than B (signed-rank" in verdict and verdict.endswith("Every run of C failed.")


def test_the_verdict_rests_on_the_ranked_problems():
    partial = made_up({"A": 1, "B": 0}, 1, 8).runs.assign(problem="partial")
    result = Comparison(pd.concat([partial, made_up({"A": 0, "B": 1, "C": 2}, 1, 8).runs]))
    assert "A is significantly better than B and C" in result.verdict


def test_an_export_leaves_no_table_of_an_earlier_one(tmp_path):
    for n_problems in (8, 1):
        made_up({"A": 0, "B": 1}, n_problems).export(tmp_path)
        assert (tmp_path / "omnibus.tex").exists() == (n_problems == 8)


def test_missing_results():
    runs = made_up({"A": 0, "B": 1}).runs
    runs.loc[runs["problem"].eq("p0") & runs["algorithm"].eq("A"), "value"] = np.nan
    result = Comparison(runs[runs["problem"].ne("p7") | runs["algorithm"].eq("A")])
    assert result.wins("A").to_numpy().tolist() == [[6, 0, 1]]
    assert "5 runs of A failed" in result.notes[0] and "p7" in result.notes[1]


@pytest.fixture(scope="module")
def awkward():
    algorithms = {name: SNS(pop_size=5 + 20 * i) for i, name in enumerate(AWKWARD)}
    problems = {"<i>p": Classic("sphere", 2), "@q": Logged(g=lambda X: 4.9 - X[:, 0])}
    return compare(algorithms, problems, n_eval=200, runs=4, progress=False)


def test_the_page_is_self_contained_and_names_stay_text(awkward):
    page = awkward.to_html()
    for html in (page, awkward._repr_html_()):
        assert "&lt;b&gt;x" in html and not re.search(r"<b>|<i>|<script|https?:", html)
    assert page.index('class="verdict"') < page.index("<h2>")
    images = re.findall(r'src="data:image/svg\+xml;base64,([^"]+)"', page)
    assert len(images) == page.count("src=") == 4
    for image in images:
        text = "".join(ElementTree.fromstring(base64.b64decode(image)).itertext())
        assert all(name in text for name in AWKWARD)


def test_exports_keep_names_as_text_and_read_back(awkward, tmp_path):
    awkward.export(tmp_path)
    csv, md, tex = (
        (tmp_path / f"summary.{e}").read_text("utf-8-sig") for e in ("csv", "md", "tex")
    )
    assert "'@q,'=1+1," in csv
    assert r"| &lt;b&gt;x |" in md and r"| a\_b% |" in md and r"\_\$x^\$\|" in md
    assert r"\textless{}b\textgreater{}x" in tex and r"a\_b\%" in tex
    again = Comparison.from_csv(tmp_path / "runs.csv").runs
    assert again["algorithm"].unique().tolist() == AWKWARD
    assert np.array_equal(again["error"], awkward.runs["error"], equal_nan=True)


def test_target_shares_rise_to_one_for_a_solved_problem():
    result = compare([SNS(pop_size=10)], Classic("sphere", 2), n_eval=1500, runs=3, progress=False)
    shares = target_shares(result).loc["SNS"]
    assert shares.is_monotonic_increasing and shares.iloc[0] < 0.1 and shares.iloc[-1] == 1


ROWS = [("Évo", "f1", 1.5), ("DE", "f1", 2500.25), ("Évo", "f2", -0.003)]


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "algorithm,problem,value\nÉvo,f1,1.5\nDE,f1,2500.25\nÉvo,f2,-3e-3\n",
        "Results, May;;\r\n;;\r\n ALGORITHM ;Problem;Value\r\n"
        "Évo;f1;1,5\r\nDE;F1;2.500,25\r\névo;f2;-0,003\r\n;;",
        'sep=,\rvalue,run,algorithm,problem\r"1,5",1,Évo,f1\r"2500,25",1,DE,f1\r"-3,0E-03",1,Évo,f2',
        "algorithm\tproblem\tvalue\t\nÉvo\tf1\t1.5\n\nDE\tf1\t2,500.25\nÉvo\tf2\t\u22120.003\n",
    ],
)
def test_files_as_spreadsheets_save_them(tmp_path, text, encoding):
    text = text.replace("\u2212", "-") if encoding == "cp1252" else text
    (tmp_path / "r.csv").write_bytes(text.encode(encoding))
    runs = Comparison.from_csv(tmp_path / "r.csv").runs
    assert list(runs[["algorithm", "problem", "value"]].itertuples(index=False)) == ROWS


def test_one_name_in_several_spellings(tmp_path):
    lines = [
        b"algorithm,problem,value",
        "Évo\0,f,1".encode(),
        b"\xc9vo,F,2",
        "évo,\uff46,\uff13".encode(),
    ]
    (tmp_path / "r.csv").write_bytes(b"\n".join(lines))
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert Comparison.from_csv(tmp_path / "r.csv").summary["mean"].to_dict() == {
            ("f", "Évo"): 2
        }


@given(st.floats(allow_nan=False))
def test_any_number_reads_back(value):
    assert _number(repr(value), ".") == _number(repr(value).replace(".", ","), ",") == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,score\nA,1", "no header line"),
        ("algorithm,problem,value\n", "no results"),
        ("algorithm,problem,value\nA,f,1\nB,f,fast", "line 3: 'fast'"),
        ("algorithm,problem,value\nA,f,1,5", "line 2 has more cells"),
        ("algorithm,problem,value\n,f,1", "line 2 has no algorithm"),
        ("algorithm;problem;value\nA;f;1,234", "could be 1234 or 1.234.*--decimal"),
        ('algorithm,problem,value,note\nA,f,1,"5 inch\nB,f,2,x', "line 2 opens a quote"),
        ("PK\x03\x04", "workbook"),
    ],
)
def test_bad_files(tmp_path, capsys, text, cause):
    (tmp_path / "r.csv").write_text(text)
    assert main(["report", str(tmp_path / "r.csv")]) == 2
    assert re.search(cause, capsys.readouterr().err)


def test_report_command(tmp_path, capsys):
    (tmp_path / "r.csv").write_bytes("algorithm;problem;value\nДЭ;f;1,234\nB;f;2".encode("cp1251"))
    assert main(["report", str(tmp_path / "r.csv"), "--decimal", ",", "--encoding", "cp1251"]) == 0
    assert "ДЭ has the best median on f" in capsys.readouterr().out
    assert "ДЭ" in (tmp_path / "r-report" / "report.html").read_text("utf-8")


def test_compare_command(tmp_path, capsys):
    flags = ["--n-eval", "150", "--runs", "2", "--n-jobs", "1", "--out", str(tmp_path)]
    assert (
        main(["compare", "--algorithms", "sns, DE,CMAES", "--problem", "helpers:Logged", *flags])
        == 0
    )
    assert Comparison.load(tmp_path).runs["algorithm"].unique().tolist() == ["SNS", "DE", "CMAES"]
    assert main(["report", str(tmp_path), "--control", "DE"]) == 0
    assert (tmp_path / "tables" / "ranks.tex").exists()
    assert main(["bias", "--algorithms", "SOS", "--n-var", "2", *flags[:-2]]) == 0
    assert "ratio" in capsys.readouterr().out


def test_the_command_takes_names_and_numbers_as_people_write_them(tmp_path):
    words = "compare --algorithms FDB-SOS,1D-SOA --problem g4 --n-eval 1e2 --runs 1 --n-jobs 1"
    assert main([*words.split(), "--out", str(tmp_path)]) == 0
    runs = Comparison.load(tmp_path).runs[["algorithm", "problem", "n_eval"]]
    assert runs.to_numpy().tolist() == [["FDBSOS", "g4", 100], ["OneDSOA", "g4", 100]]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--algorithms", "SNS,CMEAS"], "Did you mean 'CMAES'"),
        (["--problem", "nowhere:thing"], "No module named 'nowhere'"),
        (["--problem", "helpers:ROOT"], "not a pymoo Problem"),
        (["--suite", "cec2017", "--n-var", "7"], "n_var"),
        (["--control", "PSO"], "--control"),
    ],
)
def test_bad_commands(tmp_path, capsys, flags, cause):
    assert main(["compare", *flags, "--out", str(tmp_path / "out")]) == 2
    assert cause in capsys.readouterr().err and not (tmp_path / "out").exists()
