"""The results that the Guide remembers."""

from dataclasses import dataclass

import numpy as np

from pymoo_sns.search.adaptive.parts.front.survival import objectives, survivors, tiers
from pymoo_sns.search.adaptive.shared.modelling.axes import Axes
from pymoo_sns.search.adaptive.shared.modelling.history import History
from pymoo_sns.search.adaptive.shared.part import Evaluated
from pymoo_sns.search.arrays import TINY, Array
from pymoo_sns.search.ranking import UNUSABLE

USUAL_LOSS = 2.5  # medians; models see larger losses on a logarithmic scale
WORST_LOSS = 1e4  # in usual losses; a penalty of 1e20 would be all that a model learns


@dataclass(frozen=True)
class Sample:
    """A history and its objectives. It never changes, so copies of a Guide can share it."""

    history: History
    F: Array

    @classmethod
    def of(cls, axes: Axes, results: Evaluated) -> "Sample":
        """A result with no objectives, such as a pruned trial's, counts as a failure."""
        keys = np.where((np.inf > results.outcomes.F).all(axis=1), results.keys, UNUSABLE)
        history = History.of(axes, results._replace(keys=keys), np.ones(len(keys), dtype=bool))
        return cls(history, objectives(results))

    def __len__(self) -> int:
        return len(self.F)

    def __getitem__(self, rows: Array) -> "Sample":
        return Sample(self.history[rows], self.F[rows])

    def __add__(self, later: "Sample") -> "Sample":
        if not len(self):
            return later
        return Sample(self.history + later.history, np.concatenate([self.F, later.F]))

    def chosen(self, size: int, best_share: float) -> Array:
        """Up to `size` rows: the best, in order, and then the latest of the others."""
        n_best = size if len(self) <= size else round(best_share * size)
        best = survivors(self.F, tiers(self.F, self.history.standings.real), n_best)
        latest = np.delete(np.arange(len(self)), best)[::-1]
        return np.concatenate([best, latest])[:size]

    def losses(self) -> Array:
        """Each objective above its least value, in usual losses of the results that have any."""
        above = self.F - self.F.min(axis=0)
        middle = (len(self) - 1 + (above == 0).sum(axis=0)) // 2
        usual = USUAL_LOSS * np.take_along_axis(np.sort(above, axis=0), middle[None], axis=0)
        return above / np.maximum(np.maximum(usual, TINY), above / WORST_LOSS)
