"""The object that `compare` returns. It holds the runs, and makes each table of them once."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from pymoo_sns.comparison.analysis import curves, evidence, notes, objectives, tables, verdict
from pymoo_sns.comparison.analysis.runs import (
    from_records,
    from_values,
    has_fronts,
    with_categories,
    with_plain_text,
)
from pymoo_sns.comparison.analysis.scoring import with_scores
from pymoo_sns.comparison.output import diagram, export, front_plots, plots, report
from pymoo_sns.comparison.reading.files import Reading, read_results
from pymoo_sns.comparison.running.caveats import caveats
from pymoo_sns.comparison.running.run import Record, Settings
from pymoo_sns.comparison.running.store import Store
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.checks import check_choice, suggestion

MOST_DRAWN_ALGORITHMS = 20
MOST_DRAWN_PROBLEMS = 50


class Comparison:
    """Runs of several algorithms, with their statistics, plots and report.

    Tests against a `control` take the algorithm of best mean rank unless one is named. A table
    is empty where there are too few runs or problems for its test; `notes` says so. Plots show
    the 20 best algorithms, on the first 50 problems unless `problems` names others.

    Args:
        runs: Results made elsewhere: columns `algorithm`, `problem` and `value`, a row for each
            run. A missing value is a failed run. A column `direction` may give each problem's.
        direction: "maximize" if higher values are better. By default lower ones are.
    """

    def __init__(self, runs: pd.DataFrame, *, direction: str | None = None) -> None:
        self._hold(from_values(runs, direction))

    def _hold(self, runs: pd.DataFrame, n_eval: int | None = None, target: float = 0.0) -> None:
        self._runs = with_scores(runs, target)
        self._n_eval, self._target = n_eval, target
        self._curves: pd.DataFrame | None = None
        self._measures: dict[str, objectives.Objectives] = {}
        self._remarks: list[str] = []  # the notes of whoever made or read the runs
        self._rank_sums: dict[str, pd.DataFrame] = {}  # by control
        self._signed_ranks: dict[str, pd.DataFrame] = {}

    @classmethod
    def _from_records(
        cls,
        settings: Settings,
        records: list[Record],
        known_fronts: Mapping[str, Array] | None = None,
        notes: Iterable[str] = (),
    ) -> "Comparison":
        measures = objectives.measures(records, known_fronts or {})
        runs = objectives.with_hypervolumes(from_records(records), measures)
        comparison = cls.__new__(cls)
        comparison._hold(runs, settings.n_eval, settings.target)
        comparison._curves = curves.from_records(records, runs)
        comparison._measures = measures
        comparison._remarks = list(notes)
        return comparison

    @classmethod
    def load(cls, folder: str | os.PathLike[str]) -> "Comparison":
        """Open every run stored in the `out` folder of `compare`."""
        store = Store(folder)
        settings, records, unrun = store.load()
        remarks = [*notes.unfinished(unrun), *caveats(records)]
        return cls._from_records(settings, records, store.known_fronts(), remarks)

    @classmethod
    def from_csv(
        cls,
        path: str | os.PathLike[str],
        *,
        encoding: str | None = None,
        decimal: str | None = None,
        direction: str | None = None,
        value: str | None = None,
        sheet: str | Sequence[str] | None = None,
    ) -> "Comparison":
        """Read results from a CSV file or an .xlsx workbook, as researchers keep them.

        The table has a row for each run, or a column for each algorithm. What had to be assumed
        or left out, such as a row of totals, is in `notes`.

        Args:
            path: The file. Separator, letter case and a title above the header do not matter.
            encoding: Needed only for a code page other than Windows-1252.
            decimal: "." or ","; needed only where the numbers leave it open, as 1,234 does.
            direction: "maximize" if higher values are better. By default lower ones are, unless
                the file says otherwise.
            value: The heading or label of the results to compare, where there are several kinds.
            sheet: A sheet, several that hold different problems, or "*" for all of them.
        """
        reading = read_results(
            Path(path),
            encoding=encoding,
            decimal=decimal,
            direction=direction,
            value=value,
            sheet=sheet,
        )
        return cls._from_reading(reading)

    @classmethod
    def _from_reading(cls, reading: Reading) -> "Comparison":
        comparison = cls(reading.runs)
        comparison._remarks = reading.notes
        return comparison

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row for each run. With several objectives, `value` is the hypervolume of `front`."""
        return with_plain_text(self._runs)

    @property
    def curves(self) -> pd.DataFrame:
        """The best feasible value so far: a row for each row of `runs`, by evaluations."""
        if self._curves is None:
            raise ValueError("results made elsewhere have no curves, only final values")
        return self._curves

    @cached_property
    def reference_points(self) -> pd.DataFrame:
        """The box in which hypervolumes are measured, by problem and objective."""
        return objectives.reference_points(self._measures)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """Errors of the feasible runs, success rate and evaluations to target, by problem."""
        return tables.summary(self._runs)

    @cached_property
    def _samples(self) -> tables.Samples:
        return tables.samples(self._runs)

    @cached_property
    def _median_scores(self) -> pd.DataFrame:
        medians = tables.medians(self._runs)
        if medians.empty:
            raise ValueError("there is no problem on which every algorithm has a result")
        return medians

    @cached_property
    def medians(self) -> pd.DataFrame:
        """What the ranks and tests work on, by problem and algorithm, in the user's direction."""
        return tables.in_own_sign(self._median_scores, self._runs)

    @cached_property
    def ranks(self) -> pd.DataFrame:
        """Mean ranks over the problems, best first."""
        return tables.mean_ranks(self._median_scores)

    @cached_property
    def omnibus(self) -> pd.DataFrame:
        """The Friedman, aligned Friedman and Quade tests of whether any algorithms differ."""
        return tables.omnibus(self._median_scores)

    def _control(self, control: str | None) -> str:
        if control is None:
            return self.ranks.index[0]
        check_choice("control", control, list(self.ranks.index))
        return control

    def rank_sums(self, control: str | None = None) -> pd.DataFrame:
        """The control's rank-sum test against each rival on each problem."""
        control = self._control(control)
        if control not in self._rank_sums:
            self._rank_sums[control] = tables.rank_sums(self._samples, control)
        return self._rank_sums[control].copy()

    def wins(self, control: str | None = None) -> pd.DataFrame:
        """The control's rank-sum wins, ties and losses against each rival."""
        return tables.wins(self.rank_sums(control))

    def signed_ranks(self, control: str | None = None) -> pd.DataFrame:
        """Wilcoxon's signed-rank test over the problems. `r_plus` favours the control."""
        control = self._control(control)
        if control not in self._signed_ranks:
            self._signed_ranks[control] = tables.signed_ranks(self._median_scores, control)
        return self._signed_ranks[control].copy()

    def post_hoc(self, control: str | None = None) -> pd.DataFrame:
        """Each rival's Friedman rank against the control's. A positive `z` favours the control."""
        return tables.post_hoc(self._median_scores, self._control(control))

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
            "reference_points": self.reference_points,
        }

    @cached_property
    def _evidence(self) -> evidence.Evidence | None:
        test = evidence.choose_test(self._median_scores, self._samples)
        if test is None:
            return None
        if test == evidence.SIGNED_RANK:
            outcomes = evidence.signed_rank_outcomes(self.signed_ranks())
        else:
            outcomes = evidence.rank_sum_outcomes(self.rank_sums(), self.medians.index[0])
        return evidence.Evidence(test, outcomes)

    @cached_property
    def verdict(self) -> str:
        """The outcome in plain words."""
        problems, ranks = self.medians.index, self.ranks["mean_rank"]
        return verdict.verdict(self._runs, problems, ranks, self.rank_sums(), self._evidence)

    @cached_property
    def notes(self) -> list[str]:
        """What qualifies the verdict: failures, flagged values, tests that could not be made."""
        found = notes.notes(self._runs, self.summary, self.medians.index, self._n_eval)
        return [*self._remarks, *found]

    @property
    def _drawn(self) -> list[str]:
        return list(self.ranks.index[:MOST_DRAWN_ALGORITHMS])

    def _runs_on(self, problems: Sequence[str] | None, runs: pd.DataFrame) -> pd.DataFrame:
        """Those of `runs` that a plot of these problems shows."""
        known = list(runs["problem"].unique())
        if problems is None:
            problems = known[:MOST_DRAWN_PROBLEMS]
        problems = [problems] if isinstance(problems, str) else list(problems)
        if not problems:
            raise ValueError("problems is empty")
        for name in problems:
            if name not in known:
                raise ValueError(
                    f"this plot has no problem {name!r}.{suggestion(str(name), known)}"
                )
        return runs if set(problems) == set(known) else runs[runs["problem"].isin(problems)]

    def _runs_with_curves(self) -> pd.DataFrame:
        if self.curves.empty:
            raise ValueError("runs with several objectives have no curves; see plot_fronts")
        return self._runs[~has_fronts(self._runs)]

    def plot_ranks(self) -> Figure:
        """The mean ranks, with bars over those that the verdict's test cannot tell apart."""
        ranks, found = self.ranks["mean_rank"][self._drawn], self._evidence
        if found is None:
            return diagram.rank_diagram(ranks, None, None)
        separated = evidence.separated(self._drawn, found, self._median_scores, self._samples)
        return diagram.rank_diagram(ranks, found.test, separated)

    def plot_convergence(self, problems: Sequence[str] | None = None) -> Figure:
        """The median and the middle half of the runs over evaluations, for each problem."""
        runs = self._runs_on(problems, self._runs_with_curves())
        return plots.convergence(runs, self.curves, self._drawn, self._target)

    def plot_boxes(self, problems: Sequence[str] | None = None) -> Figure:
        """The final errors or values, for each problem."""
        return plots.boxes(self._runs_on(problems, self._runs), self._drawn, self._target)

    def plot_targets(self) -> Figure:
        """The share of targets reached over evaluations."""
        shares = curves.target_shares(self._runs_with_curves(), self.curves, self._target)
        return plots.targets(shares, self._drawn)

    def plot_fronts(self, problems: Sequence[str] | None = None) -> Figure:
        """Each algorithm's median front, for each problem with several objectives."""
        if not self._measures:
            raise ValueError("there are no fronts: no problem was run with several objectives")
        runs = self._runs_on(problems, self._runs[has_fronts(self._runs)])
        stated = {name: measure.known_front for name, measure in self._measures.items()}
        known = {name: front for name, front in stated.items() if front is not None}
        return front_plots.fronts(runs, self._drawn, self.reference_points, known)

    def _figures(self) -> Iterator[tuple[str, Figure]]:
        has_curves = self._curves is not None and not self._curves.empty
        yield "ranks", self.plot_ranks()
        if self._measures:
            yield "fronts", self.plot_fronts()
        if has_curves:
            yield "convergence", self.plot_convergence()
        yield "boxes", self.plot_boxes()
        if has_curves:
            yield "targets", self.plot_targets()

    def _opening(self) -> str:
        facts = report.facts(self._runs, self.summary["runs"], self._n_eval, self._target)
        if len(self.ranks) > MOST_DRAWN_ALGORITHMS:
            facts += f" Figures show the {MOST_DRAWN_ALGORITHMS} best algorithms."
        if self._runs["problem"].nunique() > MOST_DRAWN_PROBLEMS:
            facts += f" Only the first {MOST_DRAWN_PROBLEMS} problems have a panel."
        return report.opening(self.verdict, facts, self.notes)

    def to_html(
        self, path: str | os.PathLike[str] | None = None, *, control: str | None = None
    ) -> str:
        """The report as one self-contained page, also written to `path` if given."""
        control = self._control(control)
        page = report.page(self._opening(), self._figures(), self.tables(control), control)
        if path is not None:
            Path(path).parent.mkdir(parents=True, exist_ok=True)
            Path(path).write_text(page, "utf-8")
        return page

    def export(self, folder: str | os.PathLike[str], *, control: str | None = None) -> None:
        """Write each table as .csv, .md and .tex, the runs as runs.csv, and any fronts.csv."""
        export.write_all(Path(folder), self._all_tables(control), self._runs)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_runs" in state:
            self.__dict__ = state
            return
        # A pickle of version 0.1, in which all was minimised.
        runs, settings = state["runs"].assign(direction="minimize"), state["_settings"]
        budget = (settings.n_eval, settings.target) if settings else ()
        self._hold(with_categories(runs), *budget)
        self._curves, self._remarks = state["_curves"], notes.unfinished(state["_unrun"])

    def _repr_html_(self) -> str:
        return report.notebook_view(self._opening(), self.ranks)

    def __repr__(self) -> str:
        ranks = self.ranks[["mean_rank", "first_places"]].to_string(float_format="{:.2f}".format)
        return "\n".join([self.verdict, "", ranks, *(f"Note: {note}" for note in self.notes)])
