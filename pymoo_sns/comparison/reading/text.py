"""The rows of a CSV file, in any common encoding and with any common separator."""

import codecs
import csv
import io
import warnings
from collections.abc import Iterator
from itertools import chain, islice

from pymoo_sns.comparison.reading.cells import HEAD, Row
from pymoo_sns.comparison.reading.header import NO_HEADER, find_header
from pymoo_sns.comparison.reading.table import Source

MARKS = (  # UTF-32 first: its mark begins with UTF-16's
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
SEPARATORS = ",;\t|"
LONGEST_LINE = 1_000_000  # bytes
END = "\ud800"  # a last line that no UTF-8 text has


def _decoded(data: bytes, encoding: str | None, name: str) -> str:
    encoding = encoding or next((name for marks, name in MARKS if data.startswith(marks)), None)
    if encoding is None and data[:200].count(0) > len(data[:200]) / 4:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff").rstrip("\x1a")
    except (UnicodeDecodeError, LookupError) as error:
        if encoding:
            raise ValueError(f"cannot read it as {encoding}: {error}") from error
    warnings.warn(
        f"{name} is not UTF-8 and is read as Windows-1252; if names look wrong, give its encoding",
        stacklevel=6,
    )
    # Byte by byte, so that a file joined from both kinds keeps each name whole.
    strays = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}
    return data.decode("utf-8", "surrogateescape").translate(strays)


def _rows(data: bytes, separator: str) -> Iterator[Row]:
    lines = io.TextIOWrapper(io.BytesIO(data), "utf-8")
    reader = csv.reader(chain(lines, ["\n", END]), delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if cells and cells[-1].endswith(END):
                if cells == [END]:
                    return
                break
            yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        if reader.line_num == start:
            raise ValueError(f"line {start}: {error}") from error
    raise ValueError(f"line {start} opens a quote that is never closed")


def _separator(data: bytes) -> str:
    """The separator under which the first rows look most like a table."""
    certainties, errors = {}, []
    for separator in SEPARATORS:
        try:
            header = find_header(list(islice(_rows(data, separator), HEAD)))
        except ValueError as error:
            errors.append(error)
        else:
            if header:
                certainties[separator] = header.certainty
    if not certainties:
        raise errors[0] if errors else ValueError(NO_HEADER)
    return max(certainties, key=certainties.__getitem__)


def read_text(data: bytes, encoding: str | None, name: str) -> Source:
    if encoding or not data.isascii() or b"\0" in data:
        data = _decoded(data, encoding, name).replace("\0", "").encode()
    data = data.rstrip(b"\x1a").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    for start in range(0, len(data) - LONGEST_LINE, LONGEST_LINE):
        if data.find(b"\n", start, start + LONGEST_LINE) < 0:
            raise ValueError(f"a line is longer than the limit of {LONGEST_LINE:,} bytes")
    separator = _separator(data)
    # Only where semicolons separate is a full stop likely to group thousands.
    return Source(_rows(data, separator), n_lines=data.count(b"\n"), trust_stop=separator != ";")
