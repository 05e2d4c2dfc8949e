"""The tracks. Each module here lists its own as `TRACKS`."""

import importlib
import pkgutil
from fnmatch import fnmatch

from harness.track import Track


def find_tracks(patterns: list[str]) -> list[Track]:
    """The tracks whose names match these shell patterns, or all if there are none."""
    modules = (importlib.import_module(f"tracks.{m.name}") for m in pkgutil.iter_modules(__path__))
    tracks = [track for module in modules for track in module.TRACKS]
    for pattern in patterns:
        if not any(fnmatch(track.name, pattern) for track in tracks):
            names = ", ".join(track.name for track in tracks)
            raise ValueError(f"there is no track {pattern!r}; there are {names}")
    return [track for track in tracks if any(fnmatch(track.name, p) for p in patterns or ["*"])]
