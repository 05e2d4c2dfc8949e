"""The front to report: bounded in memory, yet dominated by no point ever evaluated."""

import moocore
import numpy as np
import scipy

from pymoo_sns.search.adaptive.parts.front.settings import MOST_FRONT, FrontSettings
from pymoo_sns.search.adaptive.parts.front.survival import objectives
from pymoo_sns.search.adaptive.parts.front.thinning import covered, normalised, thinned
from pymoo_sns.search.adaptive.shared.part import Evaluated
from pymoo_sns.search.arrays import Array


class Record:
    """Sees every result, and keeps a well-spread part of those that nothing dominates.

    A point that is dropped for lack of room may dominate a later one, so it leaves its objectives
    behind as a *shadow*. When there are too many, neighbouring shadows merge into their best
    corner, which dominates all that they did. That can turn a good point away, but never lets a
    dominated one in.

    Attributes:
        F: The objectives of the points held; `ids` are their numbers.
        sifted: How many of them, from the first, were undominated at the last sifting.
    """

    def __init__(self, size: int, settings: FrontSettings) -> None:
        self.size, self.settings = size, settings
        self.F = self.shadows = np.empty((0, 0))
        self.ids = np.empty(0, dtype=np.int64)
        self.sifted = 0

    def add(self, results: Evaluated) -> None:
        """Take in results. Only the feasible ones count."""
        feasible = results.keys.real == 0
        F, ids = objectives(results)[feasible], results.ids[feasible]
        if not len(self.ids):
            self.F = self.shadows = F[:0]
        for start in range(0, len(ids), MOST_FRONT):
            self.F = np.concatenate([self.F, F[start : start + MOST_FRONT]])
            self.ids = np.concatenate([self.ids, ids[start : start + MOST_FRONT]])
            if len(self.ids) - self.sifted > self.settings.backlog:
                self._sift()

    def front(self) -> Array:
        """The ids of the front, by its first objective. Asking changes nothing."""
        if not len(self.ids):
            return self.ids
        rows = self._undominated()[0]
        rows = rows[thinned(self.F[rows], self.size, self.settings.final_haste)]
        return self.ids[rows[self.F[rows, 0].argsort(kind="stable")]]

    def _undominated(self) -> tuple[Array, Array]:
        """The rows that nothing evaluated dominates, and the shadows that still matter."""
        F, n = self.F, len(self.F)
        best = moocore.is_nondominated(F)
        lit = moocore.is_nondominated(np.concatenate([F, self.shadows]), keep_weakly=True)
        # A merged shadow overstates. What matches or beats an undominated point is undominated.
        doubted = (best & ~lit[:n]).nonzero()[0]
        best[doubted] = covered(-F[doubted], -F[: self.sifted])
        return best.nonzero()[0], self.shadows[lit[n:]]

    def _sift(self) -> None:
        rows, shadows = self._undominated()
        kept = thinned(self.F[rows], self.size, self.settings.sifting_haste)
        self.shadows = np.concatenate([shadows, np.delete(self.F[rows], kept, axis=0)])
        while len(self.shadows) > self.settings.shadows:
            self.shadows = merged(self.shadows)
        self.F, self.ids, self.sifted = self.F[rows[kept]], self.ids[rows[kept]], len(kept)


def merged(shadows: Array) -> Array:
    """Fewer shadows that dominate no less: the more crowded half join their nearest neighbours."""
    n, Z = len(shadows), normalised(shadows)
    gaps, pairs = scipy.spatial.KDTree(Z).query(Z, k=2)
    links = pairs[gaps[:, 1].argsort()[: n // 2]].T
    graph = scipy.sparse.coo_matrix((np.ones(n // 2), links), shape=(n, n))
    count, groups = scipy.sparse.csgraph.connected_components(graph)
    corners = np.full((count, shadows.shape[1]), np.inf)
    np.minimum.at(corners, groups, shadows)
    return corners
