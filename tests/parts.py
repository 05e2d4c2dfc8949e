"""Drives one part of AdaptiveSNS by itself, with no schedule and no host."""

from typing import NamedTuple

import numpy as np

from pymoo_sns.search.adaptive.shared.part import Evaluated
from pymoo_sns.search.outcomes import Outcomes, excesses
from pymoo_sns.search.ranking import rank_keys
from pymoo_sns.search.space import Space, Variable


class Run(NamedTuple):
    values: np.ndarray
    keys: np.ndarray
    batches: int

    @property
    def best(self):
        return self.values[self.keys.argmin()]

    @property
    def best_key(self):
        return self.keys.min()


def unit_space(n_var):
    return Space([Variable(0, 1)] * n_var)


def drive(part, space, f, g=None, h=None, *, most, seed=0):
    """Until the part finishes or has had `most` evaluations. The functions take rows of values."""
    rng, values, keys, spent = np.random.default_rng(seed), [], [], 0
    while spent < most and not part.finished:
        U, notes = part.propose(rng, spent / most)
        if not len(U):
            break
        X = space.clip(space.from_unit(U))
        values.append(space.decode(X))
        G, H = (np.empty((len(U), 0)) if c is None else c(values[-1]) for c in (g, h))
        outcomes = Outcomes(f(values[-1])[:, None], G, H)
        keys.append(rank_keys(outcomes.F[:, 0], excesses(outcomes).sum(axis=1)))
        ids = np.arange(spent, spent := spent + len(U))
        part.observe(rng, Evaluated(space.unit(X), keys[-1], ids, outcomes), notes)
    return Run(np.concatenate(values), np.concatenate(keys), len(keys))
