"""Whose results each row holds, and which rows hold none."""

from collections.abc import Callable
from operator import itemgetter

from pymoo_sns.comparison.reading.cells import clean, folded
from pymoo_sns.comparison.reading.columns import Column
from pymoo_sns.comparison.reading.header import Header
from pymoo_sns.comparison.reading.layout import Layout
from pymoo_sns.comparison.reading.names import Parts, Register
from pymoo_sns.comparison.reading.numbers import is_number
from pymoo_sns.comparison.reading.vocabulary import Role, is_footer, is_measure, is_spread

MOST_KNOWN = 20_000  # labels whose meaning is remembered


class Unnamed(ValueError):
    """A row has results, but does not say whose."""


def _part(column: Column, text: str) -> str:
    return f"{column.heading}={text}" if text.isdecimal() else text


def _picker(columns: list[Column]) -> Callable[[list[str]], object]:
    return itemgetter(*(column.place for column in columns)) if columns else lambda cells: ()


class Labels:
    """Follows a table's rows from the top.

    Attributes:
        left_out: The labels of rows that are neither results nor blank.
        directions: By pair, what a column of directions says.
    """

    def __init__(self, header: Header, layout: Layout, register: Register, sheet: str) -> None:
        self._layout, self._register, self._sheet = layout, register, sheet
        self._algorithms = layout.of(Role.ALGORITHM)
        self._problems = layout.of(Role.PROBLEM)
        self._settings = layout.of(Role.SETTING)
        self._naming = self._algorithms + self._problems + self._settings
        self._needed = self._algorithms[:1] + self._problems[:1]
        self._runs, self._measures = layout.of(Role.RUN), layout.of(Role.MEASURE)[:1]
        self._stating = layout.of(Role.DIRECTION)[:1]
        self._merged = {column.place for column in self._naming if column.is_merged()}
        # Two rows under one name may be a mean and its deviation, but more are runs.
        self._unnumbered = bool(self._merged) and all(
            c.cells[1:3] == ["", ""] for c in self._naming
        )
        self._headers = {
            folded("\n".join(filter(None, row)))
            for row in (*header.above, header.cells)
            if row.count("") < len(row) - 1
        }
        titles = [next(filter(None, row)) for row in header.above if row.count("") == len(row) - 1]
        self._title = titles[-1] if titles else ""  # of the block of rows being read
        self._above = [""] * len(layout.columns)
        self._key = _picker(self._naming + self._measures + self._stating)
        self._known: dict[object, tuple[list[int], list[str]]] = {}
        self.left_out: dict[str, None] = {}
        self.directions: dict[int, str] = {}

    def pairs(self, line: int, cells: list[str]) -> list[int]:
        """The pair that each column of results belongs to; none if the row is to be left out."""
        known = self._known.get(self._key(cells)) if self._needed else None
        if known and (not self._runs or self._is_plain_run(cells)):
            pairs, self._above = known
            return pairs
        texts = [clean(cell) for cell in cells]
        if not self._holds_results(texts):
            return []
        complete = all(texts[column.place] for column in self._naming)
        self._fill_merged(texts)
        if self._is_summary(texts) or not self._has_measure(texts):
            return []
        self._check_named(line, texts)
        pairs = known[0] if known else self._pairs(texts)
        if complete or not self._merged:
            if len(self._known) > MOST_KNOWN:
                self._known.clear()
            self._known[self._key(cells)] = pairs, texts
        return pairs

    def _is_plain_run(self, cells: list[str]) -> bool:
        """Whether the row's run ends in a digit, as no "Mean" does."""
        return all(cells[column.place][-1:].isdecimal() for column in self._runs)

    def _leave_out(self, label: str) -> None:
        self.left_out[label[:80]] = None

    def _is_title(self, text: str) -> bool:
        """Whether the only cell of a row is neither a number nor a name met before."""
        names = (self._register.algorithms, self._register.problems)
        return not is_number(text) and not any(text in known for known in names)

    def _holds_results(self, texts: list[str]) -> bool:
        """False for a blank row, the header again, and a title or a footnote."""
        filled = list(filter(None, texts))
        if not filled or folded("\n".join(filled)) in self._headers:
            return False
        if len(filled) == 1 and self._is_title(filled[0]):
            if filled[0] != self._title:
                self._title = filled[0]
                self._known.clear()
                self._leave_out(filled[0])
            return False
        named = any(texts[column.place] for column in self._naming + self._runs)
        if not named and not any(is_number(texts[c.place]) for c in self._layout.results):
            self._leave_out(filled[0])  # such as a row of units
            return False
        return True

    def _fill_merged(self, texts: list[str]) -> None:
        """Repeat the names of merged cells, unless the row might be no run."""
        labels = self._naming + self._runs + self._measures
        if any(texts[c.place] for c in labels) or (self._unnumbered and labels == self._naming):
            for place in self._merged:
                texts[place] = texts[place] or self._above[place]
            self._above = texts

    def _is_summary(self, texts: list[str]) -> bool:
        """Whether the row has totals, means or ranks of other rows."""
        labels = self._runs
        if not all(texts[column.place] for column in self._needed):
            labels = self._layout.columns
        elif self._layout.across is not Role.VALUE:
            labels = labels + self._naming
        for column in labels:
            if is_footer(texts[column.place]) and not is_number(texts[column.place]):
                self._leave_out(texts[column.place])
                return True
        return False

    def _has_measure(self, texts: list[str]) -> bool:
        for column in self._measures:
            measure = texts[column.place]
            if folded(measure) != folded(self._layout.measure or ""):
                if measure not in column.cells or not is_measure(measure):
                    self._leave_out(measure or "(blank)")
                return False
        return True

    def _check_named(self, line: int, texts: list[str]) -> None:
        for column in self._needed or self._runs[:1]:
            if not texts[column.place]:
                raise Unnamed(f"line {line} has no {column.role.value}")
            if self._layout.across is not Role.VALUE and is_spread(texts[column.place]):
                raise ValueError(
                    f"line {line}: {texts[column.place]!r} looks like a deviation; "
                    "put 'mean' and 'std' in a column of their own"
                )

    def _parts(self, columns: list[Column], texts: list[str]) -> Parts:
        first, *others = columns
        return texts[first.place], *(_part(column, texts[column.place]) for column in others)

    def _pairs(self, texts: list[str]) -> list[int]:
        settings = [_part(column, texts[column.place]) for column in self._settings]
        algorithm = self._parts(self._algorithms, texts) if self._algorithms else ("",)
        problem = self._parts(self._problems, texts) if self._problems else ("",)
        pairs = []
        for column in self._layout.results:
            if self._layout.across is Role.ALGORITHM:
                algorithm = (column.heading,)
            elif self._layout.across is Role.PROBLEM:
                problem = (column.heading,)
            details = (self._sheet, column.group, *problem[1:], *settings, self._title)
            pairs.append(self._register.number(algorithm, (problem[0], *details)))
        for column in self._stating:
            for pair in pairs:
                if self.directions.setdefault(pair, texts[column.place]) != texts[column.place]:
                    raise ValueError(f"{problem[0] or 'the problem'} has two directions")
        return pairs
