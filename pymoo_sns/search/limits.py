"""The largest sizes that are taken on. Anything larger is refused before it is built."""

import contextlib
import math
import os
from collections.abc import Iterator
from pathlib import Path

MOST_VARIABLES = 1_000_000  # a category counts once for each of its choices
MOST_MEMBERS = 1_000_000
MOST_REPEATS = 10_000  # options that size an array for each member, such as clusters and probes
MOST_REMEMBERED = 1_000_000  # generations
ALWAYS_FITS = 2**24  # bytes; for less, the system is not asked

PROCESS = Path("/proc/self")
CGROUPS = Path("/sys/fs/cgroup")


def check_count(what: str, count: int, most: int) -> None:
    """Refuse more than `most` of `what`, a plural noun."""
    if count > most:
        raise ValueError(f"{count:,} {what} are too many; the limit is {most:,}")


def check_memory(what: str, n_bytes: float) -> None:
    """Refuse a size beyond the memory that this process may have."""
    if n_bytes > ALWAYS_FITS and n_bytes > (limit := memory_limit()):
        raise ValueError(
            f"{what} would need about {min(n_bytes, 1e300) / 2**30:,.1f} GiB of memory; "
            f"the limit on this machine is {limit / 2**30:,.1f} GiB"
        )


def memory_limit() -> float:
    """In bytes, the least that the machine, `ulimit` and a container allow; infinite if unknown."""
    limits = [math.inf]
    for source in (_physical_limits, _process_limits, _container_limits):
        with contextlib.suppress(AttributeError, ImportError, OSError, ValueError):  # not Linux
            limits += source()
    return min(limits)


def _physical_limits() -> Iterator[int]:
    if (pages := os.sysconf("SC_PHYS_PAGES")) > 0:
        yield pages * os.sysconf("SC_PAGE_SIZE")


def _process_limits() -> Iterator[int]:
    """What `ulimit -v` and `ulimit -d` leave, given what the process has already taken."""
    import resource

    taken = {resource.RLIMIT_AS: 0, resource.RLIMIT_DATA: 0}
    with contextlib.suppress(OSError):
        pages = (PROCESS / "statm").read_text().split()
        taken = {resource.RLIMIT_AS: int(pages[0]), resource.RLIMIT_DATA: int(pages[5])}
    for kind, n_pages in taken.items():
        limit = resource.getrlimit(kind)[0]
        if limit != resource.RLIM_INFINITY:
            yield max(limit - n_pages * resource.getpagesize(), 0)


def _container_limits() -> Iterator[int]:
    """The limits of this process's control group, version 2 or 1, and of the groups above it."""
    for line in (PROCESS / "cgroup").read_text().splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers:
            root, name = CGROUPS, "memory.max"
        elif "memory" in controllers.split(","):
            root, name = CGROUPS / "memory", "memory.limit_in_bytes"
        else:
            continue
        path = Path(group.lstrip("/"))
        for folder in (path, *path.parents):
            with contextlib.suppress(OSError, ValueError):  # no such file, or it says "max"
                yield int((root / folder / name).read_text())
