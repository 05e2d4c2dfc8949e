"""The pymoo `Algorithm` that drives any search."""

import math
import time
import warnings
from typing import Any

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.result import Result

from pymoo_sns.algorithms.facade import SearchFacade
from pymoo_sns.hosting import ctrl_c
from pymoo_sns.hosting.asks import NOT_ASKED, Asks
from pymoo_sns.hosting.budget import Limits, evaluation_limit, limits_of, paced_progress
from pymoo_sns.hosting.individuals import (
    as_population,
    check_outputs,
    checked_infills,
    copies_of,
    explain_output_error,
    is_evaluated,
)
from pymoo_sns.hosting.judging import disqualify, has_moving_tolerance, output_keys, population_keys
from pymoo_sns.hosting.results import Batch, outcomes_of
from pymoo_sns.hosting.starts import starting_points
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.ranking import UNUSABLE

HOOKS = ("infill", "advance", "_infill", "_advance")
OUTPUTS = ["F", "G", "H"]
TIME_FOR_A_BATCH = 0.5  # the largest share of the time left


class SearchAlgorithm(SearchFacade):
    """Runs a search under pymoo. A subclass names the search and keeps its options as attributes.

    `ask` and `tell` exchange one batch of `Individual` objects. `next` runs a generation, and does
    so on bare arrays whenever nothing needs to see individuals; both ways make the same run.
    """

    _has_hooks = False  # whether a subclass, such as a pymoo wrapper, must see individuals
    _warned_of_flaws = False

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        cls._has_hooks = any(getattr(cls, h) is not getattr(SearchAlgorithm, h) for h in HOOKS)

    def __init__(self, **kwargs: Any) -> None:
        self._starts: list[Individual] = []  # first points that are not yet asked for
        self._queue: tuple[Array, Array] | None = None  # proposed and not yet told
        self._asks = Asks()
        self._failures = 0  # of the batch at the head of the queue
        self._in_callbacks = False
        super().__init__(**kwargs)

    def _initialize(self) -> None:
        if self._options_changed:
            self._create_search()
        self._starts = starting_points(self, self._variables, self._search.size)
        self.start_time, self.n_iter = time.time(), 1

    # The budget and the queue

    def _elapsed(self) -> float:
        return time.time() - self.start_time if self.start_time else 0.0

    def _room(self, limits: Limits) -> float:
        """The largest batch that fits. Whoever goes on past the end of the budget has no limit."""
        n_eval = self.evaluator.n_eval
        room = limits.n_eval - n_eval if n_eval < limits.n_eval else math.inf
        if limits.seconds < math.inf and n_eval and (elapsed := self._elapsed()) > 0:
            in_time = TIME_FOR_A_BATCH * n_eval * (limits.seconds - elapsed) / elapsed
            return min(room, max(in_time, self._search.size))
        return room

    def _has_just_reached(self, limits: Limits, n_eval: int) -> bool:
        """Whether a limit is reached, and the termination has yet to hear of it."""
        out_of_time = limits.seconds < math.inf and self._elapsed() >= limits.seconds
        return (n_eval >= limits.n_eval or out_of_time) and self.has_next()

    def _due(self, room: float) -> tuple[Array, Array]:
        """The queued candidates that fit in the budget. They stay queued until they are told."""
        queue = self._queue
        if queue is None:
            queue = self._queue = self._search.propose(self.random_state)
        X, tickets = queue
        return queue if len(X) <= room else (X[: int(room)], tickets[: int(room)])

    def _dequeue(self, n: int) -> None:
        queue = self._queue
        self._queue = (queue[0][n:], queue[1][n:]) if queue and n < len(queue[0]) else None
        if self._failures:
            self._failures = 0

    def _note_failure(self) -> None:
        """A batch that raises is kept for one more try, and then replaced."""
        self._failures += 1
        if self._failures > 1:
            if self._queue:
                self._search.abandon(self.random_state, self._queue[1])
            self._queue, self._failures = None, 0
            self._asks.close()

    # Asking

    @ctrl_c.held_back
    def infill(self) -> Population:
        """The next batch to evaluate. Until some of it is told, asking again gives the same one."""
        if self.problem is None:
            raise RuntimeError("call setup(problem) before ask() or next()")
        self._resume()
        if self._asks.batch is None:
            if self.n_iter is None:
                self._initialize()
            batch = self._initialize_infill() if self._starts else self._infill()
            for individual in batch:
                individual.data.update(n_gen=self.n_iter, n_iter=self.n_iter)
            self._asks.open(batch, self._values(batch), self.evaluator.n_eval)
        return self._asks.waiting()

    def _initialize_infill(self) -> Population:
        fresh = [point for point in self._starts if not is_evaluated(point)]
        known = [point for point in self._starts if is_evaluated(point)]
        n = int(min(len(fresh), self._room(limits_of(self.termination))))
        self._starts = fresh[n:]
        return as_population([*known, *self._repaired(as_population(fresh[:n]))])

    def _infill(self) -> Population:
        X, _ = self._due(self._room(limits_of(self.termination)))
        points = self._variables.points(X)
        return self._repaired(as_population([Individual(X=x.copy()) for x in points]))

    def _repaired(self, pop: Population) -> Population:
        if self.repair is None or len(pop) == 0:
            return pop
        return self.repair(self.problem, pop, random_state=self.random_state, algorithm=self)

    def _values(self, pop: Population) -> Array:
        return self._variables.values([individual.X for individual in pop])

    # Telling

    @ctrl_c.held_back
    def advance(self, infills: Population | None = None, **kwargs: Any) -> Population | Result:
        """Take in evaluated points: those of the last `ask` in any order, or any others."""
        if self.n_iter is None:
            raise RuntimeError("tell() came before ask(): call ask() and evaluate its points first")
        self._results.refuse_changes()
        self._tell(checked_infills(infills, self.problem, self.evaluator), **kwargs)
        return self.result() if self.termination.has_terminated() else self.opt

    def _tell(self, infills: Population, **kwargs: Any) -> None:
        asks, values = self._asks, self._values(infills)
        if self.is_initialized:
            self._advance(infills=infills, **kwargs)
        else:
            self._initialize_advance(infills=infills, **kwargs)
            self.is_initialized = True
        if self.archive is not None:
            self.archive = self.archive.add(infills)
        asks.settle(infills, values, self.evaluator)
        # Late points can use up the budget while a batch is still out.
        budget = Limits(n_eval=evaluation_limit(self.termination))
        if asks.is_answered() or self._has_just_reached(budget, asks.n_counted):
            self._close_batch()

    def _close_batch(self) -> None:
        self._dequeue(len(self._asks.tags))
        self._asks.close()
        if self._generation_is_over(limits_of(self.termination)):
            self._end_generation()

    def _initialize_advance(self, infills: Population, **kwargs: Any) -> None:
        self._take(infills)

    def _advance(self, infills: Population, **kwargs: Any) -> None:
        self._take(infills)

    def _take(self, infills: Population) -> None:
        search, variables, values = self._search, self._variables, self._values(infills)
        if self._follows_moving_tolerance(infills) and len(search.ids):
            keys = population_keys(self._results.copies(search.ids.tolist()))
            search.keys = np.where(search.keys == UNUSABLE, UNUSABLE, keys)
        ticketed = np.zeros(len(infills), dtype=bool)
        if self._queue:
            rows = self._asks.rows_of(infills, values)
            ticketed = rows != NOT_ASKED
            if len(ours := np.flatnonzero(ticketed)):
                ours = ours[rows[ours].argsort()]
                X, tickets = (part[rows[ours]] for part in self._queue)
                X = variables.follow(X, values[ours])
                self._observe_individuals(infills[ours], values[ours], X, tickets)
        if len(rest := np.flatnonzero(~ticketed)):
            X = variables.coordinates(values[rest])
            self._observe_individuals(infills[rest], values[rest], X, None)

    def _observe_individuals(
        self, pop: Population, values: Array, X: Array, tickets: Array | None
    ) -> None:
        kept, flaws = copies_of(pop), self._flaws(values)  # the user may write on the originals
        keys = strict = disqualify(population_keys(kept, strict=True), flaws)
        if self._follows_moving_tolerance(kept):
            keys = disqualify(population_keys(kept), flaws)
        self._observe(kept, X, keys, strict, tickets)
        self._results.add_offspring(pop, X.size, self.n_iter)

    def _follows_moving_tolerance(self, pop: Population) -> bool:
        """A front does not: points that were once forgiven would keep feasible ones out of it."""
        return has_moving_tolerance(pop[0]) and self.problem.n_obj == 1

    def _flaws(self, values: Array) -> dict[int, str]:
        flaws = self._variables.flaws(values)
        if flaws and not self._warned_of_flaws:
            self._warned_of_flaws = True
            flaw = next(iter(flaws.values()))
            warnings.warn(f"points that are not the problem's rank last: {flaw}", stacklevel=2)
        return flaws

    def _observe(
        self, batch: Batch, X: Array, keys: Array, strict: Array, tickets: Array | None
    ) -> None:
        search, rng = self._search, self.random_state
        if search.wants_outcomes:
            search.observe_whole(rng, X, keys, tickets, outcomes_of(batch, self.problem))
        else:
            search.observe(rng, X, keys, tickets)
        self._results.add(batch, strict, search, self.n_iter)

    # Generations

    @ctrl_c.held_back
    def run(self) -> Result:
        """Run until the termination is met. After Ctrl-C or an error, call it again."""
        return super().run()

    @ctrl_c.held_back
    def next(self) -> None:
        """Run to the end of a generation. After an error in the objective, call it again."""
        self._resume()
        generation = self.n_iter or 1
        while (self.n_iter or 1) == generation:
            if self._arrays_suffice():
                self._run_on_arrays()
            else:
                self._run_on_individuals()

    def _arrays_suffice(self) -> bool:
        evaluator = self.evaluator
        return (
            self.is_initialized
            and not self._starts
            and not self._has_hooks
            and self._asks.batch is None
            and self.repair is None
            and self.archive is None
            and type(evaluator) is Evaluator
            and evaluator.callback is None
            and list(evaluator.evaluate_values_of) == OUTPUTS
        )

    def _run_on_individuals(self) -> None:
        """One batch."""
        infills = self.infill()
        # pymoo hands the objective a copy of an array, but a dict itself.
        dicts = [(ind.X, dict(ind.X)) for ind in infills if isinstance(ind.X, dict)]
        ctrl_c.release()
        try:
            self.evaluator.eval(self.problem, infills, algorithm=self)
        except Exception as error:
            self._note_failure()
            explain_output_error(error)
            raise
        finally:
            for point, as_asked in dicts:
                point.clear()
                point.update(as_asked)
        self.advance(infills=infills)

    def _run_on_arrays(self) -> None:
        """The rest of the generation."""
        problem, variables, limits = self.problem, self._variables, limits_of(self.termination)
        # Wrappers of problems expect all three outputs; leaving empty ones out is faster.
        plain = type(problem).do is Problem.do and problem.callback is None
        names = ["F"] if plain and not problem.has_constraints() else OUTPUTS
        while True:
            X, tickets = self._due(self._room(limits))
            out = self._evaluate(variables.points(X), names)
            self.evaluator.n_eval += len(X)
            self._asks.n_counted += len(X)
            self._dequeue(len(X))
            keys = output_keys(out)
            if "X" in out:  # the objective reports another point, as after a local search
                values = variables.values(out["X"])
                X, keys = variables.follow(X, values), disqualify(keys, self._flaws(values))
            else:
                out["X"] = variables.points(X)  # anew, as the objective may write into its own
            self._observe(out, X, keys, keys, tickets)
            self._results.add_offspring(out, X.size, self.n_iter)
            if self._generation_is_over(limits):
                return self._end_generation()

    def _evaluate(self, points: Array, names: list[str]) -> dict[str, Array]:
        ctrl_c.release()
        try:
            out = self.problem.evaluate(
                points, return_values_of=names, return_as_dictionary=True, algorithm=self
            )
            if len(out) > 1:
                check_outputs(out, len(points))
        except Exception:
            self._note_failure()
            raise
        return out

    def _generation_is_over(self, limits: Limits) -> bool:
        complete = self._search.turn == 0 and self._queue is None and not self._starts
        return complete or self._has_just_reached(limits, self.evaluator.n_eval)

    def _end_generation(self) -> None:
        self._in_callbacks = True
        self._post_advance()
        self._begin_generation()

    def _resume(self) -> None:
        """Pick up after a batch told in part, or a callback that took a checkpoint or raised."""
        if self._results.lent:
            self._results.refuse_changes()
        if self._asks.told:
            # If the rest of the batch is evaluated and has used up the budget, it is all there is.
            budget = Limits(n_eval=evaluation_limit(self.termination))
            if not self._has_just_reached(budget, self.evaluator.n_eval):
                self._close_batch()
        if self._in_callbacks:
            self.n_iter += 1
            self._begin_generation()

    def _begin_generation(self) -> None:
        self._in_callbacks = False
        search, progress = self._search, paced_progress(self.termination)
        budget = search.spent + evaluation_limit(self.termination) - self.evaluator.n_eval
        search.horizon = min(budget, search.spent / progress if progress > 0 else math.inf)
        if self.termination.has_terminated():
            self.finalize()
