"""Make the peers' runs that a track lacks, and store them in measured/."""

import argparse
import re
import time

from harness import stored
from harness.track import Track
from tracks import find_tracks


def measure(track: Track, name: str, entrant: object, args: argparse.Namespace) -> None:
    due = list(track.problems()) if args.again else stored.lacking(track, name)
    if not due:
        return
    start, only = time.perf_counter(), f"^({'|'.join(map(re.escape, due))})$"
    runs = track.run(
        {name: entrant}, runs=track.fewer_runs.get(name), only=only, n_jobs=args.n_jobs
    )
    stored.write(track, name, runs)
    print(f"{track.name}: {name} took {time.perf_counter() - start:.0f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tracks", nargs="*", help="names or shell patterns (default: all)")
    parser.add_argument("--n-jobs", type=int, default=-1, help="workers (default: all cores)")
    parser.add_argument("--peer", action="append", help="only this peer")
    parser.add_argument("--again", action="store_true", help="replace stored runs")
    parser.add_argument(
        "--ours-as", metavar="NAME", help="store our own entrant instead, as a row for reference"
    )
    args = parser.parse_args()
    try:
        tracks = find_tracks(args.tracks)
    except ValueError as error:
        parser.error(str(error))
    if unknown := set(args.peer or ()).difference(*(track.peers() for track in tracks)):
        parser.error(f"no such peer on these tracks: {', '.join(sorted(unknown))}")
    for track in tracks:
        entrants = track.peers()
        if args.ours_as:
            entrants = {args.ours_as: next(iter(track.ours().values()))}
        for name, entrant in entrants.items():
            if not args.peer or name in args.peer:
                measure(track, name, entrant, args)


if __name__ == "__main__":
    main()
