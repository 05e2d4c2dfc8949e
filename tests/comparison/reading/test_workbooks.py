"""Results in .xlsx workbooks."""

import datetime
import sys
import zipfile

import openpyxl
import pytest

from pymoo_sns import Comparison
from pymoo_sns.cli import main

TABLE = [["Function", "DE", "PSO"], ["F1", 1.234, 2], ["F2", 3, 4]]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path / "r.xlsx")
    return path / "r.xlsx"


def edit_sheet(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = "xl/worksheets/sheet1.xml"
    assert old in parts[name]
    parts[name] = parts[name].replace(old, new)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def test_a_title_merged_cells_numbers_as_text_and_a_row_of_formulas(tmp_path):
    rows = [["Errors"], [], [None, "Function", "Run", "DE", "PSO"], [None, 1, 1, 1.234, "2,5"]]
    rows += [[None, None, 2, 1e-300, "#NUM!"], [None, "Mean", None, "=AVERAGE(D4:D5)", "=E4"]]
    path = workbook(tmp_path, About=[["Made in May"]], Results=rows)
    book = openpyxl.load_workbook(path)
    book["Results"].merge_cells("B4:B5")
    book.save(path)
    runs = Comparison.from_csv(path).runs
    assert runs["problem"].eq("1").all() and runs["value"][:3].tolist() == [1.234, 2.5, 1e-300]
    assert runs["status"].tolist() == ["ok", "ok", "ok", "failed"]


def test_a_formula_counts_by_its_stored_result(tmp_path):
    path = workbook(tmp_path, Results=[*TABLE, [], ["F3", "=B3*2", 1]])
    with pytest.raises(ValueError, match=r"sheet 'Results': line 5: .* has no stored result"):
        Comparison.from_csv(path)
    with zipfile.ZipFile(path) as archive:
        empty = archive.read("xl/worksheets/sheet1.xml").split(b"</f>")[1].split(b"</c>")[0]
    edit_sheet(path, b"</f>" + empty, b"</f><v>6</v>")
    assert Comparison.from_csv(path).medians.loc["F3", "DE"] == 6


def test_a_number_that_became_a_date_is_refused(tmp_path):
    with pytest.raises(ValueError, match="line 4: '2024-05-01"):
        Comparison.from_csv(workbook(tmp_path, S=[*TABLE, ["F3", datetime.date(2024, 5, 1), 1]]))


def test_several_sheets(tmp_path):
    path = workbook(tmp_path, D10=TABLE, D30=TABLE[:2])
    with pytest.raises(ValueError, match=r"'D10' and 'D30' each hold a table.*--sheet"):
        Comparison.from_csv(path)
    with pytest.raises(ValueError, match="no sheet 'D50'"):
        Comparison.from_csv(path, sheet="D50")
    assert list(Comparison.from_csv(path, sheet="D30").medians.index) == ["F1"]
    problems = ["F1 (D10)", "F2 (D10)", "F1 (D30)"]
    assert list(Comparison.from_csv(path, sheet="*").medians.index) == problems


def test_a_sheet_for_each_problem(tmp_path, capsys):
    runs = [["Run", "DE", "PSO"], [1, 1, 2]]
    path = workbook(tmp_path, Sphere=runs, Ackley=runs, Old=runs)
    assert main(["report", str(path), "--sheet", "Sphere", "--sheet", "Ackley"]) == 0
    assert "DE ranks first over 2 problems" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"</sheetData>", b" " * 26_000_000 + b"</sheetData>", "unpacks to 26 MB"),
        (b'<row r="3"', b'<row r="2000000000"', "span more than"),
        (b"</sheetData>", b"<", "damaged"),
    ],
    ids=["huge", "sparse", "damaged"],
)
def test_workbooks_that_cannot_be_read(tmp_path, old, new, cause):
    edit_sheet(path := workbook(tmp_path, S=TABLE), old, new)
    with pytest.raises(ValueError, match=cause):
        Comparison.from_csv(path)


def test_without_openpyxl(tmp_path, monkeypatch, capsys):
    path = workbook(tmp_path, S=TABLE)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert main(["report", str(path)]) == 2
    assert "pymoo-sns[xlsx]" in capsys.readouterr().err
