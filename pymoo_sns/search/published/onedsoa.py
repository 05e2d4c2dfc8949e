"""1D-SOA. Díaz-Cortés and Luna-García (2023), doi:10.3390/sym15101873.

Every member runs its own line searches as a small state machine, so one batch holds the probes
of some members and the walks of others.
"""

from dataclasses import dataclass

import numpy as np

from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.base import Search
from pymoo_sns.search.checks import check_choice, check_int, check_positive, check_real
from pymoo_sns.search.limits import MOST_REPEATS
from pymoo_sns.search.ranking import UNUSABLE, gains, ranks

WALK, CROSS, PULL, PROBE = range(4)
BATCH_NUMBERS = 2**19  # coordinates in a batch; the probes of a large problem need several


def along_axes(X: Array, axes: Array, distances: Array) -> Array:
    moved = X.copy()
    moved[np.arange(len(X)), axes] += distances  # Eq. 7
    return moved


def semi_cross(X: Array, best: Array, copied: Array) -> Array:
    return np.where(copied, best, X)  # Eq. 11


def recombination(X: Array, best: Array, r: Array) -> Array:
    return X + r * (best - X)  # step 6; the printed form has a negative r


def _n_axes(dim: int) -> int:
    """How many axes a line search probes."""
    return max(1, dim // 5)


@dataclass(frozen=True)
class OneDSOAOptions:
    wide: float = 0.5
    local: float = 0.15
    units: str = "range"
    p_wide: float = 0.1
    p_cross: float = 0.2
    probe_steps: int = 5
    tolerance: float = 1e-2
    patience: int = 20
    max_moves: int = 50
    recombination: str = "toward"
    jitter: float = 0.0

    def __post_init__(self) -> None:
        check_choice("units", self.units, ("range", "raw"))
        check_choice("recombination", self.recombination, ("toward", "away"))
        check_real("tolerance", self.tolerance, 0)
        for name in ("wide", "local"):
            check_positive(name, getattr(self, name))
        for name in ("p_wide", "p_cross", "jitter"):
            check_real(name, getattr(self, name), 0, 1)
        check_int("probe_steps", self.probe_steps, 1, MOST_REPEATS)
        for name in ("patience", "max_moves"):
            check_int(name, getattr(self, name), 1)


class OneDSOASearch(Search[OneDSOAOptions]):
    """Ticket: (member, job, number of the probe). A generation is `size` line searches."""

    Options = OneDSOAOptions
    ticket_width = 3

    @classmethod
    def default_size(cls, options: OneDSOAOptions, n_var: int, budget: float) -> int:
        return max(10, n_var)

    @classmethod
    def extra_bytes(cls, options: OneDSOAOptions, size: int, dim: int) -> int:
        n_probes = _n_axes(dim) * 2 * int(options.probe_steps)
        return n_probes * (2 * size + 64)  # each member's flags, and one member's tickets

    def _prepare(self) -> None:
        n, dim = self.size, self.X.shape[1]
        self.n_axes = _n_axes(dim)
        self.axes = np.zeros((n, self.n_axes), dtype=np.intp)
        self.unprobed: Array = np.zeros((n, self.n_axes * 2 * self.options.probe_steps), dtype=bool)
        self.best_probe = np.full(n, UNUSABLE)
        self.walking = np.zeros(n, dtype=bool)
        self.step, self.stride = np.zeros((2, n))  # Delta, and the walk's signed, halving copy
        self.axis, self.moves, self.poor, self.searches, self.pulls = np.zeros((5, n), np.intp)
        self.copied: Array = np.zeros((n, dim), dtype=bool)
        self.finished = 0

    def _admit(self, rng: Rng, X: Array, keys: Array, ids: Array) -> None:
        known = len(self.X)
        super()._admit(rng, X, keys, ids)
        self._begin_search(rng, np.arange(known, len(self.X)))

    def abandon(self, rng: Rng, tickets: Array) -> None:
        members = np.unique(tickets[tickets[:, 0] >= 0, 0]).astype(np.intp)
        self.copied[members] = False
        self._begin_search(rng, members)

    def _begin_search(self, rng: Rng, i: Array) -> None:
        options, dim = self.options, self.X.shape[1]
        scale = np.where(rng.random(len(i)) < options.p_wide, options.wide, options.local)  # Eq. 4
        draws = np.abs(rng.standard_normal((2, len(i))))
        fresh = self.searches[i] % max(1, dim // 2) == 0
        self.step[i] = np.where(fresh, scale * draws[0], self.step[i]) * draws[1]
        self.axes[i] = rng.random((len(i), dim)).argsort(axis=1)[:, : self.n_axes]
        self.searches[i] += 1
        self.unprobed[i], self.best_probe[i], self.walking[i] = True, UNUSABLE, False
        self.moves[i] = self.poor[i] = 0

    def _jobs(self, limit: int) -> Array:
        """Tickets for the evaluations that are due, walks first."""
        members = [
            self.walking.nonzero()[0],
            np.flatnonzero(self.copied.any(axis=1)),
            np.repeat(np.arange(self.size), self.pulls),
        ]
        probing = np.flatnonzero(self.unprobed.any(axis=1))[: limit // self.unprobed.shape[1] + 1]
        rows, probes = self.unprobed[probing].nonzero()
        members.append(probing[rows])
        tickets = np.zeros((sum(map(len, members)), 3), dtype=np.intp)
        tickets[:, 0] = np.concatenate(members)
        tickets[:, 1] = np.repeat((WALK, CROSS, PULL, PROBE), [len(m) for m in members])
        tickets[len(tickets) - len(probes) :, 2] = probes
        return tickets[:limit]

    def _probe(self, i: Array, probe: Array) -> tuple[Array, Array]:
        """The axis of each probe, and its signed number of steps."""
        steps = self.options.probe_steps
        slot, place = divmod(probe, 2 * steps)
        return self.axes[i, slot], place - steps + (place >= steps)

    def _candidates(self, rng: Rng, tickets: Array) -> tuple[Array, Array]:
        options, (i, job, probe) = self.options, tickets.T
        axes, count = self._probe(i, probe)
        axes = np.where(job == WALK, self.axis[i], axes)
        distances = (job == WALK) * self.stride[i] + (job == PROBE) * count * self.step[i]
        if options.units == "range":
            distances *= self.space.width[axes]
        if options.jitter:
            distances *= 1 + options.jitter * rng.uniform(-1, 1, len(i))
        X, best = along_axes(self.X[i], axes, distances), self.X[self.keys.argmin()]
        if len(rows := (job == CROSS).nonzero()[0]):
            X[rows] = semi_cross(X[rows], best, self.copied[i[rows]])
        if len(rows := (job == PULL).nonzero()[0]):
            sign = 1 if options.recombination == "toward" else -1
            X[rows] = recombination(X[rows], best, sign * rng.random((len(rows), 1)))
        return X, tickets

    def _batch(self, rng: Rng) -> tuple[Array, Array]:
        self.turn = 1
        return self._candidates(
            rng, self._jobs(max(2 * self.size, BATCH_NUMBERS // self.X.shape[1]))
        )

    def _single(self, rng: Rng, turn: int) -> tuple[Array, Array]:
        jobs = self._jobs(self.unprobed.size)
        return self._candidates(rng, jobs[[turn % len(jobs)]])

    def _learn(
        self, rng: Rng, X: Array, keys: Array, ids: Array, members: Array, tickets: Array
    ) -> None:
        job, held = tickets[:, 1], self.keys[members]
        walks = ((job == WALK) & self.walking[members]).nonzero()[0]
        self._challenge(X, keys, ids, members)
        if len(rows := (job == CROSS).nonzero()[0]):
            # Eq. 11 has no test of value, but a member that has since risen is spared.
            self.copied[members[rows]] = False
            rows = rows[self._worse_half()[members[rows]]]
            self._place(X, keys, ids, rows, members[rows])
        if len(rows := (job == PULL).nonzero()[0]):
            self.pulls = np.maximum(self.pulls - np.bincount(members[rows], None, self.size), 0)
        if len(rows := (job == PROBE).nonzero()[0]):
            probes = tickets[rows, 2].astype(np.intp) % self.unprobed.shape[1]
            self._learn_probes(members[rows], probes, keys[rows])
        if len(walks):
            self._learn_walks(rng, members[walks], held[walks], keys[walks])

    def _learn_probes(self, i: Array, probes: Array, keys: Array) -> None:
        due = self.unprobed[i, probes]
        i, probes, keys = i[due], probes[due], keys[due]
        self.unprobed[i, probes] = False
        np.minimum.at(self.best_probe, i, keys)
        leads = keys == self.best_probe[i]
        self.axis[i[leads]], count = self._probe(i[leads], probes[leads])
        self.stride[i[leads]] = np.sign(count) * self.step[i[leads]]
        self.walking[i] = ~np.asarray(self.unprobed.any(axis=1))[i]

    def _learn_walks(self, rng: Rng, i: Array, old: Array, new: Array) -> None:
        options = self.options
        poor = gains(old, new) <= options.tolerance  # Eq. 9
        self.moves[i] += 1
        self.poor[i] += poor
        halve = poor & (self.poor[i] % 2 == 0)  # Eq. 10
        self.stride[i] *= np.where(new < old, 1.0, -1.0) * np.where(halve, 0.5, 1.0)
        done = i[(self.poor[i] >= options.patience) | (self.moves[i] >= options.max_moves)]
        if len(done):
            self._share(rng, done)
            self._begin_search(rng, done)
            self.finished += len(done)
            if self.finished >= self.size:
                self.finished, self.turn = self.finished - self.size, 0

    def _share(self, rng: Rng, done: Array) -> None:
        """Queue the semi-cross and the recombination that follow each finished line search."""
        axes = self.axis[done[rng.random(len(done)) < self.options.p_cross]]
        self.copied[np.ix_(self._worse_half(), axes)] = True
        worst = self.keys.argsort(kind="stable")[-min(self.n_axes, self.size - 1) :]
        self.pulls[worst] += len(done)

    def _worse_half(self) -> Array:
        return ranks(self.keys) >= (self.size + 1) // 2
