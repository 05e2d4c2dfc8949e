"""Grouping of members, for the Brain Storm family."""

import numpy as np

from pymoo_sns.search.arrays import Array, Rng, below

MAX_ROUNDS = 100
BYTES_PER_PAIR = 24  # of a member and a cluster, at the peak of `kmeans`


def kmeans(rng: Rng, X: Array, n_clusters: int) -> Array:
    """A label for each row, by Lloyd's algorithm from random rows. No cluster is empty."""
    X = X - X[0]
    X = X / (np.abs(X).max() or 1.0)  # keeps a collapsed or a huge population within precision
    centroids = X[rng.permutation(len(X))[:n_clusters]]
    names, labels = np.arange(n_clusters)[:, None], np.full(len(X), -1)
    for _ in range(MAX_ROUNDS):
        closeness = X.dot(centroids.T) - 0.5 * np.einsum("ij,ij->i", centroids, centroids)
        previous, labels = labels, closeness.argmax(axis=1)
        counts = np.bincount(labels, minlength=n_clusters)
        starved = np.count_nonzero(counts) < n_clusters
        if starved:
            _refill(X, centroids, labels, counts)
        if not np.count_nonzero(labels != previous):
            break
        centroids = ((labels == names) / counts[:, None]).dot(X)
        if starved and np.abs(X - centroids[labels]).max() < 1e-9:
            break  # fewer distinct points than clusters: rounding would shuffle them for ever
    return labels


def _refill(X: Array, centroids: Array, labels: Array, counts: Array) -> None:
    """Give each empty cluster the point farthest from its centroid that can be spared."""
    distance = np.square(X - centroids[labels]).sum(axis=1)
    for empty in np.flatnonzero(counts == 0):
        point = np.where(counts[labels] > 1, distance, -1).argmax()
        counts[labels[point]] -= 1
        labels[point], counts[empty] = empty, 1


def fitness_groups(keys: Array, n_clusters: int) -> Array:
    """Deal the members out like cards, best first (thesis, section 5.4.3)."""
    labels = np.empty(len(keys), dtype=np.intp)
    labels[keys.argsort(kind="stable")] = np.arange(len(keys)) % n_clusters
    return labels


class Clusters:
    """Members by cluster. A cluster's centre is its best member."""

    def __init__(self, labels: Array, keys: Array) -> None:
        self.labels = labels
        self.sizes = np.bincount(labels)
        self._starts = self.sizes.cumsum() - self.sizes
        self._members = np.lexsort((keys.imag, keys.real, labels))
        self.centres = self._members[self._starts]

    def pick(self, rng: Rng, clusters: Array) -> Array:
        """A random member of each of `clusters`."""
        places = below(rng, self.sizes[clusters], len(clusters))
        return self._members[self._starts[clusters] + places]
