"""Run our entrant, and print its standing among the stored peers on each track."""

import argparse
import sys
import time

import pandas as pd
from common import FIRST_SEED, HERE, show
from harness import standings, stored
from harness.track import Track
from tracks import find_tracks

from pymoo_sns import Comparison
from pymoo_sns.comparison.running.lookup import find_algorithm


def draw_ranks(runs: pd.DataFrame, field: standings.Field, file: str) -> None:
    ranked = runs[runs["entrant"].isin([field.ours, *field.peers])]
    comparison = Comparison(ranked.rename(columns={"entrant": "algorithm", "error": "value"}))
    comparison.plot_ranks().savefig(HERE.parent / "docs" / file, dpi=90)


def report(track: Track, args: argparse.Namespace) -> None:
    start = time.perf_counter()
    ours = dict(map(find_algorithm, args.entrant)) if args.entrant else track.ours()
    fresh = track.run(ours, seed=args.seed, runs=args.runs, only=args.only, n_jobs=args.n_jobs)
    runs = stored.beside(track, fresh)
    if missing := [peer for peer in track.peers() if peer not in stored.versions(track)]:
        print(f"{track.name}: not yet measured: {', '.join(missing)}", file=sys.stderr)
    field = standings.Field(next(iter(ours)), [p for p in track.peers() if p not in missing])
    tables = track.tables(runs, field)
    if args.detail:
        tables.append(standings.medians(runs, runs.columns[-1]))
    show(track.name, *tables, write=args.write)
    if args.write and track.picture:
        draw_ranks(runs, field, track.picture)
    print(f"{track.name} took {time.perf_counter() - start:.0f} s\n", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tracks", nargs="*", help="names or shell patterns (default: all)")
    parser.add_argument("--n-jobs", type=int, default=-1, help="workers (default: all cores)")
    parser.add_argument("--write", action="store_true", help="put the tables in the docs too")
    tuning = parser.add_argument_group("for tuning")
    tuning.add_argument("--seed", type=int, default=FIRST_SEED, help="the first; tune below 100")
    tuning.add_argument("--runs", type=int, help="seeds for each problem")
    tuning.add_argument("--only", default="", help="a regular expression for problems' names")
    tuning.add_argument("--detail", action="store_true", help="add the medians by problem")
    tuning.add_argument(
        "--entrant", action="append", help="a name or file.py:object to run in place of ours"
    )
    args = parser.parse_args()
    tuned = args.seed != FIRST_SEED or args.runs or args.only or args.detail or args.entrant
    if args.write and tuned:
        parser.error("--write goes with none of the options for tuning")
    try:
        for track in find_tracks(args.tracks):
            report(track, args)
    except ValueError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
