"""Multiple diversity-driven BSO: chapter 5 of Yu's thesis (University of Toyama, 2019)."""

from dataclasses import dataclass

import numpy as np

from pymoo_sns.search.arrays import Array, Rng, minmax
from pymoo_sns.search.base import Search
from pymoo_sns.search.checks import check_choice, check_int, check_real
from pymoo_sns.search.diversity import group_diversity
from pymoo_sns.search.limits import MOST_REPEATS
from pymoo_sns.search.published.brainstorm.clusters import (
    BYTES_PER_PAIR,
    Clusters,
    fitness_groups,
    kmeans,
)
from pymoo_sns.search.ranking import badness


def blx(a: Array, b: Array, r: Array) -> Array:
    return np.minimum(a, b) + r * np.abs(a - b)  # Eq. 5.4, from the box's lower corner


def gaussian_mutation(x_i: Array, a: Array, b: Array, factor: Array) -> Array:
    return x_i + factor * (a - b)  # Eq. 5.5


def deviations(d_f: Array) -> Array:
    scaled = minmax(d_f)
    return np.exp(-np.abs(scaled - scaled.mean()))  # Eq. 5.6, 5.7


@dataclass(frozen=True)
class MDBSOOptions:
    n_clusters: int = 5
    mu: float = 0.5
    grouping: str = "kmeans"

    def __post_init__(self) -> None:
        check_int("n_clusters", self.n_clusters, 2, MOST_REPEATS)
        check_real("mu", self.mu)
        check_choice("grouping", self.grouping, ("kmeans", "fitness"))


class MDBSOSearch(Search[MDBSOOptions]):
    """Ticket: (member,)."""

    Options = MDBSOOptions
    usual_size = 100

    @classmethod
    def min_size(cls, options: MDBSOOptions) -> int:
        return options.n_clusters

    @classmethod
    def extra_bytes(cls, options: MDBSOOptions, size: int, dim: int) -> int:
        return BYTES_PER_PAIR * size * int(options.n_clusters)

    def _moves(self, rng: Rng, members: Array) -> tuple[Array, Array]:
        X, unit, n_clusters = self.X, self.space.unit(self.X), self.options.n_clusters
        by_position = self.options.grouping == "kmeans"
        labels = (
            kmeans(rng, unit, n_clusters) if by_position else fitness_groups(self.keys, n_clusters)
        )
        clusters = Clusters(labels, self.keys)
        centre, values = clusters.centres[labels], badness(self.keys)[:, None]
        d_d = group_diversity(unit - unit[centre], labels)  # Eq. 5.1
        d_f = group_diversity(values - values[centre], labels)  # Eq. 5.2

        own = labels[members]
        local = rng.random(len(members)) < minmax(d_d)[own]  # Eq. 5.3
        n_local = np.count_nonzero(local)
        n, dim = len(members) - n_local, X.shape[1]
        candidates = np.empty((len(members), dim))
        if n_local:
            a, b = X[clusters.centres[d_f.argsort()[-2:]]]
            candidates[local] = blx(a, b, rng.random((n_local, dim)))
        if n:
            a, b = (X[clusters.pick(rng, np.full(n, c))] for c in d_d.argsort()[:-3:-1])
            noise = deviations(d_f)[own[~local], None] * rng.standard_normal((n, dim))
            factor = self.options.mu + noise
            candidates[~local] = gaussian_mutation(X[members[~local]], a, b, factor)
        return candidates, members[:, None]
