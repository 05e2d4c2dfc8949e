"""The table of runs, which every other table is made from.

It has a row for each run, with values in the user's own sign. Its columns of text are
categorical, and an absent number takes no memory, so that a million runs stay small.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pymoo_sns.comparison.analysis.limits import check_size
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.checks import check_choice

DIRECTIONS = ("minimize", "maximize")
TEXTS = ("algorithm", "problem", "status", "message", "direction")
NUMBERS = ("value", "violation", "optimum", "n_eval", "n_eval_to_target", "seconds", "time_limit")
OPTIONAL = ("returned", "versions")


def signs(directions: Iterable[str]) -> Array:
    """The factors that turn values in these directions into values to minimise, and back."""
    return np.where(pd.Series(directions) == "maximize", np.int8(-1), np.int8(1))


def solved(runs: pd.DataFrame) -> pd.Series:
    """Which runs ended with a feasible, usable value."""
    return (runs["status"] == "ok") & (runs["violation"] == 0)


def has_fronts(runs: pd.DataFrame) -> pd.Series:
    """Which runs are of a problem with several objectives."""
    return runs["front"].notna() if "front" in runs else pd.Series(False, index=runs.index)


def first_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """One run of each problem, by its name, for what all runs of a problem share."""
    first = runs[~runs["problem"].duplicated()]
    return first.set_index(first["problem"].astype(str))


def with_plain_text(runs: pd.DataFrame) -> pd.DataFrame:
    """A copy with ordinary columns, for users."""
    return runs.astype(dict.fromkeys(TEXTS, str)).copy()


def _categories(column: pd.Series) -> pd.Categorical:
    """A column as text, with its categories in order of appearance."""
    codes, distinct = pd.factorize(column)
    if codes.min() < 0:
        raise ValueError(f"row {column.index[codes.argmin()]} of runs has no {column.name}")
    merged, names = pd.factorize(pd.Series([str(name) for name in distinct]))  # 1 and "1"
    return pd.Categorical.from_codes(merged.astype(np.int32)[codes], names)


def with_categories(runs: pd.DataFrame) -> pd.DataFrame:
    """The reverse of `with_plain_text`."""
    return runs.assign(**{column: _categories(runs[column]) for column in TEXTS})


def _either(condition: Array, if_true: str, if_false: str) -> pd.Categorical:
    return pd.Categorical.from_codes(condition.astype(np.int8), [if_false, if_true])


def _values(column: pd.Series) -> Array:
    if column.dtype.kind in "cM":
        raise ValueError(f"the values of runs must be real numbers, not {column.dtype}")
    try:
        return column.to_numpy(dtype=float, na_value=np.nan, copy=True)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"each value of runs must be one number: {error}") from error


def _maximised(table: pd.DataFrame, direction: str | None) -> Array:
    """Which runs are maximised, by the argument or by the table's own column."""
    if direction is not None:
        check_choice("direction", direction, DIRECTIONS)
    if "direction" not in table:
        return np.full(len(table), direction == "maximize")
    stated = _categories(table["direction"])
    for word in stated.categories:
        check_choice("the column 'direction'", word, DIRECTIONS)
        if direction not in (None, word):
            raise ValueError(f"direction is {direction!r}, but the table itself says {word!r}")
    maximised = np.asarray(stated == "maximize")
    higher, lower = (set(table["problem"][rows].unique()) for rows in (maximised, ~maximised))
    if both := higher & lower:
        raise ValueError(f"problem {str(both.pop())!r} is both minimised and maximised")
    return maximised


def from_values(table: pd.DataFrame, direction: str | None) -> pd.DataFrame:
    """Runs from a user's table of algorithm, problem and value."""
    if not isinstance(table, pd.DataFrame):
        raise TypeError(
            f"runs must be a pandas DataFrame, not {type(table).__name__}; "
            "Comparison.from_csv reads a file"
        )
    for column in ("algorithm", "problem", "value"):
        if column not in table:
            raise ValueError(f"runs has no column {column!r}")
    for column in ("algorithm", "problem", "value", "direction"):
        if column in table and table[column].ndim > 1:
            raise ValueError(f"runs has several columns named {column!r}")
    if table.empty:
        raise ValueError("runs has no rows")
    check_size(1, 1, len(table))
    algorithm, problem = _categories(table["algorithm"]), _categories(table["problem"])
    check_size(len(algorithm.categories), len(problem.categories), len(table))

    value, maximised = _values(table["value"]), _maximised(table, direction)
    usable = np.where(maximised, value > -np.inf, value < np.inf)
    columns = {
        "algorithm": algorithm,
        "problem": problem,
        "status": _either(usable, "ok", "failed"),
        "message": _either(usable, "", "no usable value"),
        **dict.fromkeys(NUMBERS, np.broadcast_to(np.nan, len(table))),
        "value": value,
        "violation": np.broadcast_to(0.0, len(table)),
        "direction": _either(maximised, "maximize", "minimize"),
    }
    return pd.DataFrame(columns, copy=False)


def from_records(records: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """Runs from the records of `compare`, in which everything is minimised."""
    columns = ["algorithm", "problem", "seed", "status", "message", *NUMBERS, "x"]
    columns += [name for name in OPTIONAL if any(name in record for record in records)]
    runs = pd.DataFrame(records, columns=columns)
    runs = runs.astype(dict.fromkeys(NUMBERS, float) | {"n_eval": int})
    runs["direction"] = [record.get("directions", DIRECTIONS)[0] for record in records]
    for column in ("value", "optimum"):
        runs[column] = runs[column] * signs(runs["direction"]) + 0.0  # the sum mends -0.0
    return with_categories(runs)
