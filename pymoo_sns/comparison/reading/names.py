"""The algorithms and problems that a file names."""

import numpy as np
import pandas as pd

from pymoo_sns.comparison.analysis.limits import check_size
from pymoo_sns.comparison.reading.cells import folded
from pymoo_sns.search.arrays import Array

Parts = tuple[str, ...]  # a name, then what may tell it from a namesake: a dimension, a sheet


class Names:
    """Numbers for names. "de" and "DE" are one name, spelt as it first appears."""

    def __init__(self) -> None:
        self._numbers: dict[Parts, int] = {}
        self._bare: set[str] = set()
        self.parts: list[Parts] = []

    def __contains__(self, name: str) -> bool:
        return folded(name) in self._bare

    def number(self, parts: Parts) -> int:
        if parts in self._numbers:
            return self._numbers[parts]
        key = tuple(map(folded, parts))
        if key not in self._numbers:
            self._numbers[key] = len(self.parts)
            self._bare.add(key[0])
            self.parts.append(parts)
        return self._numbers.setdefault(parts, self._numbers[key])

    def column(self, numbers: Array, nameless: str) -> pd.Categorical:
        """The names for these numbers, with only the parts that tell any two apart."""
        table = pd.DataFrame(self.parts).fillna("")
        keys, needed = table.map(folded), [0]
        for part in table.columns[1:]:
            if len(keys[[*needed, part]].drop_duplicates()) > len(keys[needed].drop_duplicates()):
                needed.append(part)
        texts = []
        for name, *others in table[needed].to_numpy():
            detail = ", ".join(filter(None, others))
            texts.append(f"{name} ({detail})" if name and detail else name or detail or nameless)
        codes, names = pd.factorize(pd.Series(texts))
        return pd.Categorical.from_codes(codes.astype(np.int16)[numbers], names)


class Register:
    """Numbers for the pairs of an algorithm and a problem, up to a comparison's limits."""

    def __init__(self) -> None:
        self.algorithms, self.problems = Names(), Names()
        self.pairs: dict[tuple[int, int], int] = {}

    def number(self, algorithm: Parts, problem: Parts) -> int:
        pair = (self.algorithms.number(algorithm), self.problems.number(problem))
        if pair not in self.pairs:
            check_size(len(self.algorithms.parts), len(self.problems.parts), 1)
            self.pairs[pair] = len(self.pairs)
        return self.pairs[pair]

    def table(self, numbers: Array, nameless: str) -> pd.DataFrame:
        """Columns algorithm and problem for these numbers."""
        algorithms, problems = np.array(list(self.pairs), dtype=np.int16).T
        return pd.DataFrame(
            {
                "algorithm": self.algorithms.column(algorithms[numbers], nameless),
                "problem": self.problems.column(problems[numbers], nameless),
            }
        )
