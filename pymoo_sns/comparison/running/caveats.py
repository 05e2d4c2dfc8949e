"""What runs say about how they were made: their libraries' versions and their entrants' notes."""

import contextlib
import functools
import importlib.metadata
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

ALWAYS = ("pymoo-sns", "pymoo", "numpy", "scipy")
UNRECORDED = {"pymoo-sns": "0.1.0"}  # the only version whose runs do not say


@functools.cache
def versions(libraries: tuple[str, ...]) -> dict[str, str]:
    """Versions by library. Code that is not installed, such as a user's script, has none."""
    found = {}
    for library in (*ALWAYS, *libraries):
        with contextlib.suppress(importlib.metadata.PackageNotFoundError, ValueError):
            found[library.replace("_", "-")] = importlib.metadata.version(library)
    return found


def _mixed_versions(records: Sequence[Mapping[str, Any]]) -> list[str]:
    """A sentence for each algorithm whose runs come from two versions of a library."""
    seen: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for record in records:
        for library, version in record.get("versions", UNRECORDED).items():
            seen[record["algorithm"]][library].add(version)
    sentences = []
    for algorithm, used in seen.items():
        mixed = [f"{name} {' and '.join(sorted(v))}" for name, v in used.items() if len(v) > 1]
        if mixed:
            sentences.append(f"The runs of {algorithm} mix versions: {'; '.join(mixed)}.")
    return sentences


def caveats(records: Sequence[Mapping[str, Any]]) -> list[str]:
    """Notes for the reader of a comparison. Mixed versions are a warning as well."""
    mixed = _mixed_versions(records)
    for sentence in mixed:
        warnings.warn(f"{sentence} For one version alone, choose another folder.", stacklevel=3)
    notes = (
        note.replace("{}", record["algorithm"])
        for record in records
        for note in record.get("notes", ())
    )
    return [*mixed, *dict.fromkeys(notes)]
