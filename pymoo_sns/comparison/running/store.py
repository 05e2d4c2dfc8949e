"""A comparison on disk: `comparison.json` for the settings, and a JSON file for each run."""

import dataclasses
import hashlib
import json
import math
import os
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from pymoo_sns.comparison.running.fingerprint import differences
from pymoo_sns.comparison.running.run import Record, Settings

FORMAT = 1
INDEX = "comparison.json"


def _plain(value: Any) -> Any:
    """Strict JSON: infinities become the strings that `float` reads back."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(k): _plain(v) for k, v in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(v) for v in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value if value is None or isinstance(value, int | float | str) else repr(value)


def _write(path: Path, content: dict[str, Any], indent: int | None = None) -> None:
    """Write whole or not at all, so that a kill leaves no half file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_suffix(f".{os.getpid()}.part")
    part.write_text(json.dumps(_plain({"format": FORMAT} | content), indent=indent), "utf-8")
    part.replace(path)


def _read(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_text("utf-8"))
        version = int(content["format"])
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(
            f"{path} is damaged or not from pymoo-sns; move it away: {error}"
        ) from error
    if version > FORMAT:
        raise ValueError(
            f"{path} has format {version}, but this pymoo-sns reads up to format {FORMAT}; "
            "upgrade pymoo-sns to open it"
        )
    return content


def _read_run(path: Path) -> Record:
    record = _read(path)
    record.update({name: float(record[name]) for name in ("value", "violation")})
    return record | {"curve": [float(value) for value in record["curve"]]}


def _slug(name: str) -> str:
    """A file name for any name; the digest tells apart those that differ in case or symbols."""
    readable = re.sub(r"[^A-Za-z0-9-]+", "_", name)[:40]
    return f"{readable}_{hashlib.sha256(name.encode()).hexdigest()[:6]}"


class Store:
    """The folder of one comparison."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder)

    def claim(self, settings: Settings, prints: dict[str, dict[str, dict[str, str]]]) -> None:
        """Record what is about to run, or refuse if the folder holds other runs by these names."""
        path, current = self.folder / INDEX, dataclasses.asdict(settings)
        if self.folder.exists() and not self.folder.is_dir():
            raise ValueError(f"out must be a folder, but {self.folder} is a file")
        if not path.exists() and any(self.folder.glob("runs/*/*/*.json")):
            raise ValueError(f"{self.folder} holds runs but no {INDEX}; choose another folder")
        index = _read(path) if path.exists() else {"settings": current}
        changes = differences(index["settings"], current)
        for kind, named in prints.items():
            stored = index.setdefault(kind, {})
            for name, new in named.items():
                old = stored.setdefault(name, new)
                changes += [f"in {name!r}, {change}" for change in differences(old, new)[:3]]
                for change in differences(old, new, outside=True)[:3]:
                    doubt = f"in {name!r}, {change}. If that alters results, choose another folder"
                    warnings.warn(f"{doubt}: the runs in {self.folder} are reused.", stacklevel=3)
        if changes:
            raise ValueError(
                f"{self.folder} holds runs with other settings: {'; '.join(changes[:6])}. "
                "Choose another folder, or another name for what changed."
            )
        _write(path, index, indent=1)

    def _path(self, algorithm: str, problem: str, seed: int) -> Path:
        return self.folder / "runs" / _slug(algorithm) / _slug(problem) / f"{seed}.json"

    def get(self, algorithm: str, problem: str, seed: int) -> Record | None:
        path = self._path(algorithm, problem, seed)
        return _read_run(path) if path.exists() else None

    def put(self, record: Record) -> None:
        _write(self._path(record["algorithm"], record["problem"], record["seed"]), record)

    def load(self) -> tuple[Settings, list[Record], list[str]]:
        """Every stored run, in the order first given, and the names that have no run yet."""
        if not (self.folder / INDEX).is_file():
            raise ValueError(f"{self.folder} holds no comparison: it has no {INDEX}")
        index = _read(self.folder / INDEX)
        records = []
        for problem in index["problems"]:
            for algorithm in index["algorithms"]:
                paths = self._path(algorithm, problem, 0).parent.glob("*.json")
                records += sorted(map(_read_run, paths), key=lambda record: record["seed"])
        if not records:
            raise ValueError(f"{self.folder} holds no finished run yet")
        ran = {kind: {record[kind] for record in records} for kind in ("algorithm", "problem")}
        unrun = [name for kind in ran for name in index[f"{kind}s"] if name not in ran[kind]]
        return Settings(**index["settings"]), records, unrun
