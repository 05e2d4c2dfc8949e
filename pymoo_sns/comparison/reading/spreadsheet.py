"""Reading results from CSV files as spreadsheets really save them."""

import codecs
import csv
import io
import math
import re
import unicodedata
import warnings
from pathlib import Path

import pandas as pd

from pymoo_sns.comparison.wording import FORMULA_STARTS
from pymoo_sns.search.checks import check_choice

COLUMNS = ("algorithm", "problem", "value")
MARKS = (  # UTF-32 first: its mark begins with UTF-16's
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
NO_VALUE = {"", "-", "nan", "na", "n/a", "null", "none", "#n/a", "#num!", "#div/0!", "#value!"}
Row = tuple[int, list[str]]  # with its line number


def _decode(path: Path, encoding: str | None) -> str:
    data = path.read_bytes()
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("this is a workbook or an archive; save the sheet as CSV")
    encoding = encoding or next((name for marks, name in MARKS if data.startswith(marks)), None)
    if encoding is None and data[:200].count(0) > len(data[:200]) / 4:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff").rstrip("\x1a")
    except (UnicodeDecodeError, LookupError) as error:
        if encoding:
            raise ValueError(f"cannot read it as {encoding}: {error}") from error
    warnings.warn(
        f"{path} is not UTF-8 and is read as Windows-1252; if names look wrong, give its encoding",
        stacklevel=5,
    )
    # Byte by byte, so that a file joined from both kinds keeps each name whole.
    strays = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}
    return data.decode("utf-8", "surrogateescape").translate(strays)


def _clean(cell: str) -> str:
    cell = re.sub(r"\x1b\[[\d;]*m", "", cell)  # a terminal's colours
    text = " ".join(unicodedata.normalize("NFC", cell).strip("\ufeff\u200b").split())
    guarded = text.startswith("'") and text.lstrip("' ").startswith(FORMULA_STARTS)
    return text[1:] if guarded else text


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _check_quotes(text: str, separator: str, start: int) -> None:
    """A quote that is never closed would swallow the rest of the file."""
    lines = io.StringIO(text, newline=None).readlines()[start:]
    reader, line = csv.reader([*lines, "\n", "end"], delimiter=separator, skipinitialspace=True), 0
    for row in reader:
        if reader.line_num > len(lines) + 1 and row != ["end"]:
            raise ValueError(f"line {start + line + 1} opens a quote that is never closed")
        line = reader.line_num


def _table(text: str) -> tuple[str, list[str], list[Row]]:
    """The separator that shows the three columns, the header, and the rows under it."""
    for separator in ",;\t|":
        reader = csv.reader(
            io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True
        )
        rows = ((reader.line_num, [_clean(cell) for cell in row]) for row in reader)
        for _, cells in rows:
            header = [cell.casefold() for cell in cells]
            if set(COLUMNS) <= set(header):
                _check_quotes(text, separator, reader.line_num)
                return separator, header, [(line, row) for line, row in rows if any(row)]
    raise ValueError("found no header line with the columns algorithm, problem and value")


def _number(text: str, decimal: str) -> float | None:
    """The number that `text` is with this decimal mark, or None if it is none."""
    text = _folded(text).replace("\u2212", "-").replace("\u221e", "inf")
    if text in NO_VALUE:
        return math.nan
    group = "[ '\u2019" + ("," if decimal == "." else ".") + "]"
    whole = rf"\d*|[1-9]\d{{0,2}}(?:{group}\d{{3}})+"
    pattern = rf"[+-]?(?:inf(?:inity)?|(?=.*\d)(?:{whole})(?:[{decimal}]\d*)?(?:e[+-]?\d+)?)"
    try:
        plain = re.sub(group, "", text).replace(decimal, ".")
        return float(plain) if re.fullmatch(pattern, text) else None
    except ValueError:
        return None


def _values(cells: list[tuple[int, str]], decimal: str | None, trust_stop: bool) -> list[float]:
    readings = {mark: [_number(text, mark) for _, text in cells] for mark in decimal or ".,"}
    whole = {mark: numbers for mark, numbers in readings.items() if None not in numbers}
    if not whole:
        mark = min(readings, key=lambda mark: readings[mark].count(None))
        line, text = cells[readings[mark].index(None)]
        raise ValueError(f"line {line}: {text!r} is not a number with the decimal mark {mark!r}")
    first, *other = whole.values()
    for (line, text), a, b in zip(cells, first, other[0] if other else first, strict=True):
        # Only where semicolons separate is a full stop likely to group thousands.
        if str(a) != str(b) and not (trust_stop and "," not in text):
            raise ValueError(
                f"line {line}: {text!r} could be {a:g} or {b:g}; give the decimal mark "
                "(--decimal . or --decimal ,)"
            )
    return [number for number in first if number is not None]


def _read(path: Path, encoding: str | None, decimal: str | None) -> pd.DataFrame:
    separator, header, rows = _table(_decode(path, encoding).replace("\0", ""))
    for name in COLUMNS:
        if header.count(name) > 1:
            raise ValueError(f"there are two columns named {name!r}")
    places = [header.index(name) for name in COLUMNS]
    width = max(place for place, name in enumerate(header) if name) + 1
    names, cells = [], []
    for line, row in rows:
        row = row + [""] * (width - len(row))
        if [cell.casefold() for cell in row[:width]] == header[:width]:
            continue  # the header again, where files were joined
        if any(row[width:]):
            raise ValueError(f"line {line} has more cells than the header; quote a decimal comma")
        algorithm, problem, value = (row[place] for place in places)
        if not algorithm or not problem:
            raise ValueError(f"line {line} has no {'problem' if algorithm else 'algorithm'}")
        names.append((algorithm, problem))
        cells.append((line, value))
    if not names:
        raise ValueError("there are no results under the header")
    frame = pd.DataFrame(names, columns=list(COLUMNS[:2]))
    for column in COLUMNS[:2]:  # "de" and "DE" are one name, spelt as it first appears
        frame[column] = frame[column].groupby(frame[column].map(_folded)).transform("first")
    return frame.assign(value=_values(cells, decimal, separator != ";"))


def read_results(path: Path, encoding: str | None, decimal: str | None) -> pd.DataFrame:
    """Columns algorithm, problem and value. An empty value is NaN."""
    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    try:
        return _read(path, encoding, decimal)
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from error
