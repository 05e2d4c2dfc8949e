"""A comparison's outcome and its caveats, in plain words."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from pymoo_sns.comparison.analysis.scoring import solved
from pymoo_sns.comparison.analysis.tables import ALPHA, FEWEST_PROBLEMS, FEWEST_RUNS

if TYPE_CHECKING:
    from pymoo_sns.comparison.result import Comparison


def _listed(names: Iterable[str], most: int = 12) -> str:
    words = list(names)
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most} more"]
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def _count(n: int, noun: str) -> str:
    return f"{n} {noun}{'' if n == 1 else 's'}"


def verdict(comparison: "Comparison") -> str:
    ranks, problems = comparison.ranks["mean_rank"], comparison.medians.index
    where = f"on {problems[0]}" if len(problems) == 1 else f"over {len(problems)} problems"
    if not solved(comparison.runs).any():
        return f"No run {where} ended with a feasible, usable value."
    if len(ranks) == 1:
        return f"Only {ranks.index[0]} ran, so there is nothing to compare."
    leaders = ranks.index[ranks == ranks.iloc[0]]
    if len(leaders) == len(ranks):
        lead = f"It is a tie: {_listed(leaders)} rank the same {where}."
    elif len(leaders) > 1:
        lead = f"{_listed(leaders)} tie for first place {where}."
    elif len(problems) == 1:
        lead = f"{leaders[0]} has the best median {where}."
    else:
        lead = f"{leaders[0]} ranks first {where}, with a mean rank of {ranks.iloc[0]:.2f}"
        lead += f" against {ranks.iloc[1]:.2f} for {ranks.index[1]}."
    return " ".join([lead, *_evidence(comparison, leaders[0])])


def _evidence(comparison: "Comparison", leader: str) -> list[str]:
    rank_sums = comparison.rank_sums(leader)
    rank_sums = rank_sums[rank_sums.index.isin(comparison.medians.index, level="problem")]
    signed, summary = comparison.signed_ranks(leader), comparison.summary
    runs = int(summary["runs"].min())
    # With few problems and many rivals, even a clean sweep could not pass the adjusted test.
    if len(signed) and len(signed) * 0.5 ** (len(comparison.medians) - 1) < ALPHA:
        test, p, ahead = "signed-rank", signed["p_holm"], signed["r_plus"] > signed["r_minus"]
    elif rank_sums.empty:
        return ["There are too few runs and problems to tell this from chance."]
    elif len(comparison.medians) == 1 and len(rank_sums) * 2 / math.comb(2 * runs, runs) < ALPHA:
        single = rank_sums.droplevel("problem")
        test, p, ahead = "rank-sum", single["p_holm"], single["outcome"] == "win"
    else:
        wins = comparison.wins(leader)
        scores = (f"{w}/{t}/{lost} against {rival}" for rival, w, t, lost in wins.itertuples())
        record = f"Problem by problem, {leader}'s wins/ties/losses are {_listed(scores)}."
        caveat = "There are too few runs to adjust this for the number of rivals."
        return [record, caveat] if len(comparison.medians) == 1 else [record]
    worked = (summary["failed"] < summary["runs"]).groupby("algorithm").any()[p.index].to_numpy()
    broken = [f"Every run of {_listed(p.index[~worked])} failed."] if not worked.all() else []
    p, ahead = p[worked], ahead[worked]
    clear = p < ALPHA
    findings = {
        "is significantly better than": p.index[clear & ahead],
        "is significantly worse, by the size of the gaps, than": p.index[clear & ~ahead],
        "cannot be told apart from": p.index[~clear],
    }
    clauses = [f"{words} {_listed(rivals)}" for words, rivals in findings.items() if len(rivals)]
    method = f"{test} test, Holm's adjustment, {ALPHA:.0%} level"
    return ([f"{leader} {'; it '.join(clauses)} ({method})."] if clauses else []) + broken


def notes(comparison: "Comparison") -> list[str]:
    runs, medians, found = comparison.runs, comparison.medians, []
    if comparison._unrun:
        found.append(f"The comparison is unfinished: no run of {_listed(comparison._unrun)}.")
    if "seed" in runs:
        seeds = runs.groupby(["problem", "algorithm"], sort=False)["seed"].agg(frozenset)
        if (uneven := seeds.groupby("problem", sort=False).nunique() > 1).any():
            found.append(f"The algorithms' seeds differ on {_listed(uneven.index[uneven])}.")
    for name, failed in runs[runs["status"] != "ok"].groupby("algorithm", sort=False):
        found.append(
            f"{_count(len(failed), 'run')} of {name} failed, ranked last. "
            f"The first, on {failed['problem'].iloc[0]}: {failed['message'].iloc[0]}"
        )
    ok = runs[runs["status"] == "ok"]
    for name, group in ok[~solved(ok)].groupby("algorithm", sort=False):
        found.append(f"{_count(len(group), 'run')} of {name} found no feasible point.")
    if (late := ok[ok["seconds"] > runs["time_limit"].min()]).size:
        found.append(f"{_count(len(late), 'stored run')} took longer than other runs' time limit.")
    if runs["below_optimum"].any():
        names = _listed(runs["problem"][runs["below_optimum"]].unique())
        found.append(
            f"Values below the stated optimum on {names}. The optimum is wrong or rounded, "
            "or the tolerance of an equality constraint allows them."
        )
    if settings := comparison._settings:
        early = ok[ok["n_eval"] < settings.n_eval]
        early = early[early["n_eval_to_target"].isna()]
        for name, group in early.groupby("algorithm", sort=False):
            found.append(f"{_count(len(group), 'run')} of {name} stopped before the budget ended.")
    if len(partial := runs["problem"][~runs["problem"].isin(medians.index)].unique()):
        found.append(
            f"Left out of the ranks, as not every algorithm ran there: {_listed(partial)}."
        )
    if len(medians) < FEWEST_PROBLEMS:
        found.append(
            f"Too few problems for the signed-rank, Friedman and Quade tests: they need "
            f"{FEWEST_PROBLEMS}, and there {'is' if len(medians) == 1 else 'are'} {len(medians)}."
        )
    if comparison.summary["runs"].min() < FEWEST_RUNS:
        found.append(f"No rank-sum test where an algorithm has fewer than {FEWEST_RUNS} runs.")
    return found
