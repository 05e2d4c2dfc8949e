"""The text of a cell, whatever kind of file it came from."""

import re
import unicodedata
from functools import lru_cache

from pymoo_sns.comparison.analysis.wording import FORMULA_STARTS

Row = tuple[int, list[str]]  # with its line number
HEAD = 200  # the rows from which a table's layout is judged
MOST_COLUMNS = 16_384  # as in Excel


class Exact(str):
    """A cell that a workbook stores as a number, so that its decimal mark is beyond doubt."""


@lru_cache(maxsize=2**14)
def clean(cell: str) -> str:
    """The cell without stray spaces and marks, and without the apostrophe that guards a name."""
    if cell.isascii() and cell.replace(".", "").isalnum():
        return cell
    cell = re.sub(
        r"\x1b\[[\d;]*m|^\s*(?::?-{3,}:?|:-+:?|-+:)\s*$", "", cell
    )  # a terminal's colours; a rule
    text = " ".join(unicodedata.normalize("NFC", cell).strip("\ufeff\u200b").split())
    guarded = text.startswith("'") and text.lstrip("' ").startswith(FORMULA_STARTS)
    return text[1:] if guarded else text


def folded(text: str) -> str:
    """The form in which "de" and "DE" are one name."""
    return unicodedata.normalize("NFKC", text).casefold()


def width(cells: list[str]) -> int:
    """The number of cells up to the last that is filled."""
    return max((place + 1 for place, cell in enumerate(cells) if cell), default=0)
