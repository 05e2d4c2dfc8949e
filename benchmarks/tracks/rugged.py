"""CEC 2017 and BBOB at 2,000 evaluations a variable; on BBOB, also the way there."""

from functools import partial

import numpy as np
import pandas as pd
from harness.standings import Field
from harness.track import Track, by_name, per_variable
from peers.cma_es import Pycma
from peers.minion import minions
from problem_sets.rugged import bbob, cec2017

from pymoo_sns import Comparison

TARGETS = np.logspace(2, -8, 51)  # COCO's
MARKS = {"1%": 0.01, "3%": 0.03, "10%": 0.1, "30%": 0.3, "100%": 1.0}


class AnyMoment(Track):
    """Also counts the targets reached at the points of `compare`'s curves nearest to the marks."""

    def figures(self, result: Comparison, problem) -> pd.DataFrame:
        errors, counts = result.curves - problem.f_opt, result.curves.columns
        reached = {}
        for mark, share in MARKS.items():
            nearest = counts[np.abs(counts - share * counts[-1]).argmin()]
            reached[mark] = (errors[[nearest]].to_numpy() <= TARGETS).sum(axis=1)
        return pd.DataFrame(reached).join(super().figures(result, problem))

    def tables(self, runs: pd.DataFrame, field: Field) -> list[pd.DataFrame | str]:
        shares = runs.groupby("entrant", sort=False)[list(MARKS)].mean() / len(TARGETS)
        shares.loc["ours over the best peer"] = (
            shares.loc[field.ours] / shares.loc[field.peers].max()
        )
        return [*super().tables(runs, field), shares.round(3).add_prefix("targets at ")]


def competition_winners() -> dict:
    return minions("ARRDE", "LSRTDE", "RDEX", "RCMAES")


TRACKS = [
    AnyMoment(
        name="bbob-10",
        problems=bbob,
        budget=per_variable(2000),
        peers=lambda: competition_winners() | {"pycma": Pycma()} | by_name("SLSQP"),
        fewer_runs={"pycma": 3, "SLSQP": 3},
        libraries=("ioh", "minionpy", "cma"),
    ),
    *(
        Track(
            name=f"cec2017-{n_var}",
            problems=partial(cec2017, n_var),
            budget=per_variable(2000),
            peers=competition_winners,
            runs=runs,
            libraries=("minionpy",),
            digits=6,  # many runs end in the same few basins, and differ only late
            picture=picture,
        )
        for n_var, runs, picture in ((10, 5, None), (30, 3, "ranks.png"))
    ),
]
