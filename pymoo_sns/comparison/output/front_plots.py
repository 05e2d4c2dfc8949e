"""Each algorithm's median front, on the problems that have several objectives."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pymoo_sns.comparison.output.canvas import SMALL, Panels, Style, styles
from pymoo_sns.search.arrays import Array

KNOWN = Style("#b8b8b8", "-", ".")
MOST_POINTS = 300  # of one front in a panel

Layers = list[tuple[Array, Style]]


def median_fronts(runs: pd.DataFrame) -> dict[str, Array]:
    """The front of each algorithm's median run on one problem; of two, the worse."""
    ordered = runs.sort_values("score", kind="stable").groupby("algorithm", observed=True)
    return {name: own["front"].iloc[len(own) // 2] for name, own in ordered}


def _thinned(front: Array) -> Array:
    places = np.linspace(0, len(front) - 1, min(len(front), MOST_POINTS)).round().astype(int)
    return front[front[:, 0].argsort()[places]]


def _draw_points(axes: Axes, layers: Layers, titles: list[str]) -> None:
    """Two or three objectives, each on its own axis."""
    for front, style in layers:
        axes.plot(*front.T, style.marker, color=style.colour, markersize=4, alpha=0.75, mew=0)
    for letter, title in zip("xyz", titles, strict=False):
        axes.locator_params(axis=letter, nbins=4)  # type: ignore[arg-type]
        getattr(axes, f"set_{letter}label")(title, fontsize=SMALL)


def _draw_lines(axes: Axes, layers: Layers, box: pd.DataFrame, titles: list[str]) -> None:
    """Parallel coordinates: a line for each point."""
    ideal, reference = box["ideal"].to_numpy(), box["reference"].to_numpy()
    for front, style in layers:
        heights = (front - ideal) / (reference - ideal)
        lines = [np.column_stack([np.arange(len(box)), row]) for row in heights]
        axes.add_collection(LineCollection(lines, colors=style.colour, linewidths=0.6, alpha=0.5))
    axes.autoscale()
    axes.set_xticks(range(len(box)), [title.replace(" ", "\n") for title in titles])
    axes.set_ylabel("0 is the ideal, 1 the reference", fontsize=SMALL)
    axes.grid(axis="x")


def fronts(
    runs: pd.DataFrame,
    names: Sequence[str],
    reference_points: pd.DataFrame,
    known_fronts: Mapping[str, Array],
) -> Figure:
    looks, problems = styles(names), runs.groupby("problem", sort=False, observed=True)
    legend = looks | ({"known front": KNOWN} if known_fronts else {})
    keys = {
        name: Line2D([], [], color=style.colour, marker=style.marker, linestyle="")
        for name, style in legend.items()
    }
    panels = Panels(problems.ngroups, 2.5, keys)
    for problem, group in problems:
        box, medians = reference_points.xs(problem), median_fronts(group)
        layers = [(known_fronts[problem], KNOWN)] if problem in known_fronts else []
        # The best algorithm comes last, on top.
        layers += [(medians[name], looks[name]) for name in names[::-1] if name in medians]
        layers = [(_thinned(front), style) for front, style in layers if len(front)]
        titles = [f"f{number} ({word[:3]})" for number, word in box["direction"].items()]
        if len(box) == 2:
            _draw_points(panels.add(problem), layers, titles)
        elif len(box) == 3:
            axes = panels.add(problem, projection="3d")
            axes.view_init(elev=25, azim=45)  # type: ignore[attr-defined]
            _draw_points(axes, layers, titles)
        else:
            _draw_lines(panels.add(problem), layers, box, titles)
    return panels.figure
