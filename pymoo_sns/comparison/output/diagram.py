"""The rank diagram: mean ranks on an axis, with bars over those that a test cannot tell apart."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pymoo_sns.comparison.output.canvas import WIDTH, label, styles
from pymoo_sns.search.arrays import Array

LEVEL = 0.4  # the distance between bars, in lines of text


def cliques(ranks: Array, separated: Array) -> list[tuple[int, int]]:
    """The first and last place of each longest stretch of sorted ranks with no separated pair.

    Equal ranks stand on one spot, so a stretch takes all of them or none.
    """
    starts = np.unique(ranks.searchsorted(ranks))
    stops = np.unique(ranks.searchsorted(ranks, side="right"))
    found: list[tuple[int, int]] = []
    for start in starts:
        stop = max((s for s in stops if not separated[start:s, start:s].any()), default=0)
        if stop - 1 > start and (not found or stop - 1 > found[-1][1]):
            found.append((int(start), int(stop) - 1))
    return found


def _draw_names(axes: Axes, ranks: pd.Series, top: float) -> None:
    """A line from each rank to its name: the better half to the left, the rest to the right."""
    half = math.ceil(len(ranks) / 2)
    for place, (name, style) in enumerate(styles(ranks.index).items()):
        left, rank = place < half, ranks[name]
        y = top + (place if left else len(ranks) - 1 - place)
        edge = axes.get_xlim()[0 if left else 1]
        axes.plot([rank, rank, edge], [0, y, y], color=style.colour, linewidth=1.3)
        text = f" {label(name)} ({rank:.2f}) "
        axes.text(edge, y, text, ha="right" if left else "left", va="center")


def rank_diagram(ranks: pd.Series, test: str | None, separated: pd.DataFrame | None) -> Figure:
    """Draw mean ranks, best first, and which of them `test` has not `separated`."""
    spots = ranks.to_numpy()
    bars, links = [], []
    title = "mean rank (1 is best); too few results for a test"
    if separated is not None:
        bars = cliques(spots, separated.to_numpy())
        # A bar would also cover the rivals in between, which the leader does beat.
        covered = bars[0][1] if bars and bars[0][0] == 0 else 0
        links = [i for i in range(covered + 1, len(spots)) if not separated.iloc[0, i]]
        title = f"mean rank (1 is best); the {test} test cannot tell joined ones apart"

    names_top = LEVEL * (len(bars) + bool(links)) + 1
    depth = names_top + math.ceil(len(ranks) / 2) - 0.4
    last = max(len(ranks), math.ceil(spots[-1]))
    figure = Figure(figsize=(WIDTH, 0.9 + 0.3 * depth), layout="constrained")
    axes = figure.add_subplot(xlim=(0.7, last + 0.3), ylim=(depth, 0), yticks=[])
    axes.set_xticks(range(1, last + 1, math.ceil(last / 20)))
    axes.xaxis.tick_top()
    axes.spines[["left", "right", "bottom"]].set_visible(False)
    axes.set_title(title, fontsize=10)
    _draw_names(axes, ranks, names_top)
    for level, ends in enumerate(bars, start=1):
        x = spots[list(ends)]
        axes.plot(x, [LEVEL * level] * 2, color="black", linewidth=3.5, marker="s", markersize=3)
    if links:
        x = spots[[0, *links]]
        axes.plot(x, [LEVEL * (len(bars) + 1)] * len(x), "o:", color="grey", markersize=5)
    return figure
