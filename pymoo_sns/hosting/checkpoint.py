"""The format of a pickled algorithm: a core that every version reads, and the search's own state.

The core is the algorithm's attributes (options, counts, generator, pending batch), the results in
use, and the search's `spent` and `horizon`. The rest of the search is sealed into bytes. Only a
search of the same `state_version` opens them, so the classes they name are free to change.
"""

import io
import pickle
import time
from typing import Any, TypedDict

import numpy as np

from pymoo_sns.hosting.asks import Asks
from pymoo_sns.hosting.results import Results
from pymoo_sns.search.base import NO_MEMBER, Search
from pymoo_sns.search.space import Space

FORMAT = 2
PROTOCOL = 5  # of pickle; the newest that every supported Python reads


class Saved(TypedDict):
    """A search in a checkpoint."""

    spent: int
    horizon: float
    state_version: int
    state: bytes


class _Sealer(pickle.Pickler):
    """Pickles all but the shared objects, which it names by their place in the list."""

    def __init__(self, file: io.BytesIO, shared: list[object]) -> None:
        super().__init__(file, PROTOCOL)
        self.places = {id(item): place for place, item in enumerate(shared)}

    def persistent_id(self, obj: object) -> int | None:
        return self.places.get(id(obj))


class _Opener(pickle.Unpickler):
    def __init__(self, file: io.BytesIO, shared: list[object]) -> None:
        super().__init__(file)
        self.shared = shared

    def persistent_load(self, pid: int) -> object:
        return self.shared[pid]


def _saved(state: dict[str, Any], state_version: int, shared: list[object]) -> Saved:
    sealed = io.BytesIO()
    _Sealer(sealed, shared).dump(state)
    return {
        "spent": state["spent"],
        "horizon": state["horizon"],
        "state_version": state_version,
        "state": sealed.getvalue(),
    }


def reopen(saved: Saved, method: type[Search[Any]], space: Space, options: Any) -> Search[Any]:
    """The search exactly as it was. Its `state_version` must be the saved one."""
    state = _Opener(io.BytesIO(saved["state"]), [space, options]).load()
    return method.restore(space, options, state)


def pack(algorithm: Any) -> dict[str, Any]:
    search = algorithm._search
    state = vars(algorithm) | {"_format": FORMAT, "_packed_at": time.time(), "_results": None}
    state.pop("_variables", None)
    state["_asks"] = dict(vars(algorithm._asks))
    if search is not None:
        shared = [search.space, search.options]
        state["_search"] = _saved(search.state(), search.state_version, shared)
        algorithm._results.keep_only(search)  # so that every snapshot has the same size
        state["_results"] = dict(vars(algorithm._results))
    # An Archive is an array, and pickle drops the attributes of those.
    state["_archive_attributes"] = getattr(algorithm.archive, "__dict__", None)
    return state


def _from_format_1(state: dict[str, Any]) -> None:
    if state["_search"]:  # its state lay in the open, and was its first version
        state["_search"] = _saved(state["_search"], 1, [])
    asked = state.pop("_asked")
    state["_asks"] = {
        "batch": asked,
        "tags": [(state["_n_asks"], row) for row in range(0 if asked is None else len(asked))],
        "told": state.pop("_told"),
        "n_known": state.pop("_n_known"),
        "n_asks": state.pop("_n_asks"),
        "n_counted": state.pop("_n_eval_seen"),
    }


def unpack(algorithm: Any, state: dict[str, Any]) -> None:
    state = dict(state)
    version = state.pop("_format")
    if version > FORMAT:
        raise ValueError(
            f"this checkpoint has format {version}, but this pymoo-sns reads up to format "
            f"{FORMAT}; upgrade pymoo-sns to open it"
        )
    if version == 1:
        _from_format_1(state)
    if (packed_at := state.pop("_packed_at", None)) and state["start_time"]:
        state["start_time"] += time.time() - packed_at  # time on disk is not part of the run
    for name, value in (state.pop("_archive_attributes") or {}).items():
        setattr(state["archive"], name, value)
    state["_results"] = Results(**(state["_results"] or {}))
    state["_asks"] = Asks(**state["_asks"])
    # The search is rebuilt on first use: inside a cycle of references the problem is not whole yet.
    state["_saved_search"] = saved = state.pop("_search")
    algorithm.__dict__ = state
    if algorithm._queue and saved["state_version"] != algorithm._method.state_version:
        X = algorithm._queue[0]  # the candidates stand, but their tickets mean nothing any more
        algorithm._queue = X, np.full((len(X), algorithm._method.ticket_width), float(NO_MEMBER))
