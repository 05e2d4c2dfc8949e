"""CSV files as spreadsheets save them."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pymoo_sns import Comparison
from pymoo_sns.cli import main
from pymoo_sns.comparison.reading.numbers import number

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
    assert number(repr(value), ".") == number(repr(value).replace(".", ","), ",") == value


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.2E-03 ± 4.5E-04 +", 1.2e-3),
        ("1.2e+2(3.4e+1)\u2212", 120),
        ("3 +/- 1 (2) ≈", 3),
        ("0.25*", 0.25),
        ("95.5%", 0.955),
        ("1.5\u00d710⁻³", 1.5e-3),
        ("1.5 x 10^2", 150),
        ("1.5D-03", 1.5e-3),
        ("\u20132.5", -2.5),
        *(
            (text, None)
            for text in ("1.23(4)e-5", "(1.5)", "1.2+05", "10²", "1_0", "<1e-8", "3/0/1")
        ),
    ],
)
def test_numbers_as_papers_print_them(text, value):
    assert number(text, ".") == (value and pytest.approx(value))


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
