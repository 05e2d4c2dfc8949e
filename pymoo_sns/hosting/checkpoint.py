"""The format of a pickled algorithm."""

import time
from typing import Any

from pymoo_sns.hosting.results import Results

FORMAT = 1


def pack(algorithm: Any) -> dict[str, Any]:
    """The algorithm's attributes, with its search and its results as plain data."""
    state = vars(algorithm) | {"_format": FORMAT, "_packed_at": time.time()}
    search = algorithm._search
    state.pop("_variables", None)
    state["_search"] = None if search is None else search.state()
    state["_results"] = None if search is None else algorithm._results.state(search.ids)
    # An Archive is an array, and pickle drops the attributes of those.
    state["_archive_attributes"] = getattr(algorithm.archive, "__dict__", None)
    return state


def unpack(algorithm: Any, state: dict[str, Any]) -> None:
    state = dict(state)
    version = state.pop("_format")
    if version > FORMAT:
        raise ValueError(
            f"this checkpoint has format {version}, but this pymoo-sns reads up to format "
            f"{FORMAT}; upgrade pymoo-sns to open it"
        )
    if (packed_at := state.pop("_packed_at", None)) and state["start_time"]:
        state["start_time"] += time.time() - packed_at  # time on disk is not part of the run
    if attributes := state.pop("_archive_attributes"):
        vars(state["archive"]).update(attributes)
    results = Results()
    vars(results).update(state["_results"] or {})
    # The search is rebuilt on first use: inside a cycle of references the problem is not whole yet.
    saved = state.pop("_search")
    vars(algorithm).update(state, _results=results, _saved_search=saved)
