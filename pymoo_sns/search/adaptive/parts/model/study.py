"""The Model as a search of its own, for a host that asks for one point at a time."""

import copy

import numpy as np

from pymoo_sns.search.adaptive.parts.model.model import Model, Move
from pymoo_sns.search.adaptive.shared.modelling.settings import ModelSettings
from pymoo_sns.search.adaptive.shared.modelling.start import first_points
from pymoo_sns.search.adaptive.shared.part import Evaluated
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.base import NO_MEMBER, Search
from pymoo_sns.search.outcomes import Outcomes, UnderWay


class ModelSearch(Search[ModelSettings]):
    """Ticket: (NO_MEMBER, move). `size` counts the first points; members are the best results."""

    Options = ModelSettings
    ticket_width = 2
    ticket_version = 2
    wants_outcomes = True

    @classmethod
    def min_size(cls, options: ModelSettings) -> int:
        return 4

    @classmethod
    def default_size(cls, options: ModelSettings, n_var: int, budget: float) -> int:
        return first_points(n_var, budget)

    def _prepare(self) -> None:
        self.model = Model(self.space, self.size, self.options)

    def propose_beside(self, rng: Rng, turn: int, under_way: UnderWay) -> tuple[Array, Array]:
        U, notes = self.model.propose_one(rng, self.space.unit(under_way.X))
        return self.space.clip(self.space.from_unit(U)), np.array([[NO_MEMBER, notes[0, 0]]])

    def observe_whole(
        self, rng: Rng, X: Array, keys: Array, tickets: Array | None, outcomes: Outcomes
    ) -> None:
        results = Evaluated(self.space.unit(X), keys, self.spent + np.arange(len(X)), outcomes)
        self.observe(rng, X, keys, None)
        if tickets is not None and all(move in tuple(Move) for move in tickets[:, 1]):
            self.model.observe(rng, results, tickets[:, 1:])
        else:
            self.model.overhear(rng, results)

    def copy(self) -> "ModelSearch":
        twin = copy.copy(self)
        twin.X, twin.keys, twin.ids = self.X.copy(), self.keys.copy(), self.ids.copy()
        twin.model = copy.copy(self.model)
        return twin
