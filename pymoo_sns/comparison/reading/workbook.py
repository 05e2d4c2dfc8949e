"""The rows of an .xlsx workbook's sheets, through openpyxl."""

import io
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from pymoo_sns.comparison.analysis.wording import listed
from pymoo_sns.comparison.reading.cells import HEAD, Exact, Row
from pymoo_sns.comparison.reading.header import NO_HEADER, find_header
from pymoo_sns.comparison.reading.table import Source

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.cell.read_only import ReadOnlyCell

MOST_UNPACKED = 25_000_000  # bytes of XML: about 600,000 cells
MOST_CELLS = 5_000_000  # with the empty ones before them, which take no room in the file
MOST_SHEETS = 1_000
NOT_XLSX = "this is an archive or another kind of workbook; save the sheet as .xlsx or CSV"


@contextmanager
def _openpyxl_errors() -> Iterator[None]:
    """openpyxl raises all kinds of error on a damaged file."""
    try:
        yield
    except (MemoryError, ImportError):
        raise
    except Exception as error:
        raise ValueError(f"the workbook is damaged: {error!r:.200}") from error


def _check_archive(data: bytes) -> None:
    with _openpyxl_errors(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        sizes = {part.filename: part.file_size for part in archive.infolist()}
    if "xl/workbook.xml" not in sizes:
        raise ValueError(NOT_XLSX)
    if sum(sizes.values()) > MOST_UNPACKED:
        raise ValueError(
            f"the workbook unpacks to {sum(sizes.values()) / 1e6:,.0f} MB, and the limit is "
            f"{MOST_UNPACKED / 1e6:.0f} MB; save the sheet as CSV"
        )
    if sum(name.startswith("xl/worksheets/") for name in sizes) > MOST_SHEETS:
        raise ValueError(f"the workbook has more than {MOST_SHEETS:,} sheets, the limit")


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact(str(value).removesuffix(".0"))
    return "" if value is None else str(value)


class Book:
    """An open workbook."""

    def __init__(self, data: bytes) -> None:
        _check_archive(data)
        self._data = data
        self._formulas = self._open(data_only=False)
        self._cells_left = MOST_CELLS

    def _open(self, data_only: bool) -> "Workbook":
        try:
            import openpyxl
        except ImportError as error:
            message = "reading a workbook needs openpyxl: pip install 'pymoo-sns[xlsx]'"
            raise ImportError(message) from error
        with _openpyxl_errors(), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and other things that are not read
            file = io.BytesIO(self._data)
            return openpyxl.load_workbook(file, read_only=True, data_only=data_only)

    @cached_property
    def _results(self) -> "Workbook":
        """The same workbook with what its formulas gave when it was saved."""
        return self._open(data_only=True)

    @staticmethod
    def _cells(book: "Workbook", name: str) -> Iterator[Sequence["ReadOnlyCell"]]:
        with _openpyxl_errors():
            book[name].reset_dimensions()  # some programs state them wrongly
            yield from book[name].iter_rows()

    def _rows(self, name: str) -> Iterator[Row]:
        results, results_line = None, 0
        for line, cells in enumerate(self._cells(self._formulas, name), start=1):
            self._cells_left -= len(cells) + 4  # an empty row takes time too
            if self._cells_left < 0:
                raise ValueError(f"the sheets span more than {MOST_CELLS:,} cells, the limit")
            if not cells:
                continue
            values = [cell.value for cell in cells]
            if any(cell.data_type == "f" for cell in cells):
                results = results or self._cells(self._results, name)
                stored = next(islice(results, line - results_line - 1, None))
                results_line = line
                # A formula that was never calculated stays as it is, and is no number.
                for place, cell in enumerate(stored):
                    if cell.value is not None or cell.data_type == "str":
                        values[place] = cell.value
            yield line, [_text(value) for value in values]

    def _with_tables(self) -> list[str]:
        shown = [
            sheet.title for sheet in self._formulas.worksheets if sheet.sheet_state == "visible"
        ]
        return [name for name in shown if find_header(list(islice(self._rows(name), HEAD)))]

    def sources(self, wanted: Sequence[str]) -> list[Source]:
        """The sheets that are wanted, where "*" is each with a table; by default the only one."""
        known = [sheet.title for sheet in self._formulas.worksheets]
        names = self._with_tables() if list(wanted) in ([], ["*"]) else list(dict.fromkeys(wanted))
        for name in names:
            if name not in known:
                raise ValueError(f"there is no sheet {name!r}, only {listed(map(repr, known))}")
        if not names:
            raise ValueError(NO_HEADER)
        if len(names) > 1 and not wanted:
            raise ValueError(
                f"the sheets {listed(map(repr, names))} each hold a table; choose with --sheet, "
                "or give --sheet '*' if each holds other problems"
            )
        return [Source(self._rows(name), name) for name in names]
