"""A pymoo algorithm as an entrant."""

import contextlib
import copy

from pymoo.core.algorithm import Algorithm

from pymoo_sns.algorithms.base import SearchAlgorithm
from pymoo_sns.comparison.running.entrants.base import Entrant, Run, package_of
from pymoo_sns.comparison.running.tasks.base import Task
from pymoo_sns.comparison.running.tasks.pymoo_problem import ProblemTask, working_copy
from pymoo_sns.comparison.running.tasks.recorder import RunOver


def _is_filed_under(folder: str, thing: object) -> bool:
    return any(c.__module__.startswith(f"pymoo.algorithms.{folder}.") for c in type(thing).__mro__)


def _is_for_one_objective(algorithm: Algorithm) -> bool:
    """pymoo has no flag for this, but it files algorithms and survivals under `soo` or `moo`."""
    chooser = getattr(algorithm, "survival", None) or algorithm
    return _is_filed_under("soo", chooser) and not _is_filed_under("moo", algorithm)


class AlgorithmEntrant(Entrant):
    """Runs a copy of the algorithm as `minimize` does."""

    def __init__(self, algorithm: Algorithm) -> None:
        self.algorithm = algorithm
        self.several_objectives = not _is_for_one_objective(algorithm)
        self.libraries = (package_of(algorithm),)

    def name(self) -> str:
        name = getattr(self.algorithm, "name", None)
        return name() if callable(name) else type(self.algorithm).__name__

    def definition(self) -> Algorithm:
        return self.algorithm

    def refusal(self, task: Task) -> str:
        if self.algorithm.problem is not None:
            return "it is already set up on a problem; pass a new one"
        ours = isinstance(self.algorithm, SearchAlgorithm)
        if ours and task.n_obj > 1 and isinstance(task, ProblemTask):
            try:
                copy.deepcopy(self.algorithm).setup(working_copy(task.problem))
            except ValueError as error:
                return str(error)
        return super().refusal(task)

    def solve(self, run: Run) -> None:
        algorithm = copy.deepcopy(self.algorithm)
        algorithm.return_least_infeasible = True  # or ours would warn of what the tables tell
        algorithm.setup(run.problem, termination=("n_eval", run.n_eval), seed=run.seed)
        with contextlib.suppress(RunOver):  # it then returns what its last whole generation found
            algorithm.run()
        if algorithm.opt is not None and len(algorithm.opt):
            run.returned = [individual.X for individual in algorithm.opt]
