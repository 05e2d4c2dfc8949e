"""From a user's file to a table of algorithm, problem and value."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from pymoo_sns.comparison.analysis.runs import DIRECTIONS
from pymoo_sns.comparison.reading import vocabulary
from pymoo_sns.comparison.reading.names import Register
from pymoo_sns.comparison.reading.table import Source, Table, read_table
from pymoo_sns.comparison.reading.text import read_text
from pymoo_sns.comparison.reading.workbook import NOT_XLSX, Book
from pymoo_sns.search.checks import check_choice

MOST_BYTES = 100_000_000
DIRECTION_WORDS = {"min": "minimize", "low": "minimize", "max": "maximize", "hig": "maximize"}


class Reading(NamedTuple):
    """A file's runs, and a note on all that had to be assumed or left out."""

    runs: pd.DataFrame
    notes: list[str]


def _sources(path: Path, encoding: str | None, sheets: Sequence[str]) -> list[Source]:
    too_large = f"the file is larger than the limit of {MOST_BYTES / 1e6:.0f} MB"
    if path.stat().st_size > MOST_BYTES:
        raise ValueError(too_large)
    with path.open("rb") as file:
        data = file.read() if path.is_file() else file.read(MOST_BYTES + 1)  # a pipe has no size
    if len(data) > MOST_BYTES:
        raise ValueError(too_large)
    if data.startswith(b"PK\x03\x04"):
        return Book(data).sources(sheets)
    if data.startswith((b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):  # .xls and gzip
        raise ValueError(NOT_XLSX)
    if sheets:
        raise ValueError("this is no workbook, so it has no sheets")
    return [read_text(data, encoding, str(path))]


def _implied_direction(table: Table) -> tuple[str, list[str]]:
    """The direction that a table's own words give, and a note if they leave room for doubt."""
    stated = vocabulary.stated_directions(" ; ".join(table.captions))
    if len(stated) > 1:
        raise ValueError("it says both that higher and that lower is better; give --direction")
    if stated:
        return stated.pop(), []
    names = set(vocabulary.words(table.quantity))
    if names & vocabulary.HIGHER_IS_BETTER and not names & {"error", "loss", "gap", "regret"}:
        note = f"Higher {table.quantity!r} is taken as better; if not, give --direction minimize."
        return "maximize", [note]
    hints = vocabulary.HIGHER_IS_BETTER | {"score", "maximization", "maximisation"}
    if hints.intersection(vocabulary.words(" ".join(table.captions))):
        return "minimize", ["Lower values are taken as better; if not, give --direction maximize."]
    return "minimize", []


def _directions(table: Table, given: str | None) -> tuple[pd.Categorical, list[str]]:
    """Each result's direction: by the table's column, the user's argument or the table's words."""
    maximised = np.zeros(table.pairs.max() + 1, dtype=np.int8)
    notes: list[str] = []
    for pair, text in table.directions.items():
        stated = DIRECTION_WORDS.get(text[:3].lower())
        if stated is None:
            raise ValueError(f"the direction {text!r} is neither minimize nor maximize")
        if given not in (None, stated):
            raise ValueError(f"direction is {given!r}, but the file itself says {text!r}")
        maximised[pair : pair + 1] = stated == "maximize"
    if not table.directions:
        direction, notes = (given, []) if given else _implied_direction(table)
        maximised[:] = direction == "maximize"
    return pd.Categorical.from_codes(maximised[table.pairs], DIRECTIONS), notes


def read_results(
    path: Path,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    direction: str | None = None,
    value: str | None = None,
    sheet: str | Sequence[str] | None = None,
) -> Reading:
    """Read a CSV file or a workbook. The options are those of `Comparison.from_csv`."""
    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    if direction is not None:
        check_choice("direction", direction, DIRECTIONS)
    if not isinstance(value, str | None):
        raise TypeError(f"value must be a heading, not {value!r}")
    if not isinstance(sheet, str | Sequence | None):
        raise TypeError(f"sheet must be a name or a list of names, not {sheet!r}")
    register, parts, notes, where = Register(), [], [], str(path)
    try:
        sources = _sources(path, encoding, [sheet] if isinstance(sheet, str) else sheet or [])
        for source in sources:
            where = f"{path}, sheet {source.sheet!r}" if source.sheet else where
            table = read_table(source, register, value, decimal)
            directions, doubts = _directions(table, direction)
            columns = {"pair": table.pairs, "value": table.values, "direction": directions}
            parts.append(pd.DataFrame(columns, copy=False))
            notes += table.notes + doubts
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from error
    results = pd.concat(parts, ignore_index=True)
    runs = register.table(results.pop("pair").to_numpy(), nameless=path.stem)
    return Reading(runs.join(results), list(dict.fromkeys(notes)))
