"""The report and the exported tables."""

import base64
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from helpers import Logged
from made_up import made_up

from pymoo_sns import SNS, Comparison, compare
from pymoo_sns.comparison.output.export import write_csv
from pymoo_sns.problems import Classic

AWKWARD = ["<b>x", "a_b%", "=1+1", "_$x^$|"]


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


def test_an_export_leaves_no_table_of_an_earlier_one(tmp_path):
    for n_problems in (8, 1):
        made_up({"A": 0, "B": 1}, n_problems).export(tmp_path)
        assert (tmp_path / "omnibus.tex").exists() == (n_problems == 8)


def test_csv_keeps_every_digit_and_character(tmp_path):
    names = ['a,"b"', "two\nlines", "plain"]
    table = pd.DataFrame({"name": names, "x": [0.1 + 0.2, np.nan, -np.inf], "n": [1, 2, 1]})
    write_csv(tmp_path / "t.csv", table)
    expected = table.to_csv(index=False, lineterminator="\n")
    assert (tmp_path / "t.csv").read_text("utf-8-sig") == expected


def test_a_large_report_says_what_it_leaves_out(monkeypatch):
    monkeypatch.setattr("pymoo_sns.comparison.result.MOST_DRAWN_PROBLEMS", 2)
    result = made_up({f"a{i}": i for i in range(21)}, n_problems=100, runs=1)
    page = result.to_html()
    for words in ("the 20 best algorithms", "first 2 problems", "first 2,000 rows of 2,100"):
        assert words in page
    assert [axes.get_title() for axes in result.plot_boxes(["p70"]).axes] == ["p70"]
    with pytest.raises(ValueError, match="no problem 'q70'"):
        result.plot_boxes(["q70"])


@pytest.mark.parametrize("values", [[np.nan] * 4, [-np.inf, 0, 1e308, -1e308], [0.0] * 4])
def test_extreme_values_still_give_a_report(values):
    runs = pd.DataFrame({"algorithm": list("AABB"), "problem": "p", "value": values})
    assert Comparison(runs).to_html().count("<img") == 2
