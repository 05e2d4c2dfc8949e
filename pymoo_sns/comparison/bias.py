"""The centre-bias check: does an algorithm owe its results to where the optimum lies?"""

from typing import TYPE_CHECKING, Any

import numpy as np

from pymoo_sns.comparison.compare import Algorithms, compare
from pymoo_sns.problems import Classic

if TYPE_CHECKING:
    import pandas as pd

FUNCTIONS = ("sphere", "schwefel221", "schwefel222", "ackley", "griewank", "rastrigin")
FLOOR = 1e-12  # errors below this are rounding once the optimum is moved


def centre_bias(algorithms: Algorithms, *, n_var: int = 30, **options: Any) -> "pd.DataFrame":
    """Run six functions with the optimum at the origin, mid-box, and again with it moved.

    Args:
        algorithms: As in `compare`.
        n_var: Number of variables.
        **options: Passed to `compare`: `n_eval`, `runs`, `n_jobs`, `out` and so on.

    Returns:
        For each algorithm and function, the median error when shifted over that when centred,
        and their geometric mean as `ratio`. Near 1 there is no bias.
    """
    problems = [Classic(f, n_var, shifted=moved) for f in FUNCTIONS for moved in (False, True)]
    options.setdefault("target", FLOOR)
    runs = compare(algorithms, problems, **options).runs
    errors = runs["error"].groupby([runs["algorithm"], runs["problem"]]).median().unstack()
    errors = errors.loc[runs["algorithm"].unique()].clip(lower=FLOOR)
    ratios = errors[[f"{f}-shifted" for f in FUNCTIONS]].set_axis(FUNCTIONS, axis=1)
    ratios = ratios / errors[list(FUNCTIONS)]
    return ratios.assign(ratio=np.exp(np.log(ratios.to_numpy()).mean(axis=1)))
