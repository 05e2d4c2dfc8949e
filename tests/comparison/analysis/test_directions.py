"""What is maximised is ranked and shown as the user knows it."""

import numpy as np
import pandas as pd
import pytest
from made_up import made_up, of_records, record

from pymoo_sns import Comparison


def accuracies(**fields):
    """B reaches 0.90 to 0.94, and A 0.80 to 0.84."""
    fields |= {"directions": ["maximize"], "checkpoints": [1, 5, 10]}
    values = {
        (name, s): -(top + s / 100) for name, top in (("A", 0.8), ("B", 0.9)) for s in range(5)
    }
    return [
        record(name, seed, value=value, curve=[np.inf, -0.5, value], **fields)
        for (name, seed), value in values.items()
    ]


def test_maximising_mirrors_minimising():
    runs = made_up({"A": 0, "B": 1, "C": 0.02}).runs[["algorithm", "problem", "value"]]
    runs.loc[:2, "value"] = [np.nan, np.inf, -np.inf]
    low = Comparison(runs)
    high = Comparison(runs.assign(value=-runs["value"]), direction="maximize")
    assert high.verdict.replace(" (higher is better)", "") == low.verdict != high.verdict
    assert high.runs["status"].equals(low.runs["status"]) and high.medians.equals(-low.medians)
    for name, table in low.tables().items():
        if name == "summary":
            values = ["best", "mean", "median", "worst"]
            table = table.assign(**{column: -table[column] for column in values})
        pd.testing.assert_frame_equal(high.tables()[name], table)


def test_values_curves_and_plots_of_maximised_runs():
    result = of_records(accuracies())
    assert result.verdict.startswith("B has the best median on p (higher is better).")
    assert result.summary.loc["p", "B"][["best", "worst"]].tolist() == pytest.approx([0.94, 0.9])
    assert result.curves.loc[0].tolist() == [-np.inf, 0.5, 0.8]
    axes = result.plot_convergence().axes[0]
    assert axes.lines[0].get_ydata()[1:] == pytest.approx([0.5, 0.92])
    assert "higher is better" in axes.get_ylabel()
    assert result.plot_boxes().axes[0].dataLim.intervalx == pytest.approx([0.8, 0.94])
    best, other = (line.get_ydata() for line in result.plot_targets().axes[0].lines)
    assert best[0] == 0 and best[-1] > other[-1]


def test_errors_count_down_from_a_stated_maximum():
    result = of_records(accuracies(optimum=-1.0))
    assert result.runs["optimum"].eq(1).all() and result.ranks.index[0] == "B"
    assert result.summary.loc["p", "B"][["best", "worst"]].tolist() == pytest.approx([0.06, 0.1])
    assert "above the stated optimum" in of_records(accuracies(optimum=-0.9)).notes[0]


def test_each_problem_has_its_own_direction():
    runs = made_up({"A": 0, "B": 1}, n_problems=2).runs
    runs["direction"] = np.where(runs["problem"] == "p1", "maximize", "minimize")
    result = Comparison(runs)
    assert result.rank_sums("A")["outcome"].tolist() == ["win", "loss"]
    assert "Higher values are better on p1, else lower." in result._repr_html_()
