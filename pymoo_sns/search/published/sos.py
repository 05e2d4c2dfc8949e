"""SOS and FDB-SOS: Algorithm 3 of Kahraman et al. (2020), doi:10.1016/j.knosys.2019.105169."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pymoo_sns.search.arrays import Array, Rng, below, others
from pymoo_sns.search.base import UPDATING, Search
from pymoo_sns.search.checks import check_choice, check_int
from pymoo_sns.search.fdb import FDBRule, Weight, among_top
from pymoo_sns.search.ranking import ranks

MUTUALISM, COMMENSALISM, PARASITISM = range(3)
PHASES = ("mutualism", "commensalism", "parasitism")
VARIANTS = {  # Table 3; "sum" is Eq. 8 and "product" is Eq. 9
    1: ("product", "random", "random"),
    2: ("sum", "random", "random"),
    3: ("sum", "random", "product"),
    4: ("sum", "sum", "random"),
    5: ("sum", "sum", "product"),
    6: ("sum", "sum", "sum"),
}
USUAL_VARIANT = 1  # of FDB-SOS
DEFERRED_SPREAD = 0.5  # share of the top scores over which a batch spreads its partners


def mutualism(x: Array, mate: Array, best: Array, benefit: Array, r: Array) -> Array:
    return x + r * (best - benefit * (x + mate) / 2)  # Eq. 13 to 15


def commensalism(x_i: Array, x_j: Array, best: Array, signed: Array) -> Array:
    return x_i + signed * (best - x_j)  # Eq. 16


def parasitism(x_i: Array, fresh: Array, lots: Array, count: Array) -> Array:
    """Redraw, in each row, the `count` variables with the smallest lots."""
    last = np.sort(lots, axis=1)[np.arange(len(lots)), count - 1]
    return np.where(lots <= last[:, None], fresh, x_i)


@dataclass(frozen=True)
class SOSOptions:
    """With no variant, every partner is random unless its phase says otherwise."""

    updating: str = "deferred"
    variant: int | None = None
    mutualism: str | None = None
    commensalism: str | None = None
    parasitism: str | None = None
    weight: Weight = FDBRule.weight
    metric: str = FDBRule.metric
    p: float = FDBRule.p

    def __post_init__(self) -> None:
        check_choice("updating", self.updating, UPDATING)
        if self.variant is not None:
            check_int("variant", self.variant, 1, len(VARIANTS))
        for phase, rule in zip(PHASES, self.partners(), strict=True):
            check_choice(phase, rule, ("random", "sum", "product", "best"))
        self.rule("sum")

    def partners(self) -> Sequence[str]:
        usual = ("random",) * 3 if self.variant is None else VARIANTS[self.variant]
        given = (self.mutualism, self.commensalism, self.parasitism)
        return [u if g is None else g for u, g in zip(usual, given, strict=True)]

    def rule(self, score: str) -> FDBRule:
        return FDBRule(score, self.weight, self.metric, self.p)


class SOSSearch(Search[SOSOptions]):
    """Ticket: (member,). A batch is one phase, of all members or of one."""

    Options = SOSOptions

    def _partners(self, rng: Rng, phase: int, i: Array) -> Array:
        rule = self.options.partners()[phase]
        if rule == "random":
            return others(rng, self.size, i)
        if rule == "best":
            return among_top(rng, -ranks(self.keys), len(i), 1, i)
        # One partner for a whole batch would draw all its challenges on to one member.
        width = max(1, int(DEFERRED_SPREAD * len(i)))
        scores = self.options.rule(rule).scores(rng, self.X, self.keys)
        return among_top(rng, scores, len(i), width, i)

    def _phase(self, rng: Rng, phase: int, i: Array) -> tuple[Array, Array]:
        X, (n, dim) = self.X, (len(i), self.X.shape[1])
        j, best = self._partners(rng, phase, i), X[self.keys.argmin()]
        if phase == MUTUALISM:
            both, mates = np.concatenate([i, j]), np.concatenate([j, i])
            benefit = 1.0 + (rng.random((2 * n, 1)) < 0.5)
            r = rng.random((2 * n, dim))
            return mutualism(X[both], X[mates], best, benefit, r), both[:, None]
        if phase == COMMENSALISM:
            return commensalism(X[i], X[j], best, 2 * rng.random((n, dim)) - 1), i[:, None]
        fresh, lots = self.space.uniform(rng, n), rng.random((n, dim))
        return parasitism(X[i], fresh, lots, 1 + below(rng, dim, n)), j[:, None]

    def _batch(self, rng: Rng) -> tuple[Array, Array]:
        member, phase = divmod(self.turn, len(PHASES))
        deferred = self.options.updating == "deferred"
        self.turn = (self.turn + 1) % (len(PHASES) * (1 if deferred else self.size))
        return self._phase(rng, phase, np.arange(self.size) if deferred else np.array([member]))

    def _single(self, rng: Rng, turn: int) -> tuple[Array, Array]:
        member, move = divmod(turn, 4)  # mutualism takes two of a member's four turns
        X, tickets = self._phase(rng, max(move - 1, 0), np.array([member % self.size]))
        row = slice(1, 2) if move == 1 else slice(0, 1)
        return X[row], tickets[row]
