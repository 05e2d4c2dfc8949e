"""What a part of AdaptiveSNS is: one way to search, which knows no other part."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pymoo_sns.search.adaptive.shared.gaussian import Spread
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.outcomes import Outcomes, excesses
from pymoo_sns.search.ranking import rank_keys

NOTES = 3  # numbers that a part can attach to each candidate


class Evaluated(NamedTuple):
    """Points and their results, a row for each.

    Attributes:
        U: The free coordinates in the unit box, after any repair; shape (n, D).
        keys: See `ranking`.
        ids: The numbers by which the host knows these results.
        outcomes: Each objective and constraint.
    """

    U: Array
    keys: Array
    ids: Array
    outcomes: Outcomes


def joined(batches: Sequence[Evaluated], rows: Array | slice = slice(None)) -> Evaluated:
    """These rows of several batches of results, taken as one."""
    columns = zip(*((*batch[:3], *batch.outcomes[:3]) for batch in batches), strict=True)
    U, keys, ids, F, G, H = (np.concatenate(column)[rows] for column in columns)
    return Evaluated(U, keys, ids, Outcomes(F, G, H))


class Members(NamedTuple):
    """A part's population, which the host shows as its own. The fields are `Evaluated`'s."""

    U: Array
    keys: Array
    ids: Array


class Estimate(NamedTuple):
    """The mean outcomes, as one row, of `repeats` results of one point. `id` numbers one."""

    point: Array
    id: int
    means: Outcomes
    repeats: int
    final: bool = False  # measured after the point was chosen

    def key(self) -> complex:
        return rank_keys(self.means.F[:, 0], excesses(self.means).sum(axis=1)).item()


def in_fours(size: float) -> int:
    """Batches in multiples of four keep the usual numbers of workers busy."""
    return 4 * max(round(size / 4), 1)


def numbered(U: Array) -> tuple[Array, Array]:
    """A batch whose first note is each candidate's row."""
    notes = np.zeros((len(U), NOTES))
    notes[:, 0] = np.arange(len(U))
    return U, notes


class Part:
    """Proposes batches in the unit box, and observes what became of them.

    A batch may come back in part or not at all, and `propose` must then still work.

    Attributes:
        finished: Whether it has nothing more to give. It may also say so by an empty batch.
        baffled: Whether it finished because the landscape does not suit it, as noise does not
            suit slopes.
        estimate: Under noise, the point that it recommends.
        members: Its population, if it has one.
    """

    finished = False
    baffled = False
    estimate: Estimate | None = None
    members: Members | Evaluated | None = None

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        """Candidates, shape (n, D), and notes on them, shape (n, NOTES).

        `progress` is the share of its evaluations that this part has used, from 0 to 1.
        """
        raise NotImplementedError

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        """Take in results of its own candidates."""
        raise NotImplementedError

    def overhear(self, rng: Rng, results: Evaluated) -> None:
        """Take in results that it did not ask for: the user's, or another part's."""

    def is_ahead(self) -> bool:
        """Whether it is on its way to a better result than any before it, and should not be cut."""
        return False

    def spread(self) -> Spread | None:
        """The lie of the land where it has got to, if it has learnt that."""
        return None
