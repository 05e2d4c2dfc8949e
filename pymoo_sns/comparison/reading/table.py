"""Reading one table, a row at a time, so that a large file takes little memory."""

from array import array
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from pymoo_sns.comparison.analysis.limits import MOST_RUNS, check_size
from pymoo_sns.comparison.analysis.wording import counted, listed
from pymoo_sns.comparison.reading.cells import HEAD, Row, clean
from pymoo_sns.comparison.reading.columns import read_columns
from pymoo_sns.comparison.reading.header import NO_HEADER, find_header
from pymoo_sns.comparison.reading.labels import Labels, Unnamed
from pymoo_sns.comparison.reading.layout import Layout, lay_out
from pymoo_sns.comparison.reading.names import Register
from pymoo_sns.comparison.reading.numbers import Numbers, number
from pymoo_sns.comparison.reading.vocabulary import Role, is_summary
from pymoo_sns.search.arrays import Array

EMPTY = -1  # in place of a pair, for a cell with no result


class Source(NamedTuple):
    """The rows of a CSV file or of one sheet."""

    rows: Iterator[Row]
    sheet: str = ""
    n_lines: int = 0  # where known in advance
    trust_stop: bool = True  # see Numbers


class Table(NamedTuple):
    """What was read."""

    pairs: Array  # for each result, its number in the register
    values: Array
    directions: dict[int, str]  # by pair, where a column states them
    quantity: str  # what the results are called, if anything
    captions: list[str]  # titles, footnotes and the results' headings
    notes: list[str]


def _are_totals(row: Array, above: Array) -> bool:
    """Whether a row has the sums or the means of the columns above it, as far as rounded."""
    if len(above) < 2 or not np.isfinite(row).all() or not np.isfinite(above).any(axis=0).all():
        return False
    with np.errstate(all="ignore"):
        spread = np.nanmax(above, axis=0) - np.nanmin(above, axis=0)
        for totals in (np.nansum(above, axis=0), np.nanmean(above, axis=0)):
            slack = np.minimum(0.005 * np.abs(totals), 0.1 * spread) + 1e-9 * np.abs(totals)
            if spread.any() and (np.abs(row - totals) <= slack).all():
                return True
    return False


class _Results:
    """The results of a table's rows, as they come."""

    def __init__(self, layout: Layout, labels: Labels, numbers: Numbers) -> None:
        self.layout, self.labels, self.numbers = layout, labels, numbers
        self.places = [column.place for column in layout.results]
        self.pairs, self.runs = array("i"), array("q")
        self.last_line = 0
        self.notes: list[str] = []

    def read(self, rows: Iterable[Row]) -> None:
        width, wide = len(self.layout.columns), self.layout.across is not Role.VALUE
        run_places = [column.place for column in self.layout.of(Role.RUN)]
        run_of = itemgetter(*run_places) if run_places else None
        for line, cells in rows:
            if len(cells) != width:
                if any(map(clean, cells[width:])):
                    raise ValueError(
                        f"line {line} has more cells than the header; quote a decimal comma"
                    )
                cells = cells[:width] + [""] * (width - len(cells))
            try:
                pairs = self.labels.pairs(line, cells)
            except Unnamed:
                if not self._totals_in(cells):
                    raise
                self.notes.append(f"Line {line} is left out: it has the columns' totals or means.")
                continue
            for place, pair in zip(self.places, pairs, strict=False):
                self.numbers.add(cells[place], line)
                self.pairs.append(EMPTY if wide and not cells[place].strip() else pair)
            if pairs:
                self.last_line = line
                if run_of:
                    self.runs.append(hash(run_of(cells)))
                if len(self.pairs) > MOST_RUNS:
                    check_size(1, 1, len(self.pairs))

    def _grid(self) -> Array:
        return self.numbers.values().reshape(-1, len(self.places))

    def _totals_in(self, cells: list[str]) -> bool:
        if any(cells[column.place] for column in self.layout.of(Role.ALGORITHM, Role.PROBLEM)):
            return False
        rows = ([number(cells[place], mark) for place in self.places] for mark in ".,")
        return any(_are_totals(np.array(row, dtype=float), self._grid()) for row in rows)

    def doubts(self) -> Iterator[str]:
        """Notes on what the user may not have meant."""
        grid, pairs = self._grid(), np.asarray(self.pairs)
        if self.numbers.annotated:
            yield f"Of cells such as {self.numbers.annotated!r}, the first number is read."
        if empty := np.count_nonzero(pairs == EMPTY):
            yield f"Left out: {counted(int(empty), 'empty cell')}. Write NaN for a run that failed."
        if len(grid) > 3 and len(self.places) > 1 and _are_totals(grid[-1], grid[:-1]):
            yield (
                f"Line {self.last_line} is read as results, but looks like totals or means; "
                "if it is, label it 'Total' or 'Mean'."
            )
        rows = pairs.reshape(grid.shape).max(axis=1)
        named_rows = len(self.places) > 1 and self.layout.of(Role.PROBLEM, Role.ALGORITHM)
        if self.runs:
            keys = np.sort(np.asarray(self.runs) ^ rows)
            if (keys[1:] == keys[:-1]).any():
                yield (
                    "Some rows repeat an algorithm, problem and run. Each counts as a run of its "
                    "own, which is wrong if they are steps of one run or differ in a setting."
                )
        elif named_rows and np.bincount(rows[rows != EMPTY]).max(initial=0) > 1:
            yield "Rows that repeat a name are read as its runs."


def _summary_pairs(register: Register, pairs: Array) -> dict[int, str]:
    """In a long table, the lone rows that have "Total" or the like in place of a problem."""
    counts = np.bincount(pairs, minlength=len(register.pairs))
    names = [parts[0] for parts in register.problems.parts]
    summaries = {place for place, name in enumerate(names) if is_summary(name)}
    return {
        number: names[problem]
        for (_, problem), number in register.pairs.items()
        if problem in summaries and counts[number] == 1
    }


def read_table(source: Source, register: Register, value: str | None, decimal: str | None) -> Table:
    head = list(islice(source.rows, HEAD))
    header = find_header(head)
    if header is None:
        raise ValueError(NO_HEADER)
    layout = lay_out(read_columns(header), value)
    check_size(1, 1, (source.n_lines - header.line) * len(layout.results))
    labels = Labels(header, layout, register, source.sheet)
    results = _Results(layout, labels, Numbers(decimal or ".,", source.trust_stop))
    results.read(chain((row for row in head if row[0] > header.line), source.rows))

    pairs = np.asarray(results.pairs)
    kept, left_out = pairs != EMPTY, list(labels.left_out)
    if layout.across is Role.VALUE:
        summaries = _summary_pairs(register, pairs)
        kept &= ~np.isin(pairs, list(summaries))
        left_out += dict.fromkeys(summaries.values())
    if not kept.any():
        raise ValueError("there are no results under the header")
    notes = [*layout.notes, *results.notes, *results.doubts()]
    if left_out:
        notes.append(f"Rows not read as results: {listed(map(repr, left_out))}.")
    captions = [" ".join(cells) for cells in header.above] + left_out
    captions += [f"{column.heading} {column.measure}" for column in layout.results]
    quantity = f"{layout.results[0].measure} {layout.measure or ''}".strip()
    values = results.numbers.values()
    return Table(pairs[kept], values[kept], labels.directions, quantity, captions, notes)
