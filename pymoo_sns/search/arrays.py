"""Small array tools that several methods share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Rng = np.random.Generator
TINY = np.finfo(float).tiny  # dividing by less makes NumPy 1 warn of an overflow


def minmax(values: Array) -> Array:
    """Scale finite values to [0, 1]. Equal values all give 0."""
    half = values / 2  # the span of two huge values would overflow
    low = half.min()
    span = half.max() - low
    return (half - low) / span if span > TINY else np.zeros(len(values))


def norms(vectors: Array, p: float = 2.0) -> Array:
    """The p-norm of each row, without overflow or underflow of the largest."""
    size = np.abs(vectors)
    largest = size.max()
    if largest <= TINY:
        return np.zeros(len(size))
    size = size / largest
    if p == 2:
        return largest * np.sqrt(np.einsum("ij,ij->i", size, size))
    return largest * (size**p).sum(axis=1) ** (1 / p)


def below(rng: Rng, top: int | Array, n: int) -> Array:
    """`n` integers from 0 to `top - 1`; several times faster than `rng.integers` for small `n`."""
    return (rng.random(n) * top).astype(np.intp)


def skipping(picks: Array, first: Array, second: Array | None = None) -> Array:
    """Members from picks that count past `first` and `second`, which must differ."""
    if second is not None:
        picks, first = skipping(picks, np.minimum(first, second)), np.maximum(first, second)
    return picks + (picks >= first)


def others(rng: Rng, size: int, members: Array) -> Array:
    """For each of `members`, a random other one."""
    return skipping(below(rng, size - 1, len(members)), members)


def roulette(rng: Rng, weights: Array, n: int) -> Array:
    """`n` indices, drawn in proportion to `weights`."""
    edges = weights.cumsum()
    return edges[:-1].searchsorted(rng.random(n) * edges[-1], side="right")
