"""The figures of a comparison. They use no pyplot, so they need no display and leave no state."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pymoo_sns.comparison.analysis.statistics import critical_difference
from pymoo_sns.comparison.analysis.tables import ALPHA, FEWEST_PROBLEMS
from pymoo_sns.search.arrays import Array

if TYPE_CHECKING:
    from pymoo_sns.comparison.result import Comparison

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#333333", "#56b4e9", "#8c564b")
DASHES = ("-", "--", ":", "-.")
WIDTH = 10.0
N_TARGETS = 51


def _text(name: str) -> str:
    """A name that Matplotlib will not read as mathematics, short enough for an axis."""
    name = "".join(c if c.isprintable() else " " for c in name)
    return (name if len(name) <= 32 else f"{name[:18]}…{name[-12:]}").replace("$", r"\$")


def _styles(comparison: "Comparison") -> dict[str, dict[str, Any]]:
    return {
        name: {"color": COLOURS[i % len(COLOURS)], "linestyle": DASHES[i // len(COLOURS) % 4]}
        for i, name in enumerate(comparison.ranks.index)
    }


def _legend(figure: Figure, styles: dict[str, dict[str, Any]], place: str, columns: int) -> None:
    handles = [Line2D([], [], **style) for style in styles.values()]
    legend = figure.legend(handles, ["-"] * len(styles), loc=place, ncols=columns, frameon=False)  # type: ignore[call-overload]
    for label, name in zip(legend.get_texts(), styles, strict=True):
        label.set_text(_text(name))  # given directly, a leading underscore could hide the entry


def _panels(comparison: "Comparison", height: float) -> Iterator[tuple[Axes, pd.DataFrame]]:
    groups = list(comparison.runs.groupby("problem", sort=False))
    columns = min(3, len(groups))
    rows, height = math.ceil(len(groups) / columns), height * (1.5 if columns == 1 else 1)
    figure = Figure(figsize=(WIDTH, rows * height + 0.6), layout="constrained")
    for index, (problem, runs) in enumerate(groups):
        axes = figure.add_subplot(rows, columns, index + 1)
        axes.set_title(_text(str(problem)), fontsize=10)
        axes.tick_params(labelsize=8)
        axes.spines[["top", "right"]].set_visible(False)
        yield axes, runs


def _shown(comparison: "Comparison", runs: pd.DataFrame, values: Array) -> Array:
    """Errors, floored at the target for a log axis; plain values where no optimum holds."""
    optimum, settings = runs["optimum"].iloc[0], comparison._settings
    if not _has_optimum(runs) or settings is None:
        return values
    return np.maximum(values - optimum, settings.target or 1e-16)


def _has_optimum(runs: pd.DataFrame) -> bool:
    return bool(runs["optimum"].notna().all() and not runs["below_optimum"].any())


def _scale(values: Array) -> str:
    finite = values[np.isfinite(values)]
    return (
        "log" if len(finite) and finite.min() > 0 and finite.max() / 30 > finite.min() else "linear"
    )


def convergence(comparison: "Comparison") -> Figure:
    styles, counts = _styles(comparison), comparison.curves.columns.to_numpy()
    for axes, runs in _panels(comparison, 2.5):
        curves = _shown(comparison, runs, comparison.curves.loc[runs.index].to_numpy())
        for name, style in styles.items():
            if len(own := np.sort(curves[(runs["algorithm"] == name).to_numpy()], axis=0)):
                # Order statistics, since a run with no feasible point yet stands at infinity.
                places = [(len(own) - 1) // 4, len(own) // 2, -1 - (len(own) - 1) // 4]
                low, middle, high = np.where(np.isfinite(own), own, np.nan)[places]
                axes.plot(counts, middle, linewidth=1.3, **style)
                axes.fill_between(counts, low, high, color=style["color"], alpha=0.13, linewidth=0)
        axes.set_yscale(_scale(curves))
        axes.locator_params(axis="x", nbins=4)
        axes.set_xlabel("evaluations", fontsize=8)
        axes.set_ylabel("error" if _has_optimum(runs) else "value", fontsize=8)
    figure: Any = axes.figure
    _legend(figure, styles, "outside upper center", min(6, len(styles)))
    return figure


def boxes(comparison: "Comparison") -> Figure:
    styles = _styles(comparison)
    for axes, runs in _panels(comparison, 1.0 + 0.2 * len(styles)):
        values = _shown(comparison, runs, runs["value"].where(runs["error"].notna()).to_numpy())
        for row, (name, style) in enumerate(styles.items()):
            own = values[(runs["algorithm"] == name).to_numpy() & np.isfinite(values)]
            if len(own):
                low, first, middle, third, high = np.quantile(own, np.linspace(0, 1, 5))
                axes.plot([low, high], [row, row], color=style["color"], linewidth=1)
                axes.barh(row, third - first, 0.6, first, color=style["color"], alpha=0.45)
                axes.plot([middle] * 2, [row - 0.3, row + 0.3], color=style["color"], linewidth=2)
        axes.use_sticky_edges = False
        axes.set_xscale(_scale(values))
        axes.set_yticks(range(len(styles)), map(_text, styles))
        axes.set_ylim(len(styles) - 0.5, -0.5)
        axes.set_xlabel("final error" if _has_optimum(runs) else "final value", fontsize=8)
        if axes.get_xscale() == "linear":
            axes.locator_params(axis="x", nbins=4)
    figure: Any = axes.figure
    return figure


def target_shares(comparison: "Comparison") -> pd.DataFrame:
    """The share of targets that each algorithm has reached, by evaluations.

    A problem's targets are evenly spaced on a log scale, from the median first value down to the
    success target; with no optimum, down to 1e-8 of the way from the best value found.
    """
    curves, runs, shares = comparison.curves, comparison.runs, []
    for _, group in runs.groupby("problem", sort=False):
        values = curves.loc[group.index].to_numpy()
        finite = np.isfinite(values)
        reached = np.zeros(values.shape)
        if finite.any():
            first = values[np.arange(len(values)), finite.argmax(axis=1)][finite.any(axis=1)]
            known = _has_optimum(group)
            gaps = _shown(comparison, group, values) if known else values - values[finite].min()
            top = np.median(first) - (group["optimum"].iloc[0] if known else values[finite].min())
            bottom = _shown(comparison, group, np.array(-np.inf)) if known else 1e-8 * top or 1e-300
            levels = np.geomspace(bottom, max(top, bottom), N_TARGETS)
            reached = 1 - levels.searchsorted(gaps) / N_TARGETS
        shares.append(pd.DataFrame(reached, group.index, curves.columns))
    return pd.concat(shares).groupby(runs["algorithm"]).mean()


def targets(comparison: "Comparison") -> Figure:
    styles, shares = _styles(comparison), target_shares(comparison)
    figure = Figure(figsize=(WIDTH, 4.2), layout="constrained")
    axes = figure.add_subplot(
        xlabel="evaluations", ylabel="share of targets reached", ylim=(0, 1.01)
    )
    for name, style in styles.items():
        axes.plot(shares.columns, shares.loc[name], **style)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    _legend(figure, styles, "outside right upper", 1)
    return figure


def cliques(ranks: Array, gap: float) -> list[tuple[int, int]]:
    """The longest stretches of sorted ranks that lie within `gap` of each other."""
    ends = ranks.searchsorted(ranks + gap) - 1
    return [(i, int(e)) for i, e in enumerate(ends) if e > i and (i == 0 or e > ends[i - 1])]


def ranks(comparison: "Comparison") -> Figure:
    mean, styles = comparison.ranks["mean_rank"], _styles(comparison)
    k, n = len(mean), len(comparison.medians)
    gap = critical_difference(n, k, ALPHA) if n >= FEWEST_PROBLEMS and k > 1 else 0.0
    groups, half = cliques(mean.to_numpy(), gap), math.ceil(k / 2)
    depth = 0.4 * len(groups) + half + 0.6
    figure = Figure(figsize=(WIDTH, 0.9 + 0.3 * depth), layout="constrained")
    axes = figure.add_subplot(
        xlim=(0.7, k + 0.3), ylim=(depth, 0), yticks=[], xticks=range(1, k + 1)
    )
    axes.xaxis.tick_top()
    axes.spines[["left", "right", "bottom"]].set_visible(False)
    title = "mean rank (1 is best)" + (f"; critical difference {gap:.2f}" if gap else "")
    axes.set_title(title, fontsize=10)
    for i, (name, rank) in enumerate(mean.items()):
        left = i < half
        y, edge = 0.4 * len(groups) + 1 + (i if left else k - 1 - i), 0.7 if left else k + 0.3
        axes.plot([rank, rank, edge], [0, y, y], color=styles[name]["color"], linewidth=1.3)
        label = f" {_text(name)} ({rank:.2f}) "
        axes.text(edge, y, label, ha="right" if left else "left", va="center")
    for level, (first, last) in enumerate(groups):
        ends = mean.iloc[[first, last]].to_numpy() + np.array([-0.03, 0.03])
        axes.plot(ends, [0.4 * (level + 1)] * 2, color="black", linewidth=3.5)
    return figure
