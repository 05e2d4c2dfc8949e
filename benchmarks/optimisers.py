"""AdaptiveSNS against its peers, by mean rank, for docs/benchmarks.md. Resumable."""

import pandas as pd
from common import FIRST_SEED, PUBLISHED_METHODS, RESULTS, RUNS, main, published, show
from peers import other_peers, pymoo_peers
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.isres import ISRES
from pymoo.algorithms.soo.nonconvex.sres import SRES
from pymoo.problems import get_problem

import pymoo_sns
from pymoo_sns import AdaptiveSNS, compare
from pymoo_sns.problems import BBOB, suite

SUITES = {
    "cec2017-10": lambda: list(suite("cec2017", 10).values()),
    "cec2017-30": lambda: list(suite("cec2017", 30).values()),
    "bbob-10": lambda: [BBOB(function, 10, instance=15) for function in range(1, 25)],
}


def run(folder: str, algorithms: dict, problems: list, n_eval: int, n_jobs: int, **options):
    options = {"runs": RUNS, "seed": FIRST_SEED, "stop_at_target": True} | options
    out = RESULTS / "optimisers" / folder
    return compare(algorithms, problems, n_eval=n_eval, n_jobs=n_jobs, out=out, **options)


def field(n_jobs: int) -> None:
    """2,000 evaluations a variable, among the peers and the published methods."""
    ours = {name: getattr(pymoo_sns, name)() for name in ("AdaptiveSNS", *PUBLISHED_METHODS)}
    peers, ranks, duels = pymoo_peers() | other_peers(), {}, {}
    for name, make in SUITES.items():
        problems = make()
        n_eval = 2000 * problems[0].n_var
        ranks[name] = run(name, ours | peers, problems, n_eval, n_jobs).ranks["mean_rank"].round(2)
        result = run(name, {"AdaptiveSNS": AdaptiveSNS()} | peers, problems, n_eval, n_jobs)
        record = result.wins("AdaptiveSNS").astype(str).agg("/".join, axis=1)
        p = result.signed_ranks("AdaptiveSNS")["p_holm"]
        duels[name] = record + p.map(", p = {:.1g}".format)
        if name == "cec2017-30":
            result.plot_ranks().savefig(RESULTS.parents[1] / "docs" / "ranks.png", dpi=90)
    table = pd.DataFrame(ranks)
    show("field", table.loc[table.sum(axis=1).sort_values().index])
    show("duels", pd.DataFrame(duels).loc[list(peers)].rename_axis("rival"))


def champions(n_jobs: int) -> None:
    """CEC 2017 at 30 variables and the competition's budget, beside published means."""
    problems = SUITES["cec2017-30"]()
    summary = run(
        "cec2017-30-long", {"AdaptiveSNS": AdaptiveSNS()}, problems, 300_000, n_jobs
    ).summary
    theirs = {
        name: published("18", name)["mean_error"] for name in ("EBOwithCMAR", "LSHADE-cnEpSin")
    }
    ranks = {}
    for statistic in ("median", "mean"):
        ours = [float(f"{error:.3g}") for error in summary[statistic]]  # as the paper rounds
        table = pd.DataFrame(theirs).assign(AdaptiveSNS=ours)
        ranks[f"rank by our {statistic}"] = (
            table.where(table > 1e-8, 0).rank(axis=1).mean().round(2)
        )
    show("champions", pd.DataFrame(ranks).rename_axis("algorithm"))


def constrained(n_jobs: int) -> None:
    algorithms = {
        "AdaptiveSNS": AdaptiveSNS(),
        "DE": DE(),
        "GA": GA(),
        "SRES": SRES(),
        "ISRES": ISRES(),
    }
    problems = [get_problem(f"g{number}") for number in range(1, 14)]
    result = run("constrained", algorithms, problems, 50_000, n_jobs, stop_at_target=False)
    infeasible = result.summary["infeasible"].groupby("algorithm").sum().rename("infeasible runs")
    show("constrained", result.ranks[["mean_rank", "first_places"]].round(2).join(infeasible))


if __name__ == "__main__":
    main(__doc__, {part.__name__: part for part in (field, champions, constrained)})
