"""The one test behind both the verdict and the bars of the rank diagram."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from pymoo_sns.comparison.analysis import tables
from pymoo_sns.comparison.analysis.tables import ALPHA, FEWEST_PROBLEMS, FEWEST_RUNS, Samples

SIGNED_RANK, RANK_SUM = "signed-rank", "rank-sum"


class Evidence(NamedTuple):
    """How the best-ranked algorithm fares against each rival."""

    test: str
    outcomes: pd.Series  # by rival: 1 significantly better, -1 significantly worse, 0 undecided


def choose_test(medians: pd.DataFrame, samples: Samples) -> str | None:
    """The test that suits the data, or None if not even a clean sweep could pass it."""
    n_problems, n_rivals = len(medians), medians.shape[1] - 1
    if n_rivals and n_problems >= FEWEST_PROBLEMS and n_rivals * 0.5 ** (n_problems - 1) < ALPHA:
        return SIGNED_RANK
    if n_rivals and n_problems == 1:
        runs = min(map(len, samples[medians.index[0]].values()))
        runs = min(runs, 30)  # plenty; the binomial of a million would take minutes
        if runs >= FEWEST_RUNS and n_rivals * 2 / math.comb(2 * runs, runs) < ALPHA:
            return RANK_SUM
    return None


def signed_rank_outcomes(signed_ranks: pd.DataFrame) -> pd.Series:
    ahead = signed_ranks["r_plus"] > signed_ranks["r_minus"]
    return (signed_ranks["p_holm"] < ALPHA) * (2 * ahead - 1)


def rank_sum_outcomes(rank_sums: pd.DataFrame, problem: str) -> pd.Series:
    table = rank_sums.xs(problem, level="problem")
    return (table["p_holm"] < ALPHA) * (2 * (table["outcome"] == "win") - 1)


def separated(
    names: Sequence[str], evidence: Evidence, medians: pd.DataFrame, samples: Samples
) -> pd.DataFrame:
    """Whether the evidence's test tells each two of `names`, which are in rank order, apart.

    The better ranked of the two is the control. For the first, this is the evidence itself.
    """
    table = pd.DataFrame(False, index=names, columns=names)
    problem = medians.index[0]
    for place, name in enumerate(names[:-1]):
        if place == 0:
            outcomes = evidence.outcomes
        elif evidence.test == SIGNED_RANK:
            outcomes = signed_rank_outcomes(tables.signed_ranks(medians[names], name))
        else:
            among = {problem: {rival: samples[problem][rival] for rival in names}}
            outcomes = rank_sum_outcomes(tables.rank_sums(among, name), problem)
        table.iloc[place, place + 1 :] = (outcomes[names[place + 1 :]] != 0).to_numpy()
    return table | table.T
