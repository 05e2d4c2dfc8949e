"""The diversity measures of Yu's thesis (2019)."""

import numpy as np

from pymoo_sns.search.arrays import Array, norms


def relative_diversity(X: Array) -> float:
    """Mean distance to the mean, over the largest distance between two members (Eq. 3.15)."""
    diameter = max(norms(X - x).max() for x in X)
    return float(norms(X - X.mean(axis=0)).mean() / diameter) if diameter > 0 else 0.0


def group_diversity(offsets: Array, labels: Array) -> Array:
    """For each group of n rows, `sqrt(sum |offset|^2) / n` (Eq. 5.1, 5.2 and 5.8)."""
    lengths = norms(offsets)
    scale = lengths.max() or 1.0
    return scale * np.sqrt(np.bincount(labels, (lengths / scale) ** 2)) / np.bincount(labels)
