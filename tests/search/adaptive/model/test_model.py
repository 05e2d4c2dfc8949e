import numpy as np

from pymoo_sns.search.adaptive.model import Model, ModelSettings, first_points
from pymoo_sns.search.adaptive.shared.part import Evaluated
from pymoo_sns.search.outcomes import Outcomes
from pymoo_sns.search.ranking import rank_keys
from pymoo_sns.search.space import Space, Variable


def test_finds_an_optimum_off_centre():
    rng = np.random.default_rng(0)
    model = Model(Space([Variable(0, 1)] * 3), first_points(3, 100), ModelSettings())
    best = np.inf
    for _ in range(25):
        U, notes = model.propose(rng, 0.0)
        F, none = np.square(U - 0.3).sum(axis=1), np.empty((len(U), 0))
        outcomes = Outcomes(F[:, None], none, none)
        model.observe(rng, Evaluated(U, rank_keys(F), np.arange(len(U)), outcomes), notes)
        best = min(best, F.min())
    assert best < 1e-4
