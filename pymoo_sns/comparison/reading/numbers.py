"""Numbers as people write them. One decimal mark must hold for a whole table."""

import math
import re
from array import array

import numpy as np

from pymoo_sns.comparison.reading.cells import Exact, clean, folded
from pymoo_sns.search.arrays import Array

NO_VALUE = {"", "-", "--", "\u2013", "\u2014", "nan", "na", "n/a", "null", "none", "fail", "failed"}
NO_VALUE |= {"#n/a", "#num!", "#div/0!", "#value!"}
GROUPING = {".": "[ '\u2019,]", ",": "[ '\u2019.]"}
NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:inf(?:inity)?|(?=[{mark}]?\d)(?:\d*|[1-9]\d{{0,2}}(?:{group}\d{{3}})+)"
        rf"(?:[{mark}]\d*)?(?:e[+-]?\d+)?)"
    )
    for mark, group in GROUPING.items()
}
OTHER = {".": ",", ",": "."}
WITH_COMMA = re.compile(r"-?\d+(?:,\d+)?(?:[eE][+-]?\d+)?")
WITH_EITHER = re.compile(r"-?(?:\d+(?:[eE][+-]?\d+)?|[1-9]\d{0,2}([.,])\d{3})")
POWER = re.compile(r"(?<=\d) ?[x*\u00d7\u00b7] ?10(?:\^|(?=[-+]))|(?<=\d)d(?=[-+]\d)")
# What follows a mean in a paper's table: its spread, a rank in brackets, a sign of significance.
ANNOTATION = re.compile(
    r"(?<=[\d%])(?: ?(?:±|\+/?-) ?(?:[\d.,]+(?:e[+-]?\d+)?%?|nan))?"
    r"(?: ?[(\[][^()\[\]]*[)\]]){0,2}(?: ?[-+=~*≈†‡↑↓]){0,3}$"
)
SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
LONGEST = 400  # characters; the largest float has 309 digits


def _plain(text: str) -> str:
    text = SUPERSCRIPT.sub(r"^\g<0>", clean(text))  # folding would make 10² into 102
    text = folded(text).replace("\u2212", "-").replace("\u221e", "inf")
    return POWER.sub("e", re.sub("\u2013(?=\\d)", "-", text))


def _parsed(text: str, decimal: str) -> float | None:
    if text in NO_VALUE:
        return math.nan
    digits = text.removesuffix("%").rstrip()
    if not NUMBER[decimal].fullmatch(digits):
        return None
    value = float(re.sub(GROUPING[decimal], "", digits).replace(decimal, "."))
    return value / 100 if text.endswith("%") else value


def number(text: str, decimal: str) -> float | None:
    """The number that `text` is or begins with, NaN if it says there is none, or else None."""
    if len(text) > LONGEST:
        return None
    return _parsed(ANNOTATION.sub("", _plain(text), count=1), decimal)


def is_number(text: str) -> bool:
    """Whether a filled cell can be read as a result."""
    return bool(text) and any(number(text, mark) is not None for mark in ".,")


class Numbers:
    """A table's values, read with each decimal mark until one of them fails.

    Args:
        marks: The decimal marks that the table may have.
        trust_stop: Whether 1.234 is a fraction even if no other number settles the mark.

    Attributes:
        annotated: The first cell that held more than its number, or nothing.
    """

    def __init__(self, marks: str, trust_stop: bool) -> None:
        self._readings = {mark: array("d") for mark in marks}
        self._stops = self._readings["."] if marks == "." else None  # once "." is certain
        self._trust_stop = trust_stop
        self._settled = ""  # where one mark was ruled out
        self._doubt = ""  # the first cell that the two marks read differently
        self._minus = ""  # the first cell such as "3-", which is a sign only beside other signs
        self.annotated = ""

    def add(self, text: str, line: int) -> None:
        """Read a cell. Bare numbers take short cuts, which are ten times as fast."""
        if self._stops is not None and "_" not in text:
            try:
                self._stops.append(float(text))
                return
            except ValueError:
                pass
        if isinstance(text, Exact):
            for values in self._readings.values():
                values.append(float(text))
        elif self._is_bare(text):
            for mark, values in self._readings.items():
                values.append(float(text.replace(OTHER[mark], "").replace(mark, ".")))
        else:
            self._add_written(text, line)

    def _is_bare(self, text: str) -> bool:
        """Whether a cell is a number with each mark that is left, and says nothing new of them."""
        if len(self._readings) == 1:
            return "," in self._readings and bool(WITH_COMMA.fullmatch(text))
        match = WITH_EITHER.fullmatch(text)
        harmless = match and (not match[1] or self._doubt or (match[1] == "." and self._trust_stop))
        return bool(harmless)

    def _add_written(self, text: str, line: int) -> None:
        found = {mark: number(text, mark) for mark in self._readings}
        read = {mark: value for mark, value in found.items() if value is not None}
        if not read:
            raise ValueError(f"line {line}: {self._complaint(clean(text))}")
        if len(read) < len(found):
            self._readings = {mark: self._readings[mark] for mark in read}
            self._stops = self._readings.get(".")
            self._settled = f", which line {line} uses"
        for mark, value in read.items():
            self._readings[mark].append(value)
        differ = len({str(value) for value in read.values()}) > 1
        if differ and not self._doubt and not (self._trust_stop and "," not in text):
            self._doubt = f"line {line}: {clean(text)!r} could be {read['.']:g} or {read[',']:g}"
        if not self.annotated:
            self._look_for_annotation(text, line, next(iter(read)))

    def _look_for_annotation(self, text: str, line: int, mark: str) -> None:
        plain = _plain(text)
        if _parsed(plain, mark) is not None:
            return
        if plain.endswith("-") and _parsed(plain[:-1], mark) is not None:
            self._minus = self._minus or f"line {line}: {clean(text)!r}"
        else:
            self.annotated = clean(text)

    def _complaint(self, text: str) -> str:
        if text.startswith("="):
            return f"the formula {text[:40]!r} has no stored result; save the sheet in Excel first"
        if is_number(text):
            (mark,) = self._readings
            return f"{text!r} is not a number with the decimal mark {mark!r}{self._settled}"
        return f"{text[:40]!r} is not a number"

    def values(self) -> Array:
        """The values so far."""
        if len(self._readings) > 1 and self._doubt:
            raise ValueError(f"{self._doubt}; give the decimal mark (--decimal . or --decimal ,)")
        if self._minus and not self.annotated:
            raise ValueError(f"{self._minus} could be negative or marked as worse; move its sign")
        return np.array(next(iter(self._readings.values())))
