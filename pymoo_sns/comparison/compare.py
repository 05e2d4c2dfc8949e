"""`compare`: every algorithm on every problem with the same seeds and the same budget."""

import itertools
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem

from pymoo_sns.comparison.analysis.limits import MOST_ALGORITHMS, MOST_PROBLEMS, check_size
from pymoo_sns.comparison.running.caveats import caveats
from pymoo_sns.comparison.running.entrants.base import Entrant
from pymoo_sns.comparison.running.run import Settings
from pymoo_sns.comparison.running.store import Store
from pymoo_sns.problems import suite
from pymoo_sns.search.checks import check_int, check_positive, check_real

if TYPE_CHECKING:
    from optuna.samplers import BaseSampler

    from pymoo_sns.comparison.result import Comparison

Optimiser: TypeAlias = "Algorithm | BaseSampler | Callable[..., BaseSampler] | Entrant | str"
Algorithms: TypeAlias = "Optimiser | Mapping[str, Optimiser] | Iterable[Optimiser]"
Optimised: TypeAlias = Problem | Callable[..., float | Sequence[float]]
Problems: TypeAlias = str | Optimised | Mapping[str, Optimised] | Iterable[Optimised]

MOST_EVALUATIONS = 10**12
MOST_MARKS = 1000
MOST_WORKERS = 4096
LARGEST_SEED = 2**32 - 1  # the largest that NumPy's older generator, and so Optuna, takes


def _whole(number: float) -> int:
    """1e5 as an integer, as `minimize` takes it. Anything else is left to be refused."""
    return int(number) if isinstance(number, float) and number.is_integer() else number  # type: ignore[return-value]


def _settings(n_eval: int, target: float, stop_at_target: bool, marks: Iterable[int]) -> Settings:
    n_eval = _whole(n_eval)
    check_int("n_eval", n_eval, 1, MOST_EVALUATIONS)
    check_real("target", target, 0)
    counts = [_whole(mark) for mark in itertools.islice(marks, MOST_MARKS + 1)]
    if len(counts) > MOST_MARKS:
        raise ValueError(f"marks has more than the limit of {MOST_MARKS:,}")
    for count in counts:
        check_int("each of marks", count, 1, n_eval)
    ordered = tuple(sorted(set(map(int, counts))))
    return Settings(int(n_eval), float(target), bool(stop_at_target), ordered)


def _seeds(seed: int, runs: int) -> range:
    check_int("runs", runs, 1)
    check_size(1, 1, runs)
    check_int("seed", seed, 1, LARGEST_SEED + 1 - int(runs))
    return range(int(seed), int(seed) + int(runs))


def _check_workers(n_jobs: int | None) -> None:
    if n_jobs == 0:
        raise ValueError("n_jobs must not be 0; use 1 for no workers, or -1 for all cores")
    if n_jobs is not None:
        check_int("n_jobs", n_jobs, -MOST_WORKERS, MOST_WORKERS)


def compare(
    algorithms: Algorithms,
    problems: Problems,
    *,
    direction: str | Sequence[str] | None = None,
    directions: Sequence[str] | None = None,
    n_eval: int = 10_000,
    runs: int = 15,
    n_jobs: int | None = None,
    out: str | os.PathLike[str] | None = None,
    n_var: int | None = None,
    seed: int = 1,
    target: float = 1e-8,
    stop_at_target: bool = False,
    marks: Iterable[int] = (),
    time_limit: float | None = None,
    retry_failed: bool = False,
    progress: bool = True,
) -> "Comparison":
    """Run optimisers side by side, and test the differences.

    Args:
        algorithms: A list, or a dict by name, of pymoo algorithms, Optuna samplers, or names such
            as "SLSQP" and "TPE".
        problems: A pymoo problem or an Optuna objective, a list or dict of them, or the name of a
            suite. Only samplers run an objective.
        direction: "minimize" (the default) or "maximize" for Optuna objectives, or a list of them
            for several objectives.
        directions: The same, by the name that Optuna has for a list.
        n_eval: The evaluations, or trials, by which a run is scored.
        runs: Runs of each algorithm on each problem.
        n_jobs: Workers, as in joblib. `joblib.parallel_config` chooses the backend.
        out: A folder that stores each run as it ends. The same call resumes from it.
        n_var: Number of variables of a suite.
        seed: The first seed; runs count up from it. At least 1, as CMAES reads 0 as no seed.
        target: The error above a stated optimum that counts as success, and as zero.
        stop_at_target: End a run at success. This changes no rank if the optimum is right.
        marks: Counts of evaluations that `curves` must have, besides its usual ones.
        time_limit: Seconds after which a run is stopped and recorded as failed. With none,
            only an algorithm that goes 60 s without calling the objective is stopped.
        retry_failed: Run stored failures again.
        progress: Show a progress bar.

    Returns:
        The runs, with their tables, plots and report.
    """
    settings, seeds = _settings(n_eval, target, stop_at_target, marks), _seeds(seed, runs)
    _check_workers(n_jobs)
    if time_limit is not None:
        check_positive("time_limit", time_limit)
    if direction is not None and directions is not None:
        raise ValueError("give direction or directions, not both")
    if isinstance(problems, str):
        problems = suite(problems, n_var)
    elif n_var is not None:
        raise ValueError("n_var goes with the name of a suite; a problem has its own")

    # Optuna, joblib and pandas would slow down every `import pymoo_sns`.
    from pymoo_sns.comparison.running import inputs
    from pymoo_sns.comparison.running.plan import Plan

    optimisers = inputs.listed("algorithms", algorithms, MOST_ALGORITHMS)
    optimised = inputs.listed("problems", problems, MOST_PROBLEMS)
    check_size(len(optimisers), len(optimised), len(optimisers) * len(optimised) * len(seeds))
    entrants = inputs.named_entrants(optimisers)
    tasks = inputs.named_tasks(optimised, directions if direction is None else direction, entrants)
    inputs.check_pairs(entrants, tasks)

    plan = Plan(entrants, tasks, seeds, settings, time_limit)
    plan.check_memory()
    store = None if out is None else Store(out)
    done = plan.resume(store, retry_failed) if store else {}
    records = plan.complete(done, store, n_jobs, progress)

    from pymoo_sns.comparison.result import Comparison

    known_fronts = store.known_fronts() if store else plan.known_fronts()
    return Comparison._from_records(settings, records, known_fronts, caveats(records))
