"""What an optimiser must do to enter a comparison, and what it is given."""

from abc import ABC, abstractmethod
from functools import cached_property

from pymoo.core.problem import Problem

from pymoo_sns.comparison.running.tasks.base import Task
from pymoo_sns.comparison.running.tasks.pymoo_problem import ProblemTask
from pymoo_sns.comparison.running.tasks.recorder import Points, Recorder


class Run:
    """One run, as its entrant sees it.

    Attributes:
        seed: The only source of the entrant's randomness.
        n_eval: The budget.
        returned: Set this to the points that the entrant recommends so far: one, or a front.
            If it stays None, the best that was evaluated stands in.
        notes: Sentences that a reader of the results should know, with "{}" for the entrant's name.
    """

    def __init__(self, task: Task, recorder: Recorder, seed: int) -> None:
        self.task = task
        self.recorder = recorder
        self.seed = seed
        self.n_eval = recorder.n_eval
        self.returned: Points | None = None
        self.notes: list[str] = []

    @property
    def left(self) -> int:
        """Evaluations that remain."""
        return self.recorder.left

    @cached_property
    def problem(self) -> Problem:
        """The run's own copy of the pymoo problem. Each point that it evaluates is counted."""
        if not isinstance(self.task, ProblemTask):
            raise TypeError("this run is of an Optuna objective, not of a pymoo problem")
        return self.task.watched(self.recorder)


class Entrant(ABC):
    """An optimiser in a comparison. A subclass keeps its options as attributes and writes `solve`.

    Attributes:
        several_objectives: Whether it can optimise more than one.
        libraries: Packages, besides ours, pymoo, NumPy and SciPy, whose versions each run records.
    """

    several_objectives: bool = False
    libraries: tuple[str, ...] = ()

    @abstractmethod
    def solve(self, run: Run) -> None:
        """Evaluate `run.problem`, and change nothing in `self`.

        There is no need to count: an evaluation past the budget ends the call with an exception.
        """

    def name(self) -> str:
        """Its name where it is given in a list."""
        return type(self).__name__

    def definition(self) -> object:
        """What the user chose. Stored runs are reused only while its description stays the same."""
        return self

    def refusal(self, task: Task) -> str:
        """Why it cannot run on a task, or nothing if it can. This is asked before anything runs."""
        if not isinstance(task, ProblemTask):
            return (
                "that is an Optuna objective, which only Optuna samplers can run; "
                "use a sampler, or write it as a pymoo problem, which every entrant can run"
            )
        if task.n_obj > 1 and not self.several_objectives:
            return one_objective_only(task)
        return ""


def one_objective_only(task: Task) -> str:
    return (
        f"it optimises one objective, and the problem has {task.n_obj} objectives; "
        "AdaptiveSNS, NSGA2, AdaptiveSNSSampler and TPE take several"
    )


def package_of(thing: object) -> str:
    return type(thing).__module__.partition(".")[0]
