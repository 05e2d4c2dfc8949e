"""A comparison's outcome, in plain words."""

import pandas as pd

from pymoo_sns.comparison.analysis.evidence import Evidence
from pymoo_sns.comparison.analysis.runs import has_fronts, solved
from pymoo_sns.comparison.analysis.tables import ALPHA, wins
from pymoo_sns.comparison.analysis.wording import listed

FINDINGS = {
    1: "is significantly better than",
    -1: "is significantly worse, by the size of the gaps, than",
    0: "cannot be told apart from",
}


def verdict(
    runs: pd.DataFrame,
    problems: pd.Index,
    ranks: pd.Series,
    rank_sums: pd.DataFrame,
    evidence: Evidence | None,
) -> str:
    """Who leads, and how sure that is.

    Args:
        runs: The scored runs.
        problems: Those that were ranked.
        ranks: The mean ranks, best first.
        rank_sums: The tests of the first against each rival on each problem.
        evidence: The test over all problems, if one could be made.
    """
    where = f"on {problems[0]}" if len(problems) == 1 else f"over {len(problems)} problems"
    if not solved(runs).any():
        return f"No run {where} ended with a feasible, usable value."
    if len(ranks) == 1:
        return f"Only {ranks.index[0]} ran, so there is nothing to compare."
    if has_fronts(runs).all():
        where += " by hypervolume"
    elif (runs["direction"] == "maximize").all():
        where += " (higher is better)"
    leader = ranks.index[0]
    if evidence is None:
        support = _record(leader, rank_sums, problems)
    else:
        support = _findings(leader, evidence, runs)
    return " ".join([_standing(ranks, where, len(problems)), *support])


def _standing(ranks: pd.Series, where: str, n_problems: int) -> str:
    leaders = ranks.index[ranks == ranks.iloc[0]]
    if len(leaders) == len(ranks):
        return f"It is a tie: {listed(leaders)} rank the same {where}."
    if len(leaders) > 1:
        return f"{listed(leaders)} tie for first place {where}."
    if n_problems == 1:
        return f"{leaders[0]} has the best median {where}."
    return (
        f"{leaders[0]} ranks first {where}, with a mean rank of {ranks.iloc[0]:.2f} "
        f"against {ranks.iloc[1]:.2f} for {ranks.index[1]}."
    )


def _record(leader: str, rank_sums: pd.DataFrame, problems: pd.Index) -> list[str]:
    """What can be said where no adjusted test could pass."""
    rank_sums = rank_sums[rank_sums.index.isin(problems, level="problem")]
    if rank_sums.empty:
        return ["There are too few runs and problems to tell this from chance."]
    scores = (
        f"{won}/{tied}/{lost} against {rival}"
        for rival, won, tied, lost in wins(rank_sums).itertuples()
    )
    record = f"Problem by problem, {leader}'s wins/ties/losses are {listed(scores)}."
    caveat = "There are too few runs to adjust this for the number of rivals."
    return [record, caveat] if len(problems) == 1 else [record]


def _findings(leader: str, evidence: Evidence, runs: pd.DataFrame) -> list[str]:
    worked = evidence.outcomes.index.isin(runs["algorithm"][runs["status"] == "ok"].unique())
    outcomes, broken = evidence.outcomes[worked], evidence.outcomes.index[~worked]
    clauses = [
        f"{words} {listed(outcomes.index[outcomes == outcome])}"
        for outcome, words in FINDINGS.items()
        if (outcomes == outcome).any()
    ]
    sentences = []
    if clauses:
        method = f"{evidence.test} test, Holm's adjustment, {ALPHA:.0%} level"
        sentences.append(f"{leader} {'; it '.join(clauses)} ({method}).")
    if len(broken):
        sentences.append(f"Every run of {listed(broken)} failed.")
    return sentences
