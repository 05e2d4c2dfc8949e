"""Figures of the runs' values. Each draws the algorithms in `names`, on all problems in `runs`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from pymoo_sns.comparison.analysis.curves import errors, has_optimum
from pymoo_sns.comparison.analysis.runs import has_fronts, signs
from pymoo_sns.comparison.output.canvas import SMALL, Panels, axis_scale, label, line_keys, styles
from pymoo_sns.search.arrays import Array

LARGEST = 1e150  # the axes' own arithmetic overflows on values near the largest float


def _shown(runs: pd.DataFrame, values: Array, target: float) -> tuple[Array, str]:
    """One problem's values as its panel shows them, and what they then are."""
    if has_optimum(runs):
        values, quantity = errors(runs, values, target), "error"
    elif has_fronts(runs).any():
        quantity = "hypervolume"
    elif runs["direction"].iloc[0] == "maximize":
        quantity = "value (higher is better)"
    else:
        quantity = "value"
    return np.where(np.isfinite(values), np.clip(values, -LARGEST, LARGEST), np.nan), quantity


def _set_scale(axes: Axes, which: str, values: Array, runs: pd.DataFrame) -> None:
    """A linear or a log axis, with few ticks: they are what takes time to draw."""
    scale = "linear" if has_fronts(runs).any() else axis_scale(values)
    axis = axes.xaxis if which == "x" else axes.yaxis
    axes.set(**{f"{which}scale": scale})
    axis.set_major_locator(LogLocator(numticks=5) if scale == "log" else MaxNLocator(4))
    axis.set_minor_locator(NullLocator())


def convergence(
    runs: pd.DataFrame, curves: pd.DataFrame, names: Sequence[str], target: float
) -> Figure:
    looks, problems = styles(names), runs.groupby("problem", sort=False, observed=True)
    panels = Panels(problems.ngroups, 1.8, line_keys(looks))
    for problem, group in problems:
        axes, own_curves = panels.add(problem), curves.loc[group.index]
        sign = signs(group["direction"])[0]
        drawn = [np.empty(0)]
        for name, style in looks.items():
            own = own_curves[group["algorithm"] == name].to_numpy()
            if not len(own):
                continue
            # Order statistics, since a run with no feasible point yet stands at infinity.
            best_first = sign * np.sort(sign * own, axis=0)
            quarter = (len(own) - 1) // 4
            band, quantity = _shown(
                group, best_first[[quarter, len(own) // 2, -1 - quarter]], target
            )
            counts = curves.columns.to_numpy()
            axes.plot(counts, band[1], color=style.colour, linestyle=style.dashes, linewidth=1.3)
            axes.fill_between(counts, band[0], band[2], color=style.colour, alpha=0.13, linewidth=0)
            axes.set_ylabel(quantity, fontsize=SMALL)
            drawn.append(band.ravel())
        _set_scale(axes, "y", np.concatenate(drawn), group)
        axes.locator_params(axis="x", nbins=4)
        axes.set_xlabel("evaluations", fontsize=SMALL)
    return panels.figure


def _draw_boxes(axes: Axes, quartiles: dict[int, Array], colours: list[str]) -> None:
    """A box in each row of `quartiles`, from its five numbers."""
    rows, colours = np.array(list(quartiles)), [colours[row] for row in quartiles]
    low, first, middle, third, high = np.array(list(quartiles.values())).T
    x = np.stack([first, third, third, first], axis=1)
    y = rows[:, None] + np.array([-0.3, -0.3, 0.3, 0.3])
    corners = list(np.stack([x, y], axis=2))
    axes.add_collection(PolyCollection(corners, facecolors=colours, alpha=0.45, linewidths=0))
    axes.hlines(rows, low, high, colours, linewidth=1)
    axes.vlines(middle, rows - 0.3, rows + 0.3, colours, linewidth=2)


def boxes(runs: pd.DataFrame, names: Sequence[str], target: float) -> Figure:
    colours = [style.colour for style in styles(names).values()]
    labels = [label(name) for name in names]
    problems = runs.groupby("problem", sort=False, observed=True)
    room = 0.4 + 0.075 * max(map(len, labels))
    panels = Panels(problems.ngroups, 0.3 + 0.18 * len(names), {}, left=room, between=0.5)
    for problem, places in problems.indices.items():
        axes, group = panels.add(problem), runs.iloc[places]
        feasible = group["value"].where(group["error"].notna()).to_numpy()
        values, quantity = _shown(group, feasible, target)
        row_of = pd.Index(names).get_indexer(group["algorithm"])
        quartiles = {}
        for row in range(len(names)):
            own = values[(row_of == row) & ~np.isnan(values)]
            if len(own):
                quartiles[row] = np.quantile(own, np.linspace(0, 1, 5))
        if quartiles:
            _draw_boxes(axes, quartiles, colours)
        _set_scale(axes, "x", np.array(list(quartiles.values())), group)
        axes.set_xlabel(f"final {quantity}", fontsize=SMALL)
        axes.set_ylim(len(names) - 0.5, -0.5)
        axes.set_yticks([])
        if panels.begins_row(axes):
            axes.set_yticks(range(len(names)), labels)
    return panels.figure


def targets(shares: pd.DataFrame, names: Sequence[str]) -> Figure:
    looks = styles(names)
    panels = Panels(1, 2.0, line_keys(looks))
    axes = panels.add("")
    axes.set(xlabel="evaluations", ylabel="share of targets reached", ylim=(0, 1.01))
    for name, style in looks.items():
        axes.plot(shares.columns, shares.loc[name], color=style.colour, linestyle=style.dashes)
    axes.grid(alpha=0.25)
    return panels.figure
