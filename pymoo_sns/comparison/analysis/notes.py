"""What qualifies a verdict, a sentence for each caveat."""

from collections.abc import Iterator

import pandas as pd

from pymoo_sns.comparison.analysis.runs import solved
from pymoo_sns.comparison.analysis.tables import FEWEST_PROBLEMS, FEWEST_RUNS
from pymoo_sns.comparison.analysis.wording import counted, listed


def notes(
    runs: pd.DataFrame, summary: pd.DataFrame, ranked: pd.Index, n_eval: int | None
) -> list[str]:
    """The caveats of runs with a budget of `n_eval`, of which the problems `ranked` count."""
    return [*_seeds(runs), *_outcomes(runs), *_stops(runs, n_eval), *_gaps(summary, ranked)]


def unfinished(unrun: list[str]) -> list[str]:
    """The note, if any, on a stored comparison's algorithms and problems that have no run yet."""
    return [f"The comparison is unfinished: no run of {listed(unrun)}."] if unrun else []


def _counts(runs: pd.DataFrame, chosen: pd.Series) -> Iterator[tuple[str, str]]:
    """Each algorithm that has chosen runs, and "3 runs of" it."""
    for name, n in runs["algorithm"][chosen].value_counts(sort=False).items():
        if n:
            yield name, f"{counted(n, 'run')} of {name}"


def _seeds(runs: pd.DataFrame) -> Iterator[str]:
    if "seed" in runs:
        pairs = runs.groupby(["problem", "algorithm"], observed=True)
        uneven = pairs["seed"].agg(frozenset).groupby("problem", observed=True).nunique() > 1
        if uneven.any():
            yield f"The algorithms' seeds differ on {listed(uneven.index[uneven])}."


def _outcomes(runs: pd.DataFrame) -> Iterator[str]:
    ok = runs["status"] == "ok"
    first = runs.loc[~ok, ["algorithm", "problem", "message"]].drop_duplicates("algorithm")
    causes = {name: f"on {problem}: {text}" for name, problem, text in first.to_numpy()}
    for name, some_runs in _counts(runs, ~ok):
        yield f"{some_runs} failed, ranked last. The first, {causes[name]}"
    for _, some_runs in _counts(runs, ok & ~solved(runs)):
        yield f"{some_runs} found no feasible point."
    if "hypervolume" in runs:
        for _, some_runs in _counts(runs, runs["hypervolume"] == 0):
            yield f"{some_runs} did not reach the reference point, and IGD+ ranks such runs."
    for direction, side in (("minimize", "below"), ("maximize", "above")):
        beaten = runs["problem"][runs["below_optimum"] & (runs["direction"] == direction)]
        if len(beaten):
            yield (
                f"Values {side} the stated optimum on {listed(beaten.unique())}. The optimum is "
                "wrong or rounded, or the tolerance of an equality constraint allows them."
            )


def _stops(runs: pd.DataFrame, n_eval: int | None) -> Iterator[str]:
    if n_eval is None:
        return
    ok = runs["status"] == "ok"
    if late := (ok & (runs["seconds"] > runs["time_limit"].min())).sum():
        yield f"{counted(late, 'stored run')} took longer than other runs' time limit."
    early = ok & (runs["n_eval"] < n_eval) & runs["n_eval_to_target"].isna()
    for _, some_runs in _counts(runs, early):
        yield f"{some_runs} stopped before the budget ended."


def _gaps(summary: pd.DataFrame, ranked: pd.Index) -> Iterator[str]:
    partial = summary.index.unique("problem").difference(ranked, sort=False)
    if len(partial):
        yield f"Left out of the ranks, as not every algorithm ran there: {listed(partial)}."
    if len(ranked) < FEWEST_PROBLEMS:
        yield (
            f"Too few problems for the signed-rank, Friedman and Quade tests: they need "
            f"{FEWEST_PROBLEMS}, and there {'is' if len(ranked) == 1 else 'are'} {len(ranked)}."
        )
    if summary["runs"].min() < FEWEST_RUNS:
        yield f"No rank-sum test where an algorithm has fewer than {FEWEST_RUNS} runs."
