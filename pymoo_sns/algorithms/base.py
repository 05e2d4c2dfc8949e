"""The pymoo `Algorithm` that drives any search."""

import math
import time
from typing import Any

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.result import Result

from pymoo_sns.algorithms.facade import SearchFacade
from pymoo_sns.hosting import ctrl_c
from pymoo_sns.hosting.budget import evaluation_limit, paced_progress
from pymoo_sns.hosting.judging import output_keys, population_keys
from pymoo_sns.hosting.results import (
    Batch,
    as_population,
    explain_lowercase_key,
    is_evaluated,
    outcomes_of,
)
from pymoo_sns.hosting.starts import starting_points
from pymoo_sns.search.arrays import Array

HOOKS = ("infill", "advance", "_infill", "_advance")
TAG = "infill_id"


class SearchAlgorithm(SearchFacade):
    """Runs a search under pymoo. A subclass names the search and keeps its options as attributes.

    `ask` and `tell` exchange one batch of `Individual` objects. `next` runs a generation, and does
    so on bare arrays whenever nothing needs to see individuals; both ways make the same run.
    """

    def __init__(self, **kwargs: Any) -> None:
        self._starts: list[Individual] = []  # first points that are not yet asked for
        self._queue: tuple[Array, Array] | None = None  # proposed and not yet told
        self._asked: Population | None = None
        self._told: set[int] = set()  # rows of it
        self._n_asks = self._n_known = self._n_eval_seen = self._failures = 0
        self._in_callbacks = False
        super().__init__(**kwargs)

    def _initialize(self) -> None:
        self.start_time, self.n_iter = time.time(), 1
        self._starts = starting_points(self, self._variables, self._search.size)

    # Asking and telling

    def _room(self) -> float:
        """Evaluations left in the budget. Whoever goes on past its end has no limit."""
        room = evaluation_limit(self.termination) - self.evaluator.n_eval
        return room if room > 0 else math.inf

    def _due(self, room: float) -> tuple[Array, Array]:
        """The queued candidates that fit in the budget. They stay queued until they are told."""
        if self._queue is None:
            self._queue = self._search.propose(self.random_state)
        X, tickets = self._queue
        return self._queue if len(X) <= room else (X[: int(room)], tickets[: int(room)])

    def _dequeue(self, n: int) -> None:
        queue = self._queue
        self._queue = (queue[0][n:], queue[1][n:]) if queue and n < len(queue[0]) else None
        self._asked, self._failures = None, 0

    @ctrl_c.held_back
    def infill(self) -> Population:
        """The next batch to evaluate. Until some of it is told, asking again gives the same one."""
        if self.problem is None:
            raise RuntimeError("call setup(problem) before ask() or next()")
        self._resume()
        if self._asked is None:
            if self.n_iter is None:
                self._initialize()
            self._n_asks, self._n_eval_seen = self._n_asks + 1, self.evaluator.n_eval
            asked = self._initialize_infill() if self._starts else self._infill()
            for row, individual in enumerate(asked):
                individual.data.update(n_gen=self.n_iter, n_iter=self.n_iter)
                individual.data[TAG] = (self._n_asks, row)
            self._asked, self._n_known = asked, sum(map(is_evaluated, asked))  # those come first
        return self._asked

    def _initialize_infill(self) -> Population:
        fresh = [point for point in self._starts if not is_evaluated(point)]
        known = [point for point in self._starts if is_evaluated(point)]
        n = int(min(len(fresh), self._room()))
        self._starts = fresh[n:]
        return as_population([*known, *self._repaired(as_population(fresh[:n]))])

    def _infill(self) -> Population:
        points = self._variables.points(self._due(self._room())[0])
        return self._repaired(as_population([Individual(X=x.copy()) for x in points]))

    def _repaired(self, pop: Population) -> Population:
        if self.repair is None or len(pop) == 0:
            return pop
        return self.repair(self.problem, pop, random_state=self.random_state, algorithm=self)

    @ctrl_c.held_back
    def advance(self, infills: Population | None = None, **kwargs: Any) -> Population | Result:
        """Take in evaluated points: those of the last `ask` in any order, or any others."""
        if self.n_iter is None:
            raise RuntimeError("tell() came before ask(): call ask() and evaluate its points first")
        told = [infills] if isinstance(infills, Individual) else infills
        n_obj = self.problem.n_obj
        if told is None or len(told) == 0 or any(np.size(ind.F) != n_obj for ind in told):
            raise ValueError("tell() needs evaluated infills, with a value in F for each objective")
        self._tell(as_population(list(told)), **kwargs)
        return self.result() if self.termination.has_terminated() else self.opt

    def _tell(self, infills: Population, **kwargs: Any) -> None:
        rows = self._rows_asked(infills)
        if self.is_initialized:
            self._advance(infills=infills, **kwargs)
        else:
            self._initialize_advance(infills=infills, **kwargs)
            self.is_initialized = True
        if self.archive is not None:
            self.archive = self.archive.add(infills)
        if self._asked is None:
            return
        if self.evaluator.n_eval == self._n_eval_seen:  # they were evaluated elsewhere
            self._n_eval_seen += int(np.count_nonzero(rows >= self._n_known))
            self.evaluator.n_eval = self._n_eval_seen
        self._told.update(rows[rows >= 0].tolist())
        if len(self._told) == len(self._asked):
            self._close_batch()

    def _close_batch(self) -> None:
        self._dequeue(0 if self._asked is None else len(self._asked))
        self._told.clear()
        if self._generation_is_over(evaluation_limit(self.termination)):
            self._end_generation()

    def _initialize_advance(self, infills: Population, **kwargs: Any) -> None:
        self._take(infills)

    def _advance(self, infills: Population, **kwargs: Any) -> None:
        self._take(infills)

    def _take(self, infills: Population) -> None:
        search, variables = self._search, self._variables
        values = variables.values([ind.X for ind in infills])
        if not infills[0].config["cache"] and len(search.ids):  # a tolerance that moves
            search.keys = population_keys(self._results.population(search.ids.tolist()))
        rows = self._rows_asked(infills) if self._queue else np.full(len(infills), -1)
        ours = np.flatnonzero(rows >= 0)
        if self._queue and len(ours):
            ours = ours[rows[ours].argsort()]
            X, tickets = (part[rows[ours]] for part in self._queue)
            self._observe_individuals(infills[ours], variables.follow(X, values[ours]), tickets)
        if len(rest := np.flatnonzero(rows < 0)):
            self._observe_individuals(infills[rest], variables.coordinates(values[rest]), None)

    def _rows_asked(self, infills: Population) -> Array:
        """The row of each point in the last `ask`, or -1. Untagged copies match by position."""
        if self._asked is None:
            return np.full(len(infills), -1)
        tags = [ind.data.get(TAG) for ind in infills]
        if not any(tags) and not self._told and len(tags) == len(self._asked):
            return np.arange(len(tags))
        rows = (tag[1] if tag and tag[0] == self._n_asks else -1 for tag in tags)
        return np.array([-1 if row in self._told else row for row in rows])

    def _observe_individuals(self, pop: Population, X: Array, tickets: Array | None) -> None:
        self._observe(pop, X, population_keys(pop), population_keys(pop, strict=True), tickets)

    def _observe(
        self, batch: Batch, X: Array, keys: Array, strict: Array, tickets: Array | None
    ) -> None:
        search, rng = self._search, self.random_state
        if search.wants_outcomes:
            search.observe_whole(rng, X, keys, tickets, outcomes_of(batch, self.problem))
        else:
            search.observe(rng, X, keys, tickets)
        self._results.add(batch, strict, search, self.n_iter)
        self._results.add_offspring(batch, X.size, self.n_iter)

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
                infills = self.infill()
                ctrl_c.release()
                try:
                    self.evaluator.eval(self.problem, infills, algorithm=self)
                except Exception as error:
                    self._note_failure()
                    explain_lowercase_key(error)
                    raise
                self.advance(infills=infills)

    def _arrays_suffice(self) -> bool:
        evaluator = self.evaluator
        return (
            self.is_initialized
            and not self._starts
            and self._asked is self.repair is self.archive is None
            and type(evaluator) is Evaluator
            and evaluator.callback is None
            and list(evaluator.evaluate_values_of) == ["F", "G", "H"]
            and all(getattr(type(self), hook) is getattr(SearchAlgorithm, hook) for hook in HOOKS)
        )

    def _run_on_arrays(self) -> None:
        problem, evaluator, points_at = self.problem, self.evaluator, self._variables.points
        limit, room = evaluation_limit(self.termination), self._room()
        # Wrappers of problems expect all three outputs; leaving empty ones out is faster.
        plain = type(problem).do is Problem.do and problem.callback is None
        names = ["F"] if plain and not problem.has_constraints() else ["F", "G", "H"]
        while True:
            X, tickets = self._due(room)
            points = points_at(X)
            ctrl_c.release()
            try:
                out = problem.evaluate(
                    points, return_values_of=names, return_as_dictionary=True, algorithm=self
                )
            except Exception:
                self._note_failure()
                raise
            evaluator.n_eval, room = evaluator.n_eval + len(X), room - len(X)
            self._dequeue(len(X))
            keys = output_keys(out)
            if "X" in out:  # the objective reports another point, as after a local search
                X = self._variables.follow(X, self._variables.values(out["X"]))
            else:
                out["X"] = points_at(X)  # anew, as the objective may have written into `points`
            self._observe(out, X, keys, keys, tickets)
            if self._generation_is_over(limit):
                return self._end_generation()

    def _note_failure(self) -> None:
        """A batch that raises is kept for one more try, and then replaced."""
        self._failures += 1
        if self._failures > 1:
            if self._queue:
                self._search.abandon(self.random_state, self._queue[1])
            self._queue, self._asked, self._failures = None, None, 0

    def _generation_is_over(self, limit: float) -> bool:
        complete = self._search.turn == 0 and self._queue is None and not self._starts
        return complete or self.evaluator.n_eval == limit

    def _end_generation(self) -> None:
        self._in_callbacks = True
        self._post_advance()
        self._begin_generation()

    def _resume(self) -> None:
        """Pick up after a batch told in part, or a callback that took a checkpoint or raised."""
        if self._told:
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
