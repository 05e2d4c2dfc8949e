"""The tables of a comparison, from its scored runs."""

import numpy as np
import pandas as pd

from pymoo_sns.comparison.analysis import statistics
from pymoo_sns.comparison.analysis.scoring import solved

ALPHA = 0.05
FEWEST_RUNS = 4  # with fewer, no rank-sum test can reach ALPHA
FEWEST_PROBLEMS = 6  # likewise for the signed-rank test; the others' approximations fail too
OMNIBUS = {
    "Friedman": statistics.friedman,
    "aligned Friedman": statistics.aligned_friedman,
    "Quade": statistics.quade,
}


def summary(runs: pd.DataFrame) -> pd.DataFrame:
    judged = runs["optimum"].notna() & runs["n_eval"].notna()
    reached = runs["n_eval_to_target"].where(runs["status"] == "ok")
    frame = runs.assign(
        failed=runs["status"] != "ok",
        infeasible=(runs["status"] == "ok") & ~solved(runs),
        success=reached.notna().astype(float).where(judged),
        reached=reached,
    )
    return frame.groupby(["problem", "algorithm"], sort=False).agg(
        runs=("status", "size"),
        failed=("failed", "sum"),
        infeasible=("infeasible", "sum"),
        **{name: ("error", how) for name, how in (("best", "min"), ("mean", "mean"))},
        **{name: ("error", how) for name, how in (("median", "median"), ("worst", "max"))},
        std=("error", "std"),
        success_rate=("success", "mean"),
        n_eval_to_target=("reached", "mean"),
    )


def medians(runs: pd.DataFrame) -> pd.DataFrame:
    """Median scores, for the problems on which every algorithm ran."""
    table = runs.groupby(["problem", "algorithm"])["score"].median().unstack()
    return table.loc[runs["problem"].unique(), runs["algorithm"].unique()].dropna()


def mean_ranks(medians: pd.DataFrame) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "mean_rank": medians.rank(axis=1).mean(),
            "first_places": (medians.rank(axis=1, method="min") == 1).sum(),
            "aligned_rank": statistics.aligned_friedman(medians.to_numpy()).ranks,
            "quade_rank": statistics.quade(medians.to_numpy()).ranks,
        }
    )
    return table.sort_values("mean_rank", kind="stable")


def rank_sums(runs: pd.DataFrame, control: str) -> pd.DataFrame:
    rows = []
    for problem, group in runs.groupby("problem", sort=False):
        samples = {a: s.to_numpy() for a, s in group.groupby("algorithm", sort=False)["score"]}
        own = samples.pop(control, np.empty(0))
        for rival, sample in samples.items():
            if min(len(own), len(sample)) >= FEWEST_RUNS:
                p, side = statistics.rank_sum(own, sample)
                rows.append((problem, rival, p, ("tie", "loss", "win")[side if p < ALPHA else 0]))
    table = pd.DataFrame(rows, columns=["problem", "rival", "p", "outcome"]).astype({"p": float})
    adjusted = table.groupby("problem")["p"].transform(lambda p: statistics.holm(p.to_numpy()))
    return table.assign(p_holm=adjusted).set_index(["problem", "rival"])


def wins(rank_sums: pd.DataFrame) -> pd.DataFrame:
    outcomes = {"wins": "win", "ties": "tie", "losses": "loss"}
    marks = pd.DataFrame({name: rank_sums["outcome"] == word for name, word in outcomes.items()})
    return marks.groupby("rival", sort=False).sum()


def _adjusted(table: pd.DataFrame) -> pd.DataFrame:
    methods = (statistics.holm, statistics.hochberg, statistics.bonferroni)
    p = table["p"].to_numpy(dtype=float)
    return table.assign(**{f"p_{method.__name__}": method(p) for method in methods})


def _testable(medians: pd.DataFrame) -> bool:
    return len(medians) >= FEWEST_PROBLEMS and medians.shape[1] > 1


def signed_ranks(medians: pd.DataFrame, control: str) -> pd.DataFrame:
    rivals = medians.columns.drop(control) if _testable(medians) else []
    own = medians[control].to_numpy()
    rows = [(rival, *statistics.signed_rank(own, medians[rival].to_numpy())) for rival in rivals]
    return _adjusted(
        pd.DataFrame(rows, columns=["rival", "r_plus", "r_minus", "p"]).set_index("rival")
    )


def omnibus(medians: pd.DataFrame) -> pd.DataFrame:
    tests = OMNIBUS if _testable(medians) else {}
    rows = [(name, *test(medians.to_numpy())[:2]) for name, test in tests.items()]
    return pd.DataFrame(rows, columns=["test", "statistic", "p"]).set_index("test")


def post_hoc(medians: pd.DataFrame, control: str) -> pd.DataFrame:
    ranks = medians.rank(axis=1).mean()
    z, p = statistics.post_hoc(ranks.to_numpy(), ranks.index.get_loc(control), len(medians))
    table = pd.DataFrame({"z": z, "p": p}, index=ranks.index.rename("rival")).drop(control)
    return _adjusted(table if _testable(medians) else table.iloc[:0])
