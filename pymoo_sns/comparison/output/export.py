"""Tables as CSV, Markdown, LaTeX and HTML. Names stay text in each."""

import html
import json
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pymoo_sns.comparison.analysis.runs import has_fronts, solved
from pymoo_sns.comparison.analysis.wording import FORMULA_STARTS

CHUNK = 20_000  # rows turned into text at once
LATEX = {c: "\\" + c for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a row's end, LaTeX would read these two as arguments
    "*": "{*}",
}


def _texts(column: pd.Series, write: Callable[[Any], str]) -> list[str]:
    """A column's cells, each distinct one written once. A missing one is empty."""
    codes, distinct = pd.factorize(column)
    return np.array([*map(write, distinct.tolist()), ""], dtype=object)[codes].tolist()


def _columns(table: pd.DataFrame, writers: list[Callable[[Any], str]]) -> list[list[str]]:
    """Each column's cells. Equal columns, as value, error and score often are, are written once."""
    columns = [column for _, column in table.items()]
    texts: list[list[str]] = []
    for column, write in zip(columns, writers, strict=True):
        twins = [done for other, done in zip(columns, texts, strict=False) if other.equals(column)]
        texts.append(twins[0] if twins else _texts(column, write))
    return texts


def _rounded(value: float) -> str:
    whole = abs(value) < 1e7 and (abs(value) >= 1e4 or value % 1 == 0)
    return f"{value:.0f}" if whole else f"{value:.4g}"


def _rows(
    table: pd.DataFrame, text: Callable[[str], str], number: Callable[[float], str]
) -> Iterator[tuple[str, ...]]:
    """The header and the rows as text. pandas' own writers take several times as long."""
    yield tuple(text(str(name)) for name in table.columns)
    writers = [number if numeric else lambda name: text(str(name)) for numeric in _numeric(table)]
    for start in range(0, len(table), CHUNK):
        chunk = table.iloc[start : start + CHUNK]
        yield from zip(*_columns(chunk, writers), strict=True)


def _numeric(table: pd.DataFrame) -> list[bool]:
    return [pd.api.types.is_numeric_dtype(dtype) for dtype in table.dtypes]


def _grid(
    table: pd.DataFrame, escape: Callable[[str], str]
) -> tuple[Iterator[tuple[str, ...]], list[bool]]:
    """A table to be read by people, and which of its columns are numbers."""
    flat = table.reset_index()
    return _rows(flat, lambda text: escape(" ".join(text.splitlines())), _rounded), _numeric(flat)


def _csv_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a name as a formula."""
    if text.lstrip(" '").startswith(FORMULA_STARTS):
        text = f"'{text}"
    return '"{}"'.format(text.replace('"', '""')) if re.search('[",\r\n]', text) else text


def write_csv(path: Path, table: pd.DataFrame) -> None:
    # The byte-order mark is how Excel recognises UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        file.writelines(",".join(row) + "\n" for row in _rows(table, _csv_text, repr))


def to_markdown(table: pd.DataFrame) -> str:
    def escape(text: str) -> str:
        return re.sub(r"([\\`*_\[\]|~$])", r"\\\1", html.escape(text, quote=False))

    rows, numeric = _grid(table, escape)
    rule = ["---:" if number else "---" for number in numeric]
    return "".join(f"| {' | '.join(row)} |\n" for row in chain([next(rows), rule], rows))


def to_latex(table: pd.DataFrame) -> str:
    escapes = str.maketrans(LATEX)
    grid, numeric = _grid(table, lambda text: text.translate(escapes))
    header, *rows = (" & ".join(row) + r" \\" for row in grid)
    begin = r"\begin{tabular}{" + "".join("r" if number else "l" for number in numeric) + "}"
    return "\n".join([begin, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}", ""])


def to_html(table: pd.DataFrame) -> str:
    (header, *rows), numeric = _grid(table, html.escape)

    def line(tag: str, cells: Sequence[str]) -> str:
        kinds = (' class="number"' if number else "" for number in numeric)
        return "".join(f"<{tag}{kind}>{c}</{tag}>" for kind, c in zip(kinds, cells, strict=True))

    head = line("th", [name.replace("_", " ") for name in header])
    body = "\n".join(f"<tr>{line('td', row)}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>"


def _points(runs: pd.DataFrame) -> pd.DataFrame:
    """Every run's front, a row for each point."""
    runs = runs[has_fronts(runs)]
    points = pd.concat([pd.DataFrame(front) for front in runs["front"]], ignore_index=True)
    owners = runs.loc[runs.index.repeat(runs["front"].map(len)), ["algorithm", "problem", "seed"]]
    return owners.reset_index(drop=True).join(points.rename(columns=lambda i: f"f{i + 1}"))


def write_all(folder: Path, tables: dict[str, pd.DataFrame], runs: pd.DataFrame) -> None:
    """Write the runs and the tables, and remove what an earlier export left in their place."""
    folder.mkdir(parents=True, exist_ok=True)
    flat = runs.drop(columns=["x", "front", "returned"], errors="ignore")
    # A run that failed or is infeasible has no value, so that reading it back cannot make it win.
    flat["value"] = runs["value"].where(solved(runs))
    if "versions" in flat:
        flat["versions"] = flat["versions"].map(json.dumps, na_action="ignore")
    write_csv(folder / "runs.csv", flat)
    if has_fronts(runs).any():
        write_csv(folder / "fronts.csv", _points(runs))
    else:
        (folder / "fronts.csv").unlink(missing_ok=True)
    for name, table in tables.items():
        if table.empty:
            for ending in ("csv", "md", "tex"):
                (folder / f"{name}.{ending}").unlink(missing_ok=True)
            continue
        write_csv(folder / f"{name}.csv", table.reset_index())
        (folder / f"{name}.md").write_text(to_markdown(table), "utf-8")
        (folder / f"{name}.tex").write_text(to_latex(table), "utf-8")
