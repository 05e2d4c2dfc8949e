"""Chaotic BSO: chapter 3 of Yu's thesis (University of Toyama, 2019)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pymoo_sns.search.arrays import Array, Rng, below
from pymoo_sns.search.checks import check_choice, check_int, check_sequence
from pymoo_sns.search.published.brainstorm.bso import BSOOptions, BSOSearch
from pymoo_sns.search.published.brainstorm.chaos import MAPS, advance
from pymoo_sns.search.ranking import UNUSABLE


def chaotic_step(base: Array, own_centre: Array, z: Array) -> Array:
    return base + (z - 0.3) * (base - own_centre)  # Eq. 3.13, 3.14


@dataclass(frozen=True, kw_only=True)
class CBSOOptions(BSOOptions):
    stall: int = 50
    maps: Sequence[str] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_int("stall", self.stall, 0)
        if self.maps is not None:
            check_sequence("maps", self.maps)
            for name in self.maps:
                check_choice("each of maps", name, MAPS)


class CBSOSearch(BSOSearch[CBSOOptions]):
    """Strategy 0 is BSO's step; strategy m + 1 used map m."""

    Options = CBSOOptions

    def _prepare(self) -> None:
        self.maps = list(MAPS if self.options.maps is None else self.options.maps)
        self.z = [MAPS[name][1] for name in self.maps]
        self.record, self.stalled = np.array([UNUSABLE]), 0

    def _run_maps(self, z: list[float], maps: Array) -> Array:
        """Advance the given maps in turn, in `z`, and return their outputs."""
        outputs = []
        for m in maps.tolist():
            z[m] = advance(self.maps[m], z[m])
            outputs.append(z[m])
        return np.abs(outputs)

    def _vary(self, rng: Rng, base: Array, own_centre: Array) -> tuple[Array, Array]:
        if self.stalled < self.options.stall:
            return super()._vary(rng, base, own_centre)
        maps = below(rng, len(self.maps), len(base))
        z = self._run_maps(self.z.copy(), maps)
        return chaotic_step(base, own_centre, z[:, None]), maps + 1

    def _learn(
        self, rng: Rng, X: Array, keys: Array, ids: Array, members: Array, tickets: Array
    ) -> None:
        self._challenge(X, keys, ids, members)
        maps = tickets[:, 1].astype(np.intp) - 1
        self._run_maps(self.z, maps[maps >= 0] % len(self.maps))

    def _close_generation(self, rng: Rng) -> None:
        best = self.keys.min(keepdims=True)
        self.stalled = 0 if best[0] < self.record[0] else self.stalled + 1
        self.record = best
