"""The attributes that pymoo and its users see of a search: options going in, results coming out."""

import dataclasses
import time
import warnings
from functools import cache, cached_property
from typing import Any, ClassVar

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.core.result import Result
from pymoo.core.sampling import Sampling
from pymoo.util.display.multi import MultiObjectiveOutput
from pymoo.util.display.output import Output
from pymoo.util.display.single import SingleObjectiveOutput

from pymoo_sns.algorithms.budget import default_termination
from pymoo_sns.hosting import checkpoint
from pymoo_sns.hosting.budget import check_limits, evaluation_limit, rules_of
from pymoo_sns.hosting.individuals import copies_of
from pymoo_sns.hosting.judging import disqualify, population_keys
from pymoo_sns.hosting.options import Points
from pymoo_sns.hosting.results import Results, outcomes_of
from pymoo_sns.hosting.starts import check_starts
from pymoo_sns.hosting.variables import Variables
from pymoo_sns.operators.termination import OneObjectiveTermination
from pymoo_sns.search.arrays import Rng
from pymoo_sns.search.base import Search
from pymoo_sns.search.checks import check_int, option_names, refuse_options, suggestion
from pymoo_sns.search.limits import MOST_MEMBERS, check_count, check_memory
from pymoo_sns.search.ranking import UNUSABLE

BYTES_PER_COORDINATE, BYTES_PER_INDIVIDUAL = 160, 2500  # measured peaks, rounded up


class SearchFacade(Algorithm):
    """Builds a search from checked options, and shows its state in pymoo's terms."""

    _method: ClassVar[type[Search[Any]]]
    _options_changed = False  # since the search was built
    problem: Any  # pymoo's own annotations of these allow None
    output: Any
    archive: Any
    n_iter: Any
    random_state: Rng
    start_time: float | None
    is_initialized: bool

    def __init__(
        self,
        *,
        pop_size: int | None,
        sampling: Sampling | Points | None = None,
        x0: Points | None = None,
        repair: Repair | None = None,
        **kwargs: Any,
    ) -> None:
        refuse_options(type(self), kwargs.keys() - option_names(Algorithm))
        self._saved_search: checkpoint.Saved | None = None
        self._results = Results()
        super().__init__(**{"output": SingleObjectiveOutput()} | kwargs)
        self.pop_size, self.sampling, self.x0, self.repair = pop_size, sampling, x0, repair
        self._check_options()

    def __setattr__(self, name: str, value: Any) -> None:
        """An option may change until the run starts. After that it would have no effect."""
        is_option = name[0] != "_" and name in _search_options(self._method.Options)
        if is_option and getattr(self, "problem", None) is not None:
            if self.n_iter is None:
                self._options_changed = True
            elif not np.array_equal(value, vars(self).get(name, value)):
                raise AttributeError(f"{name} cannot change once the run has started")
        super().__setattr__(name, value)

    def _options(self, **special: Any) -> Any:
        return self._method.options_from(vars(self) | special)

    def _check_options(self) -> None:
        options = self._options()
        if self.pop_size is not None:
            check_int("pop_size", self.pop_size, self._method.min_size(options))
        if self.repair is not None and not isinstance(self.repair, Repair):
            raise TypeError(f"repair must be a pymoo Repair, not {self.repair!r}")

    @cached_property
    def _variables(self) -> Variables:
        return Variables(self.problem)

    @cached_property
    def _search(self) -> Any:
        """The search of a checkpoint, if there is one. `setup` assigns any other."""
        saved = self._saved_search
        if saved is None:
            return None
        if saved["state_version"] == self._method.state_version:
            search = checkpoint.reopen(saved, self._method, self._variables.space, self._options())
        else:
            search = self._successor(saved)
        self._saved_search = None
        return search

    def _successor(self, saved: checkpoint.Saved) -> Search[Any]:
        """A new search that carries on from the results that another version's checkpoint holds."""
        search, variables = self._new_search(saved["horizon"]), self._variables
        if numbers := list(self._results.batches):
            known = self._results.copies(numbers)
            values = variables.values([ind.X for ind in known])
            X, outcomes = variables.coordinates(values), outcomes_of(known, self.problem)
            keys = disqualify(population_keys(known), variables.flaws(values))
            search.resume(self.random_state, X, keys, np.array(numbers), outcomes, saved["spent"])
        return search

    def setup(self, problem: Problem, verbose: bool = False, **kwargs: Any) -> "SearchFacade":
        """Check the problem and the options, and get ready to run. `minimize` calls this."""
        # pymoo lets `minimize` attach any attribute, so only a near miss counts as misspelt.
        known = option_names(type(self))
        refuse_options(type(self), (n for n in kwargs.keys() - known if suggestion(n, known)))
        if self._search is not None and self._search.spent:
            raise RuntimeError("this algorithm has already run; set up a new one for a new run")
        if not isinstance(problem, Problem):
            raise TypeError(f"problem must be a pymoo Problem, not {problem!r}")
        self._check_objectives(problem.n_obj)
        if type(self.output) in (SingleObjectiveOutput, MultiObjectiveOutput):
            self.output = _fitting_output(self.output, problem.n_obj)
        self._variables = Variables(problem)
        if kwargs.get("termination") is None:
            kwargs["termination"] = self.termination or default_termination(problem.n_var)
        try:
            super().setup(problem, verbose=verbose or self.verbose, **kwargs)
            self._check_termination()
            self._create_search()
        except (TypeError, ValueError):
            self.problem = None  # or `minimize` would skip the set-up next time
            raise
        return self

    def _check_objectives(self, n_obj: int) -> None:
        name, most = type(self).__name__, self._method.most_objectives
        if most == 1 and n_obj > 1:
            raise ValueError(
                f"{name} minimises one objective, but the problem has {n_obj} objectives; "
                "use AdaptiveSNS, which takes several"
            )
        if not 1 <= n_obj <= most:
            raise ValueError(
                f"{name} takes from 1 to {most} objectives, but the problem has {n_obj} objectives"
            )

    def _check_termination(self) -> None:
        check_limits(self.termination)
        for rule in rules_of(self.termination):
            if isinstance(rule, OneObjectiveTermination):
                rule.check_objectives(self.problem.n_obj)

    def _create_search(self) -> None:
        self._check_options()
        self._search = self._new_search(evaluation_limit(self.termination))
        self._options_changed = False
        check_starts(self, self._variables)

    def _new_search(self, budget: float) -> Search[Any]:
        method, variables, options = self._method, self._variables, self._options()
        size = int(self.pop_size or method.default_size(options, len(variables.low), budget))
        dim = variables.n_coordinates
        need = size * (dim * BYTES_PER_COORDINATE + BYTES_PER_INDIVIDUAL)
        check_memory(
            f"{size:,} members (pop_size) with {dim:,} variables and these options",
            need + method.extra_bytes(options, size, dim),
        )
        check_count("members (pop_size)", size, MOST_MEMBERS)
        return method(variables.space, size, options, budget)

    def _set_optimum(self) -> None:
        """Nothing to do: `opt` is always current."""

    @property
    def pop(self) -> Population | None:
        """The members. If a restart has left the best point out, it stands in for the worst."""
        if not self.is_initialized:
            return None
        search, results = self._search, self._results
        numbers = search.ids.tolist()
        left_out = results.best not in numbers and (results.best_key < search.keys).all()
        if left_out and search.answer() is None:
            numbers[search.keys.argmax()] = results.best
        return results.lend(list(dict.fromkeys(numbers)))

    @pop.setter
    def pop(self, value: Population | None) -> None:
        _refuse_assignment("pop", value)

    @property
    def opt(self) -> Population | None:
        """The search's answer, such as a front; with none, the best point ever evaluated."""
        if self._results.best < 0:
            return None
        answer = self._search.answer()
        if answer is None or len(answer.ids) == 0:
            return self._results.lend([self._results.best])
        return self._results.lend(answer.ids.tolist(), answer.estimates)

    @opt.setter
    def opt(self, value: Population | None) -> None:
        _refuse_assignment("opt", value)

    @property
    def off(self) -> Population | None:
        """The candidates of the latest generation."""
        return self._results.offspring() if self._results.recent else None

    @off.setter
    def off(self, value: Population | None) -> None:
        _refuse_assignment("off", value)

    def result(self) -> Result:
        """pymoo's result, with `success`, and with a `message` if there is no solution."""
        self.start_time = self.start_time or time.time()
        res = super().result()
        self._results.refuse_changes()
        # The result is the user's to change.
        res.pop = None if res.pop is None else copies_of(res.pop)
        res.opt = None if res.opt is None else copies_of(res.opt)
        n_eval, best = self._search.spent if self._search else 0, self._results.best_key
        if best != UNUSABLE and (opt := self.opt) is not None:
            best = population_keys(opt, strict=True).min()
        res.success = bool(best.real == 0)
        if best == UNUSABLE:
            res.opt = res.X = res.F = res.CV = res.G = res.H = None
            res.message = (
                f'no usable value in {n_eval} evaluations: out["F"] was NaN, +inf or not set'
            )
        elif not res.success:
            res.message = (
                f"no feasible point in {n_eval} evaluations; the smallest violation is "
                f"{best.real:.6g} (return_least_infeasible=True returns that point)"
            )
        if res.opt is None and n_eval:
            warnings.warn(res.message, stacklevel=2)
        return res

    def __getstate__(self) -> dict[str, Any]:
        return checkpoint.pack(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        checkpoint.unpack(self, state)


@cache
def _search_options(options: type) -> frozenset[str]:
    """The attributes from which a search and its first members are made."""
    fields = dataclasses.fields(options)
    return frozenset({"pop_size", "sampling", "x0", *(field.name for field in fields)})


def _fitting_output(output: Output, n_obj: int) -> Output:
    """pymoo's display for that many objectives."""
    kind = SingleObjectiveOutput if n_obj == 1 else MultiObjectiveOutput
    return output if type(output) is kind else kind()


def _refuse_assignment(name: str, value: Population | None) -> None:
    if value is not None:  # pymoo's constructor assigns None
        raise AttributeError(f"{name} is read-only; add evaluated points with tell(infills=...)")
