"""With several objectives: FDBSelection in NSGA-II, and what each piece of the Front is worth."""

from dataclasses import replace

import pandas as pd
from common import main, show
from harness import standings, stored
from pymoo.algorithms.moo.nsga2 import NSGA2
from tracks import find_tracks

from pymoo_sns import AdaptiveSNS, FDBSelection
from pymoo_sns.search.adaptive.parts.front.settings import FrontSettings
from pymoo_sns.search.adaptive.settings import Settings

SHIPPED = "as shipped"
LEVEL = 1e-3  # hypervolumes that differ by less count as the same
USUAL = FrontSettings.favour
ANYWHERE = {
    "no Imitation": {"favour": (0, *USUAL[1:])},
    "no Conversation": {"favour": (USUAL[0], 0, USUAL[2])},
    "no Innovation": {"favour": (*USUAL[:2], 0)},
    "fixed odds": {"sharpness": 0},
    "no jumps by differences": {"informed": 0},
    "no duels": {"duels": False},
}
UNDER_CONSTRAINTS = {"no scouts": {"scouts": 0}, "no mending": {"mending": (0, 0)}}


def tally(runs: pd.DataFrame, base: str) -> pd.Series:
    """For each other entrant, on how many problems it is better than `base`, level and worse."""
    volumes = standings.medians(runs, "hypervolume")
    gains = volumes.drop(columns=base).sub(volumes[base], axis=0)
    counts = pd.DataFrame(
        [(gains > LEVEL).sum(), (gains.abs() <= LEVEL).sum(), (gains < -LEVEL).sum()]
    )
    return counts.astype(str).agg("/".join) + gains.mean().map(" ({:+.3f})".format)


def fdb(n_jobs: int) -> None:
    """Against the stored runs of NSGA-II with its own selection."""
    ours = {"with FDBSelection()": NSGA2(selection=FDBSelection())}
    (track,) = find_tracks(["fronts-classic"])
    runs = stored.beside(track, track.run(ours, n_jobs=n_jobs))
    counts = tally(runs[runs["entrant"].isin([*ours, "NSGA-II"])], "NSGA-II")
    show("fdb-fronts", counts.to_frame("better/level/worse").rename_axis("NSGA-II"))


def changed(changes: dict) -> AdaptiveSNS:
    algorithm = AdaptiveSNS()
    algorithm._settings = Settings(front=replace(FrontSettings(), **changes))
    return algorithm


def ablation(n_jobs: int) -> None:
    """On tuning seeds."""
    columns = {}
    for track in find_tracks(["fronts-classic", "fronts-constrained", "fronts-biobj"]):
        extra = UNDER_CONSTRAINTS if track.name == "fronts-constrained" else {}
        entrants = {name: changed(c) for name, c in ({SHIPPED: {}} | ANYWHERE | extra).items()}
        columns[track.name] = tally(track.run(entrants, seed=1, runs=2, n_jobs=n_jobs), SHIPPED)
    table = pd.DataFrame(columns).reindex([*ANYWHERE, *UNDER_CONSTRAINTS]).fillna("")
    show("front-ablation", table.rename_axis("change"))


if __name__ == "__main__":
    main(__doc__, {"fdb": fdb, "ablation": ablation})
