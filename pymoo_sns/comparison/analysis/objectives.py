"""Runs with several objectives: each front becomes a value, its hypervolume."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pymoo_sns.comparison.analysis import fronts
from pymoo_sns.comparison.analysis.runs import DIRECTIONS, signs
from pymoo_sns.search.arrays import Array


def _points(rows: Any, n_objectives: int) -> Array:
    """A front as an array, without the points that no scale can hold."""
    points = np.array([] if rows is None else rows, dtype=float).reshape(-1, n_objectives)
    return points[np.isfinite(points).all(axis=1)]


class Objectives:
    """The measure that all runs of one problem with several objectives share.

    Args:
        records: The problem's runs, as `compare` records them: with every objective minimised.
        known: Its Pareto front, likewise, or None.
    """

    def __init__(self, records: Sequence[Mapping[str, Any]], known: Array | None) -> None:
        self.directions = list(records[0]["directions"])
        self._fronts = [self._front(record) for record in records]
        known = _points(known, len(self.directions))
        self._known = known if len(known) else None
        self._scale = fronts.Scale(*np.full((2, len(self.directions)), np.nan))
        if any(map(len, self._fronts)):
            self._scale = fronts.shared_scale(self._fronts, self._known)

    def _front(self, record: Mapping[str, Any]) -> Array:
        rows = record.get("front") if record["status"] == "ok" else None
        return _points(rows, len(self.directions))

    def _shown(self, points: Array) -> Array:
        return points * signs(self.directions) + 0.0

    @property
    def known_front(self) -> Array | None:
        """The Pareto front in the user's signs."""
        return None if self._known is None else self._shown(self._known)

    def scores(self) -> pd.DataFrame:
        """Each run's front in the user's signs, and what it scores.

        `shortfall` is 0, but for a run with no hypervolume, where it is the IGD+ to the best
        front. It puts such runs in order.
        """
        rows = []
        best = self._known
        for front in self._fronts:
            volume = fronts.hypervolume(front, self._scale) if len(front) else np.nan
            distance, shortfall = np.nan, 0.0
            if self._known is not None:
                distance = fronts.igd_plus(front, self._known, self._scale)
            if volume == 0:
                best = fronts.best_front(self._fronts) if best is None else best
                shortfall = fronts.igd_plus(front, best, self._scale)
            rows.append((volume, distance, shortfall, self._shown(front)))
        return pd.DataFrame(rows, columns=["hypervolume", "igd_plus", "shortfall", "front"])

    def box(self) -> pd.DataFrame:
        """The ideal and the reference point in the user's signs, a row for each objective."""
        return pd.DataFrame(
            {
                "direction": self.directions,
                "ideal": self._shown(self._scale.ideal),
                "reference": self._shown(self._scale.reference),
            },
            index=pd.RangeIndex(1, len(self.directions) + 1, name="objective"),
        )


def measures(
    records: Sequence[Mapping[str, Any]], known_fronts: Mapping[str, Array]
) -> dict[str, Objectives]:
    """The measure of each problem that has several objectives."""
    groups: dict[str, list[Mapping[str, Any]]] = {}
    for record in records:
        if len(record.get("directions", ())) > 1:
            groups.setdefault(record["problem"], []).append(record)
    return {name: Objectives(group, known_fronts.get(name)) for name, group in groups.items()}


def with_hypervolumes(runs: pd.DataFrame, measures: Mapping[str, Objectives]) -> pd.DataFrame:
    """The runs with their fronts' scores, and the hypervolume as the value to maximise."""
    if not measures:
        return runs
    scores = pd.concat(
        measure.scores().set_axis(runs.index[runs["problem"] == name])
        for name, measure in measures.items()
    )
    runs = runs.join(scores)
    several = runs["front"].notna()
    unusable = several & runs["hypervolume"].isna() & (runs["violation"] == 0)
    unusable &= runs["status"] == "ok"

    def replaced(column: str, where: pd.Series, text: str) -> pd.Series:
        return runs[column].astype(str).mask(where, text).astype("category")

    return runs.assign(
        value=runs["value"].mask(several, runs["hypervolume"]),
        optimum=runs["optimum"].mask(several),
        direction=replaced("direction", several, DIRECTIONS[1]),
        status=replaced("status", unusable, "failed"),
        message=replaced("message", unusable, "no point whose objectives are all finite"),
    )


def reference_points(measures: Mapping[str, Objectives]) -> pd.DataFrame:
    if not measures:
        return pd.DataFrame()
    return pd.concat({name: m.box() for name, m in measures.items()}, names=["problem"])
