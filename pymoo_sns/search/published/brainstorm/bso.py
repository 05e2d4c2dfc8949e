"""Brain Storm Optimization, as in chapter 2 of Yu's thesis (University of Toyama, 2019)."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

import numpy as np

from pymoo_sns.search.arrays import Array, Rng, below, others, roulette
from pymoo_sns.search.base import Search
from pymoo_sns.search.checks import check_int, check_positive, check_real
from pymoo_sns.search.limits import MOST_REPEATS
from pymoo_sns.search.published.brainstorm.clusters import BYTES_PER_PAIR, Clusters, kmeans

THESIS_GENERATIONS = 3000
THESIS_STEP = 1 / 200  # one unit in a box of 200
LARGEST_STEP = 0.25
FEWEST_GENERATIONS = 300  # with a smaller T the logsig would hardly fall
FIRST_CYCLE = 20  # generations, when the budget is unknown


def step_length(progress: float, generations: float, k: float | Array) -> Array:
    """`logsig((T/2 - t) / k)` of Eq. 2.2, where `progress` is t/T."""
    return np.exp(-np.logaddexp(0, (progress - 0.5) * generations / k))


@dataclass(frozen=True)
class BSOOptions:
    n_clusters: int = 5
    p_replace: float = 0.2
    p_one: float = 0.8
    p_one_center: float = 0.4
    p_two_center: float = 0.5
    step_size: float | None = None
    k: float = 20.0

    def __post_init__(self) -> None:
        check_int("n_clusters", self.n_clusters, 2, MOST_REPEATS)
        for name in ("p_replace", "p_one", "p_one_center", "p_two_center"):
            check_real(name, getattr(self, name), 0, 1)
        check_positive("k", self.k)
        if self.step_size is not None:
            check_positive("step_size", self.step_size)


OptionsT = TypeVar("OptionsT", bound=BSOOptions)


class BSOSearch(Search[OptionsT]):
    """Ticket: (member, strategy). The strategy is a number for the variants' use."""

    Options: ClassVar[Any] = BSOOptions
    usual_size = 100
    ticket_width = 2

    @classmethod
    def min_size(cls, options: OptionsT) -> int:
        return options.n_clusters

    @classmethod
    def extra_bytes(cls, options: OptionsT, size: int, dim: int) -> int:
        return BYTES_PER_PAIR * size * int(options.n_clusters)

    def _moves(self, rng: Rng, members: Array) -> tuple[Array, Array]:
        labels = kmeans(rng, self.space.unit(self.X), self.options.n_clusters)
        clusters = Clusters(labels, self.keys)
        centres = self.X[clusters.centres]
        if rng.random() < self.options.p_replace:
            centres[below(rng, len(centres), 1)] = self.space.uniform(rng, 1)
        base = self._bases(rng, clusters, centres, len(members))
        X, strategies = self._vary(rng, base, centres[labels[members]])
        return X, np.array([members, strategies]).T

    def _bases(self, rng: Rng, clusters: Clusters, centres: Array, n: int) -> Array:
        options, n_clusters = self.options, len(centres)
        one = rng.random(n) < options.p_one
        central = rng.random(n) < np.where(one, options.p_one_center, options.p_two_center)
        first = np.where(one, roulette(rng, clusters.sizes, n), below(rng, n_clusters, n))
        points = np.concatenate([centres, self.X])
        a, b = (
            points[np.where(central, cluster, n_clusters + clusters.pick(rng, cluster))]
            for cluster in (first, others(rng, n_clusters, first))
        )
        return a + np.where(one, 0.0, rng.random(n))[:, None] * (b - a)

    def _vary(self, rng: Rng, base: Array, own_centre: Array) -> tuple[Array, Array]:
        """Candidates around their bases, and the strategy that made each."""
        return self._gaussian(rng, base, self.options.k), np.zeros(len(base), dtype=np.intp)

    def _gaussian(self, rng: Rng, base: Array, k: float | Array) -> Array:
        progress, generations = self._schedule()
        xi = step_length(progress, max(generations, FEWEST_GENERATIONS), k) * self._unit_step()
        return base + xi * rng.random(base.shape) * rng.standard_normal(base.shape)  # Eq. 2.1

    def _unit_step(self) -> Array:
        """What the thesis calls a step of 1, for each variable."""
        share = self.options.step_size
        if share is None:  # fewer generations take longer steps, to cover the same way
            share = THESIS_STEP * max(1.0, THESIS_GENERATIONS / self._schedule()[1])
            share = min(share, LARGEST_STEP)
        return share * self.space.width

    def _schedule(self) -> tuple[float, float]:
        """t/T and T. Past the budget, or with none, the schedule repeats at doubling lengths."""
        first = self.horizon if self.horizon < math.inf else FIRST_CYCLE * self.size
        length = first * 2 ** math.floor(math.log2(self.spent / first + 1))
        return (self.spent - (length - first)) / length, length / self.size
