"""The experiments of Yu's thesis. Each gives a row for every run, and resumes if stopped."""

import pandas as pd
from common import CLAIM_RUNS, FIRST_SEED, RESULTS

from pymoo_sns import ASBSO, BSO, CBSO, MDBSO, compare
from pymoo_sns.problems import CEC, suite

N_VAR = 30
BUDGET, BUDGET_OF_2005 = 10_000 * N_VAR, 5000 * N_VAR
# The thesis names the last a network's expansion, but gives the radar code's number and values.
REAL_WORLD = (1, 2, 4, 7)


def stored(folder, algorithms, problems, n_eval, n_jobs, runs=CLAIM_RUNS, seed=FIRST_SEED):
    out = RESULTS / "reproduce" / folder
    options = {"n_eval": n_eval, "runs": runs, "seed": seed, "n_jobs": n_jobs}
    return compare(algorithms, problems, out=out, **options)


def unit_step(problem: CEC) -> float:
    """The thesis's step is one unit in any box, where our default suits itself to the box."""
    return 1 / (problem.xu - problem.xl).mean()


def _with_unit_steps(kinds: list[type[BSO]], problem: CEC, n_eval: int, n_jobs: int):
    algorithms = [kind(step_size=unit_step(problem)) for kind in kinds]
    return stored(f"unit-steps/{problem.name()}", algorithms, [problem], n_eval, n_jobs).runs


def problem_of_2005(function: int) -> CEC:
    problem = CEC(2005, function, N_VAR)
    if problem.start_range:  # the thesis's values show that its runs never left it
        problem.xl[:], problem.xu[:] = problem.start_range
    return problem


def cec2005(n_jobs: int) -> pd.DataFrame:
    problems = map(problem_of_2005, range(1, 26))
    return pd.concat(_with_unit_steps([BSO, CBSO], p, BUDGET_OF_2005, n_jobs) for p in problems)


def cec2011(n_jobs: int) -> pd.DataFrame:
    problems = [CEC(2011, function) for function in REAL_WORLD]
    kinds = [BSO, CBSO, ASBSO]
    return pd.concat(_with_unit_steps(kinds, p, 10_000 * p.n_var, n_jobs) for p in problems)


def cec2013(n_jobs: int) -> pd.DataFrame:
    return stored("cec2013", [BSO(), ASBSO()], suite("cec2013", N_VAR), BUDGET, n_jobs).runs


def cec2017(n_jobs: int) -> pd.DataFrame:
    return stored("bso", [BSO(), MDBSO()], suite("cec2017", N_VAR), BUDGET, n_jobs).runs
