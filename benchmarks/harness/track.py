"""A track: problems, a budget, seeds, peers, and a way to score. `compare` makes every run."""

import re
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from common import FIRST_SEED
from joblib import Parallel, delayed

from harness import standings
from pymoo_sns import AdaptiveSNS, Comparison, compare

Named = Mapping[str, object]  # entrants or problems by name, as `compare` takes them


def adaptive_sns() -> Named:
    return {"AdaptiveSNS": AdaptiveSNS()}


def by_name(*names: str) -> Named:
    """Entrants that `compare` knows by their names, such as SciPy's methods."""
    return {name: name for name in names}


def per_variable(n_eval: int) -> Callable:
    """A budget of this many evaluations for each variable."""
    return lambda problem: n_eval * problem.n_var


def absolute(optimum: float) -> float:
    return 1.0


@dataclass(frozen=True, kw_only=True)
class Track:
    """Scores a run by its final error. Override `options`, `figures` or `tables` to differ.

    Attributes:
        name: On the command line, of its file in measured/, and of its markers in the docs.
        problems: Makes the problems.
        budget: Evaluations in a run, or a function from a problem to those.
        peers: Makes the entrants that are measured once, and ranked against.
        ours: Makes the entrants that are run each time. The first is ranked.
        libraries: The distributions whose versions are stored with the peers' runs.
        runs: Seeds for each entrant on each problem.
        fewer_runs: The same for peers that are too slow for that many.
        unit: From a problem's optimum, what its errors are shares of.
        precision: An error that counts as zero, and ends the run.
        solved_at: An error that counts as solved.
        digits: Significant digits of a figure, stored or fresh.
        picture: A file in docs/ for the diagram of the ranks.
    """

    name: str
    problems: Callable[[], Named]
    budget: int | Callable
    peers: Callable[[], Named]
    ours: Callable[[], Named] = adaptive_sns
    libraries: tuple[str, ...] = ()
    runs: int = 5
    fewer_runs: Mapping[str, int] = field(default_factory=dict)
    unit: Callable[[float], float] = absolute
    precision: float = 1e-8
    solved_at: float = 1e-8
    digits: int = 4
    picture: str | None = None

    def n_eval(self, problem) -> int:
        return self.budget(problem) if callable(self.budget) else self.budget

    def options(self, problem) -> dict:
        """Further arguments of `compare` for one problem."""
        optimum = float(np.min(problem.pareto_front()))
        return {"target": self.precision * self.unit(optimum), "stop_at_target": True}

    def figures(self, result: Comparison, problem) -> pd.DataFrame:
        """What is kept of the runs on one problem: columns of numbers, row for row."""
        runs = result.runs
        error = runs["error"] / self.unit(runs["optimum"].iloc[0])
        return pd.DataFrame({"error": error.mask(error <= self.precision, 0).fillna(np.inf)})

    def tables(self, runs: pd.DataFrame, field: standings.Field) -> list[pd.DataFrame | str]:
        """The standing, from everyone's runs: entrant, problem, seed, n_eval and the figures."""
        return [standings.by_error(runs, field, self.solved_at)]

    def run_problem(self, entrants: Named, name: str, problem, seeds: range) -> pd.DataFrame:
        """The runs on one problem."""
        n_eval = self.n_eval(problem)
        options = {"n_eval": n_eval, "seed": seeds.start, "runs": len(seeds), "progress": False}
        result = compare(entrants, {name: problem}, **options | self.options(problem))
        runs = result.runs.rename(columns={"algorithm": "entrant"})
        for run in runs[runs["status"] != "ok"].itertuples():
            print(f"FAILED {run.entrant}, {name}, seed {run.seed}: {run.message}", file=sys.stderr)
        figures = self.figures(result, problem).map(lambda x: float(f"{x:.{self.digits}g}"))
        return runs[["entrant", "problem", "seed"]].assign(n_eval=n_eval).join(figures)

    def run(
        self,
        entrants: Named,
        *,
        seed: int = FIRST_SEED,
        runs: int | None = None,
        only: str = "",
        n_jobs: int = 1,
    ) -> pd.DataFrame:
        """Fresh runs on the problems whose names match the pattern `only`. Nothing is reused."""
        problems = {name: p for name, p in self.problems().items() if re.search(only, name)}
        if not problems:
            raise ValueError(f"no problem of the track {self.name} matches {only!r}")
        seeds = range(seed, seed + (runs or self.runs))
        calls = (delayed(self.run_problem)(entrants, *named, seeds) for named in problems.items())
        return pd.concat(Parallel(n_jobs, batch_size=1)(calls), ignore_index=True)
