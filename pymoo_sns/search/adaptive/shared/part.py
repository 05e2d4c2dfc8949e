"""What a part of AdaptiveSNS is: one way to search, which knows no other part."""

from typing import NamedTuple

from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.outcomes import Outcomes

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


class Part:
    """Proposes batches in the unit box, and observes what became of them.

    A batch may come back in pieces, in part or not at all, and `propose` must then still work.

    Attributes:
        finished: Whether it has nothing more to give.
    """

    finished = False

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
