"""What the figures share. They use no pyplot, so they need no display and leave no state."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pymoo_sns.search.arrays import Array

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#333333", "#56b4e9", "#8c564b")
DASHES = ("-", "--", ":", "-.")
MARKERS = "os^Dv<>P"
WIDTH = 10.0  # inches, as all lengths here
SMALL = 8  # points, for labels
LEGEND_COLUMNS = 5


class Style(NamedTuple):
    colour: str
    dashes: str
    marker: str


def styles(names: Sequence[str]) -> dict[str, Style]:
    """A look for each algorithm, which is the same in every figure."""
    looks = {}
    for place, name in enumerate(names):
        lap, step = divmod(place, len(COLOURS))
        marker = MARKERS[(step + lap) % len(MARKERS)]
        looks[name] = Style(COLOURS[step], DASHES[lap % len(DASHES)], marker)
    return looks


def label(name: str) -> str:
    """A name that Matplotlib will not read as mathematics, short enough for an axis."""
    name = "".join(c if c.isprintable() else " " for c in name)
    return (name if len(name) <= 32 else f"{name[:18]}…{name[-12:]}").replace("$", r"\$")


def axis_scale(values: Array) -> str:
    finite = values[np.isfinite(values)]
    wide = len(finite) and finite.min() > 0 and finite.max() / 100 > finite.min()
    return "log" if wide else "linear"


def line_keys(looks: dict[str, Style]) -> dict[str, Line2D]:
    return {name: Line2D([], [], color=s.colour, ls=s.dashes) for name, s in looks.items()}


class Panels:
    """A figure with a panel for each problem, three in a row.

    The margins are fixed, as Matplotlib's own layout would take most of a report's time.

    Args:
        count: The number of panels.
        height: Of a panel's drawing.
        keys: The legend above the panels, by name.
        left: Room for the labels of the first column.
        between: Room for those of the others.
    """

    def __init__(
        self,
        count: int,
        height: float,
        keys: dict[str, Line2D],
        left: float = 0.9,
        between: float = 0.9,
    ) -> None:
        columns = min(3, count)
        rows = math.ceil(count / columns)
        height *= 1.8 if columns == 1 else 1
        longest = max((len(label(name)) for name in keys), default=0)
        legend_columns = LEGEND_COLUMNS if longest <= 16 else 3
        top, gap, bottom = 0.45 + 0.25 * math.ceil(len(keys) / legend_columns), 0.85, 0.55
        total = top + rows * height + (rows - 1) * gap + bottom
        right = 0.35
        width = (WIDTH - left - right - (columns - 1) * between) / columns
        self.figure = Figure(figsize=(WIDTH, total))
        self._grid = self.figure.add_gridspec(
            rows,
            columns,
            left=left / WIDTH,
            right=1 - right / WIDTH,
            top=1 - top / total,
            bottom=bottom / total,
            wspace=between / width,
            hspace=gap / height,
        )
        if keys:
            legend = self.figure.legend(
                keys.values(),
                ["-"] * len(keys),
                loc="upper center",
                ncols=legend_columns,
                frameon=False,
            )
            for text, name in zip(legend.get_texts(), keys, strict=True):
                text.set_text(label(name))  # given directly, a leading _ could hide the entry

    def add(self, title: str, projection: str | None = None) -> Axes:
        """The next panel."""
        axes = self.figure.add_subplot(self._grid[len(self.figure.axes)], projection=projection)
        axes.set_title(label(title), fontsize=10, y=1)
        axes.tick_params(which="both", labelsize=SMALL)
        axes.spines[["top", "right"]].set_visible(False)
        axes.xaxis.get_offset_text().set_fontsize(SMALL)
        axes.yaxis.get_offset_text().set_fontsize(SMALL)
        return axes

    def begins_row(self, axes: Axes) -> bool:
        return self.figure.axes.index(axes) % self._grid.ncols == 0
