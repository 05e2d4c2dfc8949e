"""The object that `compare` returns."""

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pymoo_sns.comparison.analysis import tables, verdict
from pymoo_sns.comparison.analysis.scoring import with_errors, with_scores
from pymoo_sns.comparison.output import export, plots, report
from pymoo_sns.comparison.reading.spreadsheet import read_results
from pymoo_sns.comparison.running.run import Record, Settings
from pymoo_sns.comparison.running.store import Store
from pymoo_sns.search.checks import check_choice

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NUMBERS = ("value", "violation", "optimum", "n_eval", "n_eval_to_target", "seconds", "time_limit")


class Comparison:
    """Runs of several algorithms, with their statistics, plots and report.

    Tests against a `control` take the algorithm of best mean rank unless one is named. A table
    is empty where there are too few runs or problems for its test; `notes` says so.

    Args:
        runs: Results made elsewhere: columns `algorithm`, `problem` and `value`, a row for each
            run. Lower values are better, and a missing one is a failed run.

    Attributes:
        runs: A row for each run.
    """

    def __init__(self, runs: pd.DataFrame) -> None:
        for column in ("algorithm", "problem", "value"):
            if column not in runs:
                raise ValueError(f"runs has no column {column!r}")
        if runs.empty:
            raise ValueError("runs has no rows")
        value = runs["value"].to_numpy(dtype=float)
        frame = runs[["algorithm", "problem"]].astype(str).reset_index(drop=True)
        frame = frame.assign(
            status=np.where(value < np.inf, "ok", "failed"),
            message=np.where(value < np.inf, "", "no usable value"),
        )
        self._fill(
            frame.assign(**dict.fromkeys(NUMBERS, np.nan) | {"value": value, "violation": 0})
        )

    def _fill(self, frame: pd.DataFrame, settings: Settings | None = None) -> None:
        self._settings = settings
        self._unrun: list[str] = []
        self._curves: pd.DataFrame | None = None
        frame = with_errors(frame.astype(dict.fromkeys(NUMBERS, float)))
        self.runs = with_scores(frame, settings.target if settings else 0.0)

    @classmethod
    def _from_records(cls, settings: Settings, records: list[Record]) -> "Comparison":
        comparison = cls.__new__(cls)
        columns = ["algorithm", "problem", "seed", "status", "message", *NUMBERS, "x"]
        comparison._fill(pd.DataFrame(records, columns=columns), settings)
        comparison.runs = comparison.runs.astype({"n_eval": int})
        curves = [record["curve"] for record in records]
        comparison._curves = pd.DataFrame(curves, columns=records[0]["checkpoints"])
        return comparison

    @classmethod
    def load(cls, folder: str | os.PathLike[str]) -> "Comparison":
        """Open every run stored in the `out` folder of `compare`."""
        settings, records, unrun = Store(folder).load()
        comparison = cls._from_records(settings, records)
        comparison._unrun = unrun
        return comparison

    @classmethod
    def from_csv(
        cls,
        path: str | os.PathLike[str],
        *,
        encoding: str | None = None,
        decimal: str | None = None,
    ) -> "Comparison":
        """Read columns algorithm, problem and value, as a spreadsheet saves them.

        Args:
            path: The file. Separator, letter case and a title above the header do not matter.
            encoding: Needed only for a code page other than Windows-1252.
            decimal: "." or ","; needed only where the numbers leave it open, as 1,234 does.
        """
        return cls(read_results(Path(path), encoding, decimal))

    @property
    def curves(self) -> pd.DataFrame:
        """The best feasible value so far: a row for each row of `runs`, by evaluations."""
        if self._curves is None:
            raise ValueError("results made elsewhere have no curves, only final values")
        return self._curves

    @cached_property
    def summary(self) -> pd.DataFrame:
        """Errors of the feasible runs, success rate and evaluations to target, by problem."""
        return tables.summary(self.runs)

    @cached_property
    def medians(self) -> pd.DataFrame:
        """The median score by problem and algorithm: what the ranks and tests work on."""
        medians = tables.medians(self.runs)
        if medians.empty:
            raise ValueError("there is no problem on which every algorithm has a result")
        return medians

    @cached_property
    def ranks(self) -> pd.DataFrame:
        """Mean ranks over the problems, best first."""
        return tables.mean_ranks(self.medians)

    @cached_property
    def omnibus(self) -> pd.DataFrame:
        """The Friedman, aligned Friedman and Quade tests of whether any algorithms differ."""
        return tables.omnibus(self.medians)

    def _control(self, control: str | None) -> str:
        if control is None:
            return self.ranks.index[0]
        check_choice("control", control, list(self.ranks.index))
        return control

    def rank_sums(self, control: str | None = None) -> pd.DataFrame:
        """The control's rank-sum test against each rival on each problem."""
        return tables.rank_sums(self.runs, self._control(control))

    def wins(self, control: str | None = None) -> pd.DataFrame:
        """The control's rank-sum wins, ties and losses against each rival."""
        return tables.wins(self.rank_sums(control))

    def signed_ranks(self, control: str | None = None) -> pd.DataFrame:
        """Wilcoxon's signed-rank test over the problems. `r_plus` favours the control."""
        return tables.signed_ranks(self.medians, self._control(control))

    def post_hoc(self, control: str | None = None) -> pd.DataFrame:
        """Each rival's Friedman rank against the control's. A positive `z` favours the control."""
        return tables.post_hoc(self.medians, self._control(control))

    def tables(self, control: str | None = None) -> dict[str, pd.DataFrame]:
        """Every table that has rows, by name."""
        return {name: table for name, table in self._all_tables(control).items() if len(table)}

    def _all_tables(self, control: str | None) -> dict[str, pd.DataFrame]:
        return {
            "ranks": self.ranks,
            "wins": self.wins(control),
            "signed_ranks": self.signed_ranks(control),
            "omnibus": self.omnibus,
            "post_hoc": self.post_hoc(control),
            "summary": self.summary,
            "rank_sums": self.rank_sums(control),
        }

    @cached_property
    def verdict(self) -> str:
        """The outcome in plain words."""
        return verdict.verdict(self)

    @cached_property
    def notes(self) -> list[str]:
        """What qualifies the verdict: failures, flagged values, tests that could not be made."""
        return verdict.notes(self)

    def plot_ranks(self) -> "Figure":
        """The critical-difference diagram."""
        return plots.ranks(self)

    def plot_convergence(self) -> "Figure":
        """The median and the middle half of the runs over evaluations, for each problem."""
        return plots.convergence(self)

    def plot_boxes(self) -> "Figure":
        """The final errors, for each problem."""
        return plots.boxes(self)

    def plot_targets(self) -> "Figure":
        """The share of targets reached over evaluations."""
        return plots.targets(self)

    def to_html(
        self, path: str | os.PathLike[str] | None = None, *, control: str | None = None
    ) -> str:
        """The report as one self-contained page, also written to `path` if given."""
        page = report.page(self, self._control(control))
        if path is not None:
            Path(path).parent.mkdir(parents=True, exist_ok=True)
            Path(path).write_text(page, "utf-8")
        return page

    def export(self, folder: str | os.PathLike[str], *, control: str | None = None) -> None:
        """Write each table as .csv, .md and .tex, and the runs as runs.csv."""
        export.write_all(Path(folder), self._all_tables(control), self.runs)

    def _repr_html_(self) -> str:
        return report.notebook_view(self)

    def __repr__(self) -> str:
        ranks = self.ranks[["mean_rank", "first_places"]].to_string(float_format="{:.2f}".format)
        return "\n".join([self.verdict, "", ranks, *(f"Note: {note}" for note in self.notes)])
