"""A table's layout: which columns name a result, and which hold results.

A *long* table has a result in each row. A *wide* one has a column of results for each
algorithm, for each problem or for each run.
"""

from collections import Counter
from dataclasses import dataclass, field

from pymoo_sns.comparison.analysis.wording import listed
from pymoo_sns.comparison.reading import vocabulary
from pymoo_sns.comparison.reading.cells import folded
from pymoo_sns.comparison.reading.columns import Column
from pymoo_sns.comparison.reading.header import NO_HEADER
from pymoo_sns.comparison.reading.numbers import is_number
from pymoo_sns.comparison.reading.vocabulary import Role, is_summary


@dataclass
class Layout:
    """Where a table has what.

    Attributes:
        columns: All columns.
        results: Those that hold results.
        across: What their headings name: algorithms, problems or runs. VALUE in a long table.
        measure: The rows to read, where a column says what each row holds.
        notes: What had to be assumed or left out.
    """

    columns: list[Column]
    results: list[Column] = field(default_factory=list)
    across: Role = Role.VALUE
    measure: str | None = None
    notes: list[str] = field(default_factory=list)

    def of(self, *roles: Role) -> list[Column]:
        """The columns with these roles. One that is headed by the role's own name comes first."""
        found = [column for role in roles for column in self.columns if column.role is role]
        return sorted(found, key=lambda column: folded(column.heading) != roles[0].value)


def _quoted(names: list[str]) -> str:
    return listed(map(repr, names))


def _choose(measures: list[str], asked: str | None, per_run: bool, notes: list[str]) -> str:
    """Which of several kinds of number to compare."""
    measures = list({folded(measure): measure for measure in measures}.values())
    if len(measures) == 1:
        return measures[0]
    if asked is not None and folded(asked) in map(folded, measures):
        return asked
    centres = [] if per_run else [vocabulary.is_mean, vocabulary.is_median]
    tests = [lambda measure: folded(measure) in ("", "value"), *centres, vocabulary.is_of_one_run]
    for test in tests:
        if len(chosen := list(filter(test, measures))) > 1:
            break
        if chosen:
            if folded(chosen[0]) != "value":
                others = [measure for measure in measures if measure != chosen[0]]
                notes.append(f"Read {chosen[0] or 'the plain values'!r}, not {_quoted(others)}.")
            return chosen[0]
    raise ValueError(f"the results could be any of {_quoted(measures)}; choose one with --value")


def _could_be_names(column: Column) -> bool:
    if column.holds_numbers() or column.holds_signs():
        return False
    is_name = "name" in vocabulary.words(column.heading)
    return column.role is not Role.ASIDE or column.place == 0 or is_name


def _find_names(layout: Layout) -> None:
    """Where no heading says so, find the columns that name the problems and the algorithms."""
    if not layout.of(Role.PROBLEM):
        for column in layout.of(Role.RUN):
            if vocabulary.INSTANCES.intersection(vocabulary.words(column.heading)):
                column.role = Role.PROBLEM
                break
    others = layout.of(Role.UNKNOWN, Role.ASIDE, Role.VALUE)
    texts = list(filter(_could_be_names, others))
    has_values = any(c.holds_numbers() and not is_summary(c.heading) for c in layout.of(Role.VALUE))
    missing = [role for role in (Role.PROBLEM, Role.ALGORITHM) if not layout.of(role)]
    if has_values and len(missing) == 1 and len(texts) == 1:
        texts[0].role = missing[0]
        layout.notes.append(f"The column {texts[0].heading!r} is read as the {missing[0].value}.")
    elif not has_values and Role.PROBLEM in missing and texts:
        min(texts, key=lambda column: column.place).role = Role.PROBLEM


def _lay_long(layout: Layout, asked: str | None) -> None:
    """Choose the one column of results."""
    named = [c for c in layout.columns if asked is not None and folded(c.heading) == folded(asked)]
    values = layout.of(Role.VALUE)
    values = [c for c in values if c.holds_numbers() or folded(c.heading) == "value"] or values
    candidates = (
        named or values or [c for c in layout.of(Role.UNKNOWN) if c.heading and c.holds_numbers()]
    )
    if not candidates:
        raise ValueError("no column holds results; head it 'value', or name it with --value")
    per_run = bool(layout.of(Role.RUN))
    chosen = _choose([c.heading for c in candidates], asked, per_run, layout.notes)
    layout.results = [c for c in candidates if folded(c.heading) == folded(chosen)]
    if not named and not values:
        layout.notes.append(f"The column {chosen!r} is read as the results.")
    for column in layout.results:
        column.role, column.measure = Role.VALUE, column.heading


def _check_wide(layout: Layout, results: list[Column]) -> None:
    """Refuse what would be misread as a wide table."""
    enough = 1 if layout.of(Role.PROBLEM) and not layout.of(Role.VALUE) else 2
    if len(results) < enough:
        raise ValueError(NO_HEADER)
    for column in layout.of(Role.PROGRESS):
        raise ValueError(
            f"the column {column.heading!r} suggests curves, but final results are needed; "
            "if it does no more than count runs, head it 'run'"
        )
    first = next(column for column in layout.columns if column.heading or column.filled)
    labelled = layout.of(Role.PROBLEM, Role.RUN, Role.ALGORITHM)
    if not labelled and (first.counts_up() or not first.holds_numbers()):
        raise ValueError(
            "the first column could number problems or runs; head it 'problem' or 'run'"
        )
    for column in results:
        if not column.heading:
            raise ValueError(f"column {column.place + 1} has no heading")
        if not column.holds_numbers():
            text = next(cell for cell in column.filled if not is_number(cell))
            raise ValueError(
                f"the column {column.heading!r} holds text such as {text[:40]!r}, not results; "
                "head it 'algorithm', 'problem' or 'note'"
            )


def _lay_wide(layout: Layout, across: Role, results: list[Column], asked: str | None) -> None:
    # An unheaded count on the left is the index that pandas writes.
    results = [c for c in results if c.heading or c.place > 0 or not c.counts_up()]
    _check_wide(layout, results)
    measure = _choose([c.measure for c in results], asked, bool(layout.of(Role.RUN)), layout.notes)
    layout.results = [column for column in results if folded(column.measure) == folded(measure)]
    layout.across = across
    if asides := [c.heading for c in layout.of(Role.ASIDE, Role.VALUE) if c.heading]:
        layout.notes.append(f"Columns left out: {_quoted(list(dict.fromkeys(asides)))}.")
    if across is Role.PROBLEM:
        layout.notes.append("No column names a problem, so each column of results is read as one.")
    if across is Role.ALGORITHM and not layout.of(Role.PROBLEM, Role.RUN):
        layout.notes.append("No column names a problem, so each row is read as a run on one.")


def _check_distinct(layout: Layout) -> None:
    used = layout.results + layout.of(Role.ALGORITHM, Role.PROBLEM)
    for (heading, _), count in Counter((folded(c.heading), c.group) for c in used).items():
        if count > 1:
            raise ValueError(f"there are two columns named {heading!r}")


def _choose_rows(layout: Layout, asked: str | None) -> None:
    """Choose among rows of means, deviations and the like."""
    for column in layout.of(Role.MEASURE)[:1]:
        per_run = bool(layout.of(Role.RUN))
        layout.measure = _choose(column.filled or [""], asked, per_run, layout.notes)
    read = {folded(column.measure) for column in layout.results} | {folded(layout.measure or "")}
    if asked is not None and folded(asked) not in read:
        raise ValueError(f"no column or row of results is named {asked!r}")


def lay_out(columns: list[Column], asked: str | None) -> Layout:
    """The layout of a table. `asked` is the user's choice among several kinds of result."""
    layout = Layout(columns)
    _find_names(layout)
    unknown = layout.of(Role.UNKNOWN)
    headed = [column for column in unknown if column.heading]
    runs = [c for c in headed if vocabulary.NUMBERED_RUN.fullmatch(c.heading)]
    if layout.of(Role.PROBLEM):
        runs = runs or [column for column in headed if column.heading.isdecimal()]
    values = [column.heading for column in layout.of(Role.VALUE)]
    named = asked is not None and folded(asked) in (folded(c.heading) for c in columns)
    # Means and ranks may stand beside a wide table, but errors make it a long one.
    is_long = named or not all(map(is_summary, values))

    if not layout.of(Role.ALGORITHM):
        _lay_wide(layout, Role.ALGORITHM, unknown, asked)
    elif len(runs) > 1 and not is_long:
        _lay_wide(layout, Role.RUN, runs, asked)
    elif len(headed) > 1 and not is_long and not layout.of(Role.PROBLEM):
        _lay_wide(layout, Role.PROBLEM, unknown, asked)
    else:
        _lay_long(layout, asked)
    _check_distinct(layout)
    _choose_rows(layout, asked)
    return layout
