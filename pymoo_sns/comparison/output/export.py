"""Tables as CSV, Markdown, LaTeX and HTML. Names stay text in each."""

import html
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from pymoo_sns.comparison.analysis.scoring import solved

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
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


def _cell(value: Any, escape: Callable[[str], str]) -> str:
    if isinstance(value, str):
        return escape(" ".join(value.splitlines()))
    if pd.isna(value):
        return ""
    whole = abs(value) < 1e7 and (abs(value) >= 1e4 or value == int(value))
    return f"{value:.0f}" if whole else f"{value:.4g}"


def _grid(table: pd.DataFrame, escape: Callable[[str], str]) -> tuple[list[list[str]], list[bool]]:
    """The header and rows as text, and which columns are numbers."""
    flat = table.reset_index()
    rows = [tuple(flat.columns), *flat.itertuples(index=False)]
    numeric = [pd.api.types.is_numeric_dtype(dtype) for dtype in flat.dtypes]
    return [[_cell(value, escape) for value in row] for row in rows], numeric


def to_csv(table: pd.DataFrame) -> str:
    """A leading apostrophe keeps a spreadsheet from running a name as a formula."""

    def guard(value: Any) -> Any:
        risky = isinstance(value, str) and value.lstrip(" '").startswith(FORMULA_STARTS)
        return f"'{value}" if risky else value

    return table.map(guard).to_csv(index=False, lineterminator="\n")


def to_markdown(table: pd.DataFrame) -> str:
    def escape(text: str) -> str:
        return re.sub(r"([\\`*_\[\]|~$])", r"\\\1", html.escape(text, quote=False))

    (header, *rows), numeric = _grid(table, escape)
    rule = ["---:" if number else "---" for number in numeric]
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *rows))


def to_latex(table: pd.DataFrame) -> str:
    grid, numeric = _grid(table, lambda text: "".join(LATEX.get(c, c) for c in text))
    header, *rows = (" & ".join(row) + r" \\" for row in grid)
    begin = r"\begin{tabular}{" + "".join("r" if number else "l" for number in numeric) + "}"
    return "\n".join([begin, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}", ""])


def to_html(table: pd.DataFrame) -> str:
    (header, *rows), numeric = _grid(table, html.escape)

    def line(tag: str, cells: list[str]) -> str:
        kinds = (' class="number"' if number else "" for number in numeric)
        return "".join(f"<{tag}{kind}>{c}</{tag}>" for kind, c in zip(kinds, cells, strict=True))

    head = line("th", [name.replace("_", " ") for name in header])
    body = "\n".join(f"<tr>{line('td', row)}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>"


def write_all(folder: Path, tables: dict[str, pd.DataFrame], runs: pd.DataFrame) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    # A run that failed or is infeasible has no value, so that reading it back cannot make it win.
    runs = runs.drop(columns="x", errors="ignore").assign(value=runs["value"].where(solved(runs)))
    # The byte-order mark is how Excel recognises UTF-8.
    (folder / "runs.csv").write_text(to_csv(runs), "utf-8-sig")
    for name, table in tables.items():
        if table.empty:  # one from an earlier export must not pass for this comparison's
            for ending in ("csv", "md", "tex"):
                (folder / f"{name}.{ending}").unlink(missing_ok=True)
            continue
        (folder / f"{name}.csv").write_text(to_csv(table.reset_index()), "utf-8-sig")
        (folder / f"{name}.md").write_text(to_markdown(table), "utf-8")
        (folder / f"{name}.tex").write_text(to_latex(table), "utf-8")
