"""What each column of a table holds, judged by its heading and its first cells."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from pymoo_sns.comparison.reading import vocabulary
from pymoo_sns.comparison.reading.cells import folded, width
from pymoo_sns.comparison.reading.header import Header
from pymoo_sns.comparison.reading.numbers import is_number
from pymoo_sns.comparison.reading.vocabulary import Role, is_measure, is_summary

SIZES = ("n", "N", "m", "M")  # before the results, these count variables or objectives
ENOUGH = 20  # cells to tell text from numbers


@dataclass
class Column:
    """A column. A heading such as "DE mean", or one of two rows, is taken apart."""

    place: int
    heading: str
    cells: list[str]  # those of the first rows
    role: Role = Role.UNKNOWN
    measure: str = ""
    group: str = ""  # what stands above the heading, such as "30D"

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def holds_numbers(self) -> bool:
        cells = self.filled[:ENOUGH]
        return 2 * sum(map(is_number, cells)) >= len(cells)

    def holds_signs(self) -> bool:
        """Whether it has only marks of significance."""
        return bool(self.filled) and not any(c.isalnum() for c in "".join(self.filled[:3]))

    def holds_measures(self) -> bool:
        """Whether it says of each row what its numbers are: "Mean", "Std" and so on."""
        labels = set(self.filled)
        needed = len(labels) / 2 if self.place else len(labels)  # the first may end in totals
        full = len(self.filled) > 0.6 * len(self.cells)
        return full and sum(map(is_measure, labels)) >= needed and not self.holds_numbers()

    def counts_up(self) -> bool:
        """Whether it has rising whole numbers, as a column of labels does."""
        cells = [cell for cell in self.filled if not is_summary(cell)]
        if len(cells) < 2 or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
            return False
        return all(int(a) < int(b) for a, b in pairwise(cells))

    def is_merged(self) -> bool:
        """Whether each name stands once above blank cells, as merged cells are saved."""
        following = [b for a, b in pairwise(self.cells) if a and not is_summary(a)]
        repeats = any(a and a == b for a, b in pairwise(self.cells))
        return not repeats and 2 * following.count("") > len(following)


def _join_upper_row(columns: list[Column], upper: list[str]) -> None:
    """Take in the row above the header, if the header makes no sense alone."""
    counts = Counter(folded(column.heading) for column in columns if column.heading)
    repeated = [heading for heading, count in counts.items() if count > 1]
    if not repeated or not any(upper[1:]):
        return
    measures_below = all(map(is_measure, repeated))
    units_below = len(counts) == 1  # "kg" under each algorithm
    over = ""
    for column, cell in zip(columns, upper + [""] * len(columns), strict=False):
        over = cell or over  # a merged cell spans the columns up to the next
        if not column.heading:
            column.heading = cell
        elif over and (units_below or (measures_below and is_measure(column.heading))):
            column.heading, column.measure = over, column.heading
        elif counts[folded(column.heading)] > 1 and is_measure(over):
            column.measure = over
        elif counts[folded(column.heading)] > 1:
            column.group = over


def _name_and_measure(heading: str) -> tuple[str, str]:
    """The parts of "DE mean", "DE (mean)" or "mean_DE"."""
    last = re.fullmatch(r"(.*?[^ _.(-])[ _.(-]+((?:std[ .]*)?\w+?)\.?\)?", heading[:100], re.I)
    first = re.fullmatch(r"([^\W_]+)[ _.(-]+(.+?)\)?", heading[:100])
    if last and is_measure(last[2]):
        return last[1], last[2]
    if first and is_measure(first[1]):
        return first[2], first[1]
    return heading, ""


def _split_headings(columns: list[Column]) -> None:
    """Take headings apart where a name has several measures; "DE best" alone is a name."""
    columns = [c for c in columns if c.role is Role.UNKNOWN and c.heading and not c.measure]
    parts = [_name_and_measure(column.heading) for column in columns]
    counts = Counter(name for name, _ in set(parts))
    if sum(counts[name] > 1 for name, _ in parts) > len(parts) / 2:
        for column, (name, measure) in zip(columns, parts, strict=True):
            column.heading, column.measure = name, measure


def _role(column: Column, among_results: bool) -> Role:
    """`among_results`: whether the column comes after an algorithm's own in a wide table."""
    role = vocabulary.role(column.heading)
    if among_results and len(column.heading) == 1 and column.heading.isupper():
        return Role.UNKNOWN  # D and F, in a table of A to F
    if role in (Role.ALGORITHM, Role.PROBLEM) and folded(column.heading) != role.value:
        # An algorithm may be called "Heuristic", and results "Objective function".
        whole = all(cell.isdecimal() for cell in column.filled if is_number(cell))
        if column.holds_numbers() and not whole:
            return Role.VALUE if is_measure(column.heading) else Role.UNKNOWN
    if role not in (Role.UNKNOWN, Role.ASIDE, Role.VALUE) or not column.filled:
        return role if column.heading else Role.ASIDE
    if column.holds_signs() and not (column.heading and column.holds_numbers()):
        return Role.ASIDE
    if column.holds_measures():
        return Role.MEASURE
    if vocabulary.NUMBERED_RUN.fullmatch(column.filled[0]):
        return Role.RUN
    return role


def read_columns(header: Header) -> list[Column]:
    rows = [cells for cells in header.below if cells != header.cells and any(cells[1:])]
    upper = header.above[-1] if header.above else []
    n = max(width(header.cells), max(map(width, rows), default=0))
    headings, *rows = (cells[:n] + [""] * (n - len(cells)) for cells in (header.cells, *rows))
    columns = [Column(i, headings[i], [cells[i] for cells in rows]) for i in range(n)]
    _join_upper_row(columns, upper)
    wide = Role.ALGORITHM not in map(vocabulary.role, headings)
    among_results = False
    for column in columns:
        column.role = _role(column, among_results)
        if wide and column.heading in SIZES and not among_results:
            column.role = Role.SETTING
        if wide and column.role is Role.UNKNOWN and column.heading and column.holds_numbers():
            among_results = True
    _split_headings(columns)
    # Cells beyond the last heading are an error of their row, unless they are signs.
    while not columns[-1].heading and not columns[-1].holds_signs():
        columns.pop()
    return columns
