"""A file past a limit is refused with the limit's name."""

import pytest

from pymoo_sns.cli import main

LONG = "algorithm,problem,value\n"
FILES = {
    "too many algorithms": lambda: LONG + "".join(f"a{i},p,1\n" for i in range(501)),
    "too many problems": lambda: LONG + "".join(f"a,p{i},1\n" for i in range(10_001)),
    "too many pairs": lambda: LONG + "".join(f"a{i},p{i},1\n" for i in range(400)),
    "too many runs": lambda: "Run,A,B,C,D,E\n" + "1,1,1,1,1,1\n" * 400_001,
    "more than 16,384 cells": lambda: "algorithm," * 20_000,
    "a line is longer": lambda: "," * 3_000_000,
}


@pytest.mark.parametrize("cause", FILES)
def test_tables(tmp_path, capsys, cause):
    (tmp_path / "r.csv").write_text(FILES[cause]())
    assert main(["report", str(tmp_path / "r.csv")]) == 2
    assert cause in capsys.readouterr().err and not (tmp_path / "r-report").exists()


def test_file_size(tmp_path, capsys):
    with (tmp_path / "r.csv").open("wb") as file:
        file.truncate(100_000_001)
    assert main(["report", str(tmp_path / "r.csv")]) == 2
    assert "limit of 100 MB" in capsys.readouterr().err
