"""The tables of a comparison, from its scored runs."""

import numpy as np
import pandas as pd

from pymoo_sns.comparison.analysis import statistics
from pymoo_sns.comparison.analysis.runs import first_runs, solved
from pymoo_sns.comparison.analysis.scoring import error_signs
from pymoo_sns.search.arrays import Array

ALPHA = 0.05
FEWEST_RUNS = 4  # with fewer, no rank-sum test can reach ALPHA
FEWEST_PROBLEMS = 6  # likewise for the signed-rank test; the others' approximations fail too
OMNIBUS = {
    "Friedman": statistics.friedman,
    "aligned Friedman": statistics.aligned_friedman,
    "Quade": statistics.quade,
}

Samples = dict[str, dict[str, Array]]


def _pairs(runs: pd.DataFrame) -> pd.Series:
    """A number for each run's problem and algorithm, which is cheaper to group by than names."""
    problem, algorithm = runs["problem"].cat, runs["algorithm"].cat
    return problem.codes.astype(np.int32) * len(algorithm.categories) + algorithm.codes


def _named(pairs: pd.Index, runs: pd.DataFrame) -> pd.MultiIndex:
    """The problem and the algorithm that each of these numbers stands for."""
    problems, algorithms = runs["problem"].cat.categories, runs["algorithm"].cat.categories
    rows, columns = np.divmod(pairs.to_numpy(), len(algorithms))
    names = [problems[rows], algorithms[columns]]
    return pd.MultiIndex.from_arrays(names, names=["problem", "algorithm"])


def summary(runs: pd.DataFrame) -> pd.DataFrame:
    pairs, ok = _pairs(runs), runs["status"] == "ok"

    def by_pair(column: pd.Series) -> "pd.api.typing.SeriesGroupBy":
        return column.groupby(pairs, sort=False)

    errors = by_pair(runs["error"])
    lowest, highest = errors.min(), errors.max()
    lower_is_better = by_pair(pd.Series(error_signs(runs) > 0, index=runs.index)).first()
    judged = by_pair(runs["optimum"].notna() & runs["n_eval"].notna()).sum()
    reached = by_pair(runs["n_eval_to_target"].where(ok))
    table = pd.DataFrame(
        {
            "runs": errors.size(),
            "failed": by_pair(~ok).sum(),
            "infeasible": by_pair(ok & ~solved(runs)).sum(),
            "best": lowest.where(lower_is_better, highest),
            "mean": errors.mean(),
            "median": errors.median(),
            "worst": highest.where(lower_is_better, lowest),
            "std": errors.std(),
            "success_rate": reached.count() / judged.where(judged > 0),
            "n_eval_to_target": reached.mean(),
        }
    )
    if "igd_plus" in runs:
        table["igd_plus"] = by_pair(runs["igd_plus"]).median()
    return table.set_axis(_named(table.index, runs))


def medians(runs: pd.DataFrame) -> pd.DataFrame:
    """Median scores, for the problems on which every algorithm ran. Lower is better."""
    scores = runs["score"].groupby(_pairs(runs)).median()
    table = scores.set_axis(_named(scores.index, runs)).unstack()
    table = table.loc[runs["problem"].cat.categories, runs["algorithm"].cat.categories]
    return table.rename_axis(index="problem", columns="algorithm").dropna()


def in_own_sign(medians: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """Median scores with maximised values as the user knows them."""
    return medians.mul(error_signs(first_runs(runs).loc[medians.index]), axis=0) + 0.0


def samples(runs: pd.DataFrame) -> Samples:
    """The scores by problem and algorithm, in order of appearance."""
    codes, pairs = pd.factorize(_pairs(runs))
    scores = runs["score"].to_numpy()[codes.argsort(kind="stable")]
    pieces = np.split(scores, np.bincount(codes).cumsum()[:-1])
    grouped: Samples = {}
    for (problem, algorithm), piece in zip(_named(pairs, runs), pieces, strict=True):
        grouped.setdefault(problem, {})[algorithm] = piece
    return grouped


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


def rank_sums(samples: Samples, control: str) -> pd.DataFrame:
    rows = []
    for problem, scores in samples.items():
        rivals = {name: sample for name, sample in scores.items() if len(sample) >= FEWEST_RUNS}
        own = rivals.pop(control, None)
        if own is None or not rivals:
            continue
        tests = list(statistics.rank_sums(own, rivals.values()))
        adjusted = statistics.holm(np.array([p for p, _ in tests]))
        for rival, (p, side), p_holm in zip(rivals, tests, adjusted, strict=True):
            outcome = "tie" if p >= ALPHA else "win" if side < 0 else "loss"
            rows.append((problem, rival, p, outcome, p_holm))
    table = pd.DataFrame(rows, columns=["problem", "rival", "p", "outcome", "p_holm"])
    return table.astype({"p": float, "p_holm": float}).set_index(["problem", "rival"])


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
    scores = dict(zip(medians.columns, medians.to_numpy().T, strict=True))
    rows = [(rival, *statistics.signed_rank(scores[control], scores[rival])) for rival in rivals]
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
