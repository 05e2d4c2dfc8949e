"""A comparison on disk: `comparison.json`, and a JSON file for each run and each known front."""

import dataclasses
import hashlib
import json
import os
import re
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from pymoo_sns.comparison.running.fingerprint import differences
from pymoo_sns.comparison.running.run import Record, Settings
from pymoo_sns.comparison.running.tasks.base import plain
from pymoo_sns.search.arrays import Array

FORMAT = 2
INDEX = "comparison.json"
Prints = dict[str, dict[str, dict[str, str]]]  # fingerprints by kind and name


def _write(path: Path, content: dict[str, Any], indent: int | None = None) -> None:
    """Write whole or not at all, so that a kill leaves no half file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_suffix(f".{os.getpid()}.part")
    part.write_text(json.dumps(plain({"format": FORMAT} | content), indent=indent), "utf-8")
    part.replace(path)


def _damaged(path: Path, error: Exception) -> ValueError:
    return ValueError(f"{path} is damaged or not from pymoo-sns; move it away: {error}")


def _read(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_text("utf-8"))
        version = int(content["format"])
    except (ValueError, KeyError, TypeError) as error:
        raise _damaged(path, error) from error
    if version > FORMAT:
        raise ValueError(
            f"{path} has format {version}, but this pymoo-sns reads up to format {FORMAT}; "
            "upgrade pymoo-sns to open it"
        )
    return content


def _read_run(path: Path) -> Record:
    record = _read(path)
    try:
        record["value"], record["violation"] = float(record["value"]), float(record["violation"])
        if "front" not in record:
            record["curve"] = [float(value) for value in record["curve"]]
    except (ValueError, KeyError, TypeError) as error:
        raise _damaged(path, error) from error
    return record


def _slug(name: str) -> str:
    """A file name for any name; the digest tells apart those that differ in case or symbols."""
    readable = re.sub(r"[^A-Za-z0-9-]+", "_", name)[:40]
    return f"{readable}_{hashlib.sha256(name.encode()).hexdigest()[:6]}"


def _settings(index: dict[str, Any]) -> Settings:
    stored = index["settings"]
    return Settings(**stored | {"marks": tuple(stored.get("marks", ()))})


class Store:
    """The folder of one comparison."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder)

    def _index(self) -> dict[str, Any] | None:
        if self.folder.exists() and not self.folder.is_dir():
            raise ValueError(f"out must be a folder, but {self.folder} is a file")
        if not (self.folder / INDEX).exists():
            return None
        index = _read(self.folder / INDEX)
        try:
            _settings(index)
            return index | {kind: dict(index[kind]) for kind in ("algorithms", "problems")}
        except (ValueError, KeyError, TypeError) as error:
            raise _damaged(self.folder / INDEX, error) from error

    def check(self, settings: Settings, prints: Prints) -> None:
        """Refuse if the folder holds runs with other settings, or of other things so named."""
        index = self._index()
        if index is None:
            if any(self.folder.glob("runs/*/*/*.json")):
                raise ValueError(f"{self.folder} holds runs but no {INDEX}; choose another folder")
            return
        changes = differences(dataclasses.asdict(_settings(index)), dataclasses.asdict(settings))
        for kind, named in prints.items():
            for name, new in named.items():
                old = index[kind].get(name, new)
                changes += [f"in {name!r}, {change}" for change in differences(old, new)[:3]]
                for change in differences(old, new, outside=True)[:3]:
                    self.doubt(f"in {name!r}, {change}")
        if changes:
            raise self.refusal("; ".join(changes[:6]))

    def refusal(self, change: str) -> ValueError:
        return ValueError(
            f"{self.folder} holds runs with other settings: {change}. "
            "Choose another folder, or another name for what changed."
        )

    def doubt(self, reason: str) -> None:
        warnings.warn(
            f"{reason}. If results have changed, choose another folder: "
            f"the runs in {self.folder} are reused.",
            stacklevel=5,  # the caller of `compare`
        )

    def claim(self, settings: Settings, prints: Prints, known_fronts: dict[str, Array]) -> None:
        """Record what is about to run. What the folder says already stays as it is."""
        index = self._index() or {"settings": dataclasses.asdict(settings)}
        for kind, named in prints.items():
            stored = index.setdefault(kind, {})
            for name, new in named.items():
                stored.setdefault(name, new)
        _write(self.folder / INDEX, index | {"format": FORMAT}, indent=1)
        for problem, front in known_fronts.items():
            if not self._front_path(problem).exists():
                _write(self._front_path(problem), {"problem": problem, "front": front})

    def _front_path(self, problem: str) -> Path:
        return self.folder / "fronts" / f"{_slug(problem)}.json"

    def known_fronts(self) -> dict[str, Array]:
        """The stated fronts of the problems with several objectives."""
        stored = map(_read, self.folder.glob("fronts/*.json"))
        return {entry["problem"]: np.array(entry["front"], dtype=float) for entry in stored}

    def _path(self, algorithm: str, problem: str, seed: int) -> Path:
        return self.folder / "runs" / _slug(algorithm) / _slug(problem) / f"{seed}.json"

    def put(self, record: Record) -> None:
        _write(self._path(record["algorithm"], record["problem"], record["seed"]), record)

    def _runs(self, algorithms: Iterable[str], problem: str) -> list[Record]:
        records = []
        for algorithm in algorithms:
            paths = self._path(algorithm, problem, 0).parent.glob("*.json")
            records += sorted(map(_read_run, paths), key=lambda record: record["seed"])
        return records

    def runs_of(self, problems: Iterable[str]) -> dict[str, list[Record]]:
        """For each problem its stored runs, by any algorithm."""
        algorithms = (self._index() or {}).get("algorithms", ())
        return {problem: self._runs(algorithms, problem) for problem in problems}

    def load(self) -> tuple[Settings, list[Record], list[str]]:
        """Every stored run, in the order first given, and the names that have no run yet."""
        index = self._index() if self.folder.is_dir() else None
        if index is None:
            raise ValueError(f"{self.folder} holds no comparison: it has no {INDEX}")
        records = [
            run for name in index["problems"] for run in self._runs(index["algorithms"], name)
        ]
        if not records:
            raise ValueError(f"{self.folder} holds no finished run yet")
        ran = {kind: {record[kind] for record in records} for kind in ("algorithm", "problem")}
        unrun = [name for kind in ran for name in index[f"{kind}s"] if name not in ran[kind]]
        return _settings(index), records, unrun
