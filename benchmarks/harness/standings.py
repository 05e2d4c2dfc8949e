"""From the runs on a track to tables with a row for each entrant."""

from typing import NamedTuple

import numpy as np
import pandas as pd


class Field(NamedTuple):
    """Who is ranked. Any other entrant among the runs is shown for reference."""

    ours: str
    peers: list[str]


def medians(runs: pd.DataFrame, figure: str = "error") -> pd.DataFrame:
    """The median by problem and entrant."""
    return runs.pivot_table(figure, "problem", "entrant", "median", sort=False)


def ranks(scores: pd.DataFrame, field: Field) -> pd.DataFrame:
    """Mean ranks of scores by problem and entrant, lower being better, and duels with ours.

    The best comes first. An entrant outside the field follows, with the rank that it would have
    in the place of ours.
    """

    def among_peers(entrant: str) -> pd.Series:
        return scores[[entrant, *field.peers]].rank(axis=1).mean()

    def duel(rival: str) -> str:
        ours, theirs = scores[field.ours], scores[rival]
        return f"{(ours < theirs).sum()}/{(ours == theirs).sum()}/{(ours > theirs).sum()}"

    ranked = among_peers(field.ours).sort_values(kind="stable")
    cells = ranked.map("{:.2f}".format).to_dict()
    cells |= {name: f"({among_peers(name)[name]:.2f})" for name in scores if name not in ranked}
    duels = {name: "" if name == field.ours else duel(name) for name in cells}
    table = pd.DataFrame({"mean rank": cells, "ours better/level/worse": duels})
    return table.rename_axis("entrant")


def solved(runs: pd.DataFrame, error: float) -> pd.Series:
    """How many problems each entrant solves, as a mean over its seeds."""
    shares = (runs["error"] <= error).groupby([runs["entrant"], runs["problem"]]).mean()
    return shares.groupby("entrant").sum()


def by_error(runs: pd.DataFrame, field: Field, solved_at: float) -> pd.DataFrame:
    """Ranks by median error, problems solved, and runs with no feasible point if there are any."""
    table = ranks(medians(runs), field)
    heading = f"solved to {solved_at:g}, of {runs['problem'].nunique()}"
    table[heading] = solved(runs, solved_at).round(1)
    lost = np.isinf(runs["error"]).groupby(runs["entrant"]).mean()
    if lost.any():
        table["% of runs with no feasible point"] = (100 * lost).round(1)
    return table
