"""How long a run lasts when the user sets no termination. Checkpoints name this module."""

from typing import Any

from pymoo.core.termination import Termination
from pymoo.termination.collection import TerminationCollection
from pymoo.termination.max_eval import MaximumFunctionCallTermination

CONVERGED_GENERATIONS = 50


class Converged(Termination):
    """Ends a run whose search has stayed converged for a while."""

    def __init__(self) -> None:
        super().__init__()
        self.generations = 0

    def _update(self, algorithm: Any) -> float:
        self.generations = self.generations + 1 if algorithm._search.converged() else 0
        return self.generations / CONVERGED_GENERATIONS


def default_termination(n_var: int) -> Termination:
    budget = MaximumFunctionCallTermination(min(10_000 * n_var, 100_000))
    return TerminationCollection(budget, Converged())
