"""Finding a table's header among its first rows, below any title."""

from statistics import median_low
from typing import NamedTuple

from pymoo_sns.comparison.reading.cells import MOST_COLUMNS, Row, clean, width
from pymoo_sns.comparison.reading.numbers import is_number
from pymoo_sns.comparison.reading.vocabulary import Role, role

NO_HEADER = (
    "found no header line with the columns algorithm, problem and value, "
    "nor one with a column for each algorithm"
)
JUDGED = 60  # the cells of a row that are looked at


class Header(NamedTuple):
    """A header, and the filled rows around it, with clean cells."""

    certainty: tuple[int, int]  # the higher, the surer that the file was split rightly
    line: int
    cells: list[str]
    above: list[list[str]]
    below: list[list[str]]


def _filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def _numbers(cells: list[str]) -> int:
    return sum(map(is_number, cells[:JUDGED]))


def _likeness(cells: list[str], following: list[str], usual_width: int) -> int:
    """How much a row looks like a header, from 0 to 3."""
    if _filled(cells) < 2:
        return 0
    roles = {role(cell) for cell in cells[:JUDGED] if not is_number(cell)}
    if {Role.ALGORITHM, Role.PROBLEM} <= roles and _filled(cells) > 2:
        return 3
    if _numbers(cells) and Role.ALGORITHM not in roles:  # only problems and runs are numbered
        return 0
    if not _numbers(following) or width(cells) < min(usual_width, 3):
        return 0
    return 2 if roles & {Role.ALGORITHM, Role.PROBLEM, Role.RUN} else 1


def find_header(head: list[Row]) -> Header | None:
    """The first of the rows that look most like a header."""
    for line, cells in head:
        if len(cells) > MOST_COLUMNS:
            raise ValueError(f"line {line} has more than {MOST_COLUMNS:,} cells, the limit")
    cleaned = [(line, [clean(cell) for cell in cells]) for line, cells in head]
    lines = [line for line, cells in cleaned if any(cells)]
    rows = [cells for _, cells in cleaned if any(cells)]
    several = [place for place, cells in enumerate(rows) if _filled(cells) > 1]
    if not several:
        return None
    usual_width = median_low(width(rows[place]) for place in several)
    best, likeness = 0, 0
    for place, following in zip(several, [*(rows[p] for p in several[1:]), []], strict=True):
        own = _likeness(rows[place], following, usual_width)
        if own > likeness:
            best, likeness = place, own
        if likeness == 3:
            break
    if not likeness:
        return None
    above, below = rows[:best], rows[best + 1 :]
    certainty = (likeness, sum(map(_numbers, below[:10])))
    return Header(certainty, lines[best], rows[best], above, below)
