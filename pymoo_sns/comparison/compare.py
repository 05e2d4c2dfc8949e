"""`compare`: every algorithm on every problem with the same seeds and the same budget."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem

from pymoo_sns.comparison.running.fingerprint import fingerprint
from pymoo_sns.comparison.running.run import Record, Settings, run_once, stated_optimum
from pymoo_sns.comparison.running.store import Store
from pymoo_sns.problems import suite
from pymoo_sns.search.checks import check_int, check_positive, check_real

if TYPE_CHECKING:
    from pymoo_sns.comparison.result import Comparison

Algorithms: TypeAlias = Mapping[str, Algorithm] | Iterable[Algorithm]
Problems: TypeAlias = str | Problem | Mapping[str, Problem] | Iterable[Problem]


def _named(what: str, given: Any, kind: type) -> dict[str, Any]:
    """Things by name. A list is named by class, and repeats are numbered."""
    if isinstance(given, kind | str) or not isinstance(given, Iterable):
        given = [given]
    things = list(given.values() if isinstance(given, Mapping) else given)
    if not things:
        raise ValueError(f"{what} is empty")
    for thing in things:
        if not isinstance(thing, kind):
            hint = f"; write {thing.__name__}()" if isinstance(thing, type) else ""
            raise TypeError(f"{what} must hold pymoo {kind.__name__} objects, not {thing!r}{hint}")
    if isinstance(given, Mapping):
        names = [str(name) for name in given]
    else:
        seen: Counter[str] = Counter()
        names = []
        for thing in things:
            name = thing.name() if callable(getattr(thing, "name", None)) else type(thing).__name__
            seen[name] += 1
            names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    if len(set(names)) < len(names):
        raise ValueError(f"{what} need distinct names, not {names}")
    return dict(zip(names, things, strict=True))


def _inputs(
    algorithms: Algorithms, problems: Problems, n_var: int | None
) -> tuple[dict[str, Algorithm], dict[str, Problem]]:
    if isinstance(problems, str):
        problems = suite(problems, n_var)
    elif n_var is not None:
        raise ValueError("n_var goes with the name of a suite; a problem has its own")
    solvers, tasks = (
        _named("algorithms", algorithms, Algorithm),
        _named("problems", problems, Problem),
    )
    for name, problem in tasks.items():
        if problem.n_obj != 1:
            raise ValueError(f"problem {name!r} has {problem.n_obj} objectives; compare needs one")
    for name, algorithm in solvers.items():
        if algorithm.problem is not None:
            raise ValueError(f"algorithm {name!r} is already set up on a problem; pass a new one")
    return solvers, tasks


def _labelled_run(labels: Record, *args: Any) -> Record:
    return labels | run_once(*args)


def compare(
    algorithms: Algorithms,
    problems: Problems,
    *,
    n_eval: int = 10_000,
    runs: int = 15,
    n_jobs: int | None = None,
    out: str | os.PathLike[str] | None = None,
    n_var: int | None = None,
    seed: int = 1,
    target: float = 1e-8,
    stop_at_target: bool = False,
    time_limit: float | None = None,
    retry_failed: bool = False,
    progress: bool = True,
) -> "Comparison":
    """Run single-objective pymoo algorithms side by side, and test the differences.

    Args:
        algorithms: A list of algorithms, or a dict of them by name.
        problems: A problem, a list or dict of them, or the name of a suite.
        n_eval: Each run is scored by the best of its first `n_eval` evaluations.
        runs: Runs of each algorithm on each problem.
        n_jobs: Workers, as in joblib. `joblib.parallel_config` chooses the backend.
        out: A folder that stores each run as it ends. The same call resumes from it.
        n_var: Number of variables of a suite.
        seed: The first seed; runs count up from it. At least 1, as CMAES reads 0 as no seed.
        target: The error above a stated optimum that counts as success, and as zero.
        stop_at_target: End a run at success. This changes no rank if the optimum is right.
        time_limit: Seconds after which a run is stopped and recorded as failed. With none,
            only an algorithm that goes 60 s without calling the objective is stopped.
        retry_failed: Run stored failures again.
        progress: Show a progress bar.

    Returns:
        The runs, with their tables, plots and report.
    """
    from joblib import Parallel, delayed
    from tqdm.auto import tqdm

    from pymoo_sns.comparison.result import Comparison

    if isinstance(n_eval, float) and n_eval % 1 == 0:  # 1e5, as `minimize` takes it
        n_eval = int(n_eval)
    for name, value in (("n_eval", n_eval), ("runs", runs), ("seed", seed)):
        check_int(name, value, 1)
    check_real("target", target, 0)
    if time_limit is not None:
        check_positive("time_limit", time_limit)
    if n_jobs == 0:
        raise ValueError("n_jobs must not be 0; use 1 for no workers, or -1 for all cores")
    solvers, tasks = _inputs(algorithms, problems, n_var)
    settings = Settings(int(n_eval), float(target), bool(stop_at_target))
    optima = {name: stated_optimum(problem) for name, problem in tasks.items()}
    store = None if out is None else Store(out)
    if store:
        named = {"algorithms": solvers, "problems": tasks}
        prints = {kind: {k: fingerprint(v) for k, v in d.items()} for kind, d in named.items()}
        for name, optimum in optima.items():
            prints["problems"][name]["the stated optimum"] = repr(optimum)
        store.claim(settings, prints)

    def is_due(record: Record | None) -> bool:
        if record is None or record["status"] == "ok":
            return record is None
        return retry_failed or record["time_limit"] != time_limit

    seeds = range(seed, seed + runs)
    jobs = [(a, p, s) for p in tasks for a in solvers for s in seeds]
    records: dict[Any, Any] = {job: store.get(*job) if store else None for job in jobs}
    due = [job for job in jobs if is_due(records[job])]
    calls = (
        delayed(_labelled_run)(
            {"algorithm": a, "problem": p, "optimum": optima[p]},
            *(solvers[a], tasks[p], optima[p], s, settings, time_limit),
        )
        for a, p, s in due
    )
    with tqdm(
        total=len(jobs), initial=len(jobs) - len(due), unit="run", disable=not progress
    ) as bar:
        for record in Parallel(n_jobs, batch_size=1, return_as="generator_unordered")(calls):
            if store:
                store.put(record)
            records[record["algorithm"], record["problem"], record["seed"]] = record
            bar.update()
    return Comparison._from_records(settings, list(records.values()))
