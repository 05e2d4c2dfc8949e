"""The peers' runs: a CSV file for each track, under a comment line of versions for each entrant."""

import platform
from importlib.metadata import version
from pathlib import Path

import pandas as pd
from common import HERE

from harness.track import Track

LIBRARIES = ("numpy", "scipy", "pymoo")


def _path(track: Track) -> Path:
    return HERE / "measured" / f"{track.name}.csv"


def versions(track: Track) -> dict[str, str]:
    """What each stored entrant was measured with."""
    lines = _path(track).read_text("utf-8").splitlines() if _path(track).exists() else []
    return dict(line[2:].rsplit(": ", 1) for line in lines if line.startswith("# "))


def read(track: Track) -> pd.DataFrame:
    return pd.read_csv(_path(track), skiprows=len(versions(track)), dtype={"problem": str})


def lacking(track: Track, entrant: str) -> list[str]:
    """The problems on which `entrant` has no stored run at today's budget."""
    done = set()
    if versions(track):
        runs = read(track)
        done = set(runs.loc[runs["entrant"] == entrant, ["problem", "n_eval"]].itertuples(False))
    return [name for name, p in track.problems().items() if (name, track.n_eval(p)) not in done]


def write(track: Track, entrant: str, runs: pd.DataFrame) -> None:
    """Store these as the runs of `entrant`, in place of any that it has on these problems."""
    notes = versions(track)
    runs = runs.assign(entrant=entrant)
    if notes:
        old = read(track)
        replaced = (old["entrant"] == entrant) & old["problem"].isin(runs["problem"])
        runs = pd.concat([old[~replaced], runs])
    used = (f"{name} {version(name)}" for name in (*LIBRARIES, *track.libraries))
    notes[entrant] = ", ".join([f"Python {platform.python_version()}", *used])
    head = "".join(f"# {name}: {note}\n" for name, note in notes.items())
    body = runs.to_csv(index=False, float_format=f"%.{track.digits}g", lineterminator="\n")
    _path(track).write_text(head + body, "utf-8")


def beside(track: Track, fresh: pd.DataFrame) -> pd.DataFrame:
    """Fresh runs, and the stored ones on the same problems. They must have the same budgets."""
    if not versions(track):
        return fresh
    budgets = fresh[["problem", "n_eval"]].drop_duplicates()
    stored = read(track).merge(budgets)
    for entrant in versions(track):
        covered = stored.loc[stored["entrant"] == entrant, "problem"]
        if missing := sorted(set(budgets["problem"]) - set(covered)):
            raise ValueError(
                f"{entrant} has no stored run on {', '.join(missing)} at today's budget; "
                f"run `python benchmarks/measure.py {track.name}`"
            )
    return pd.concat([fresh, stored], ignore_index=True)
