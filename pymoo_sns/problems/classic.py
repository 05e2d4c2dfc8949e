"""The classic functions as pymoo problems, optionally shifted and rotated."""

import math
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pymoo_sns.problems import formulas
from pymoo_sns.problems.base import Benchmark
from pymoo_sns.search.arrays import Array
from pymoo_sns.search.checks import check_choice, check_int, check_real, check_sequence
from pymoo_sns.search.limits import MOST_VARIABLES, check_count, check_memory

MOST_ROTATED = 10_000  # variables
BYTES_PER_ROTATION_ENTRY = 40  # the QR decomposition holds five matrices


def _dixon_price_optimum(n_var: int) -> Array:
    return 2.0 ** (2.0 ** -np.arange(n_var) - 1)


def _michalewicz_optimum(n_var: int) -> Array:
    """The function is separable, and each term's minimum lies by its crest nearest to pi/2."""
    check_memory(f"the optimum of michalewicz in {n_var:,} variables", 2000 * n_var)
    index = np.arange(1.0, n_var + 1)[:, None]
    crests = np.pi * np.sqrt(
        (np.maximum(np.floor(index / 4 - 0.5) + np.arange(2), 0) + 0.5) / index
    )
    x, reach = np.minimum(crests, np.pi), 0.5 / index
    for _ in range(12):
        best = formulas.michalewicz_terms(x, index).argmin(axis=1, keepdims=True)
        x = np.take_along_axis(x, best, axis=1) + reach * np.linspace(-1, 1, 41)
        reach = reach / 10
    return x[:, 20]


class Entry(NamedTuple):
    low: float
    high: float
    optimum: float | tuple[float, float] | Callable[[int], Array] = 0.0
    n_var: tuple[int, float] = (1, math.inf)
    confined: bool = False  # lower values lie outside the box


PLANE, CHAIN = (2, 2), (2, math.inf)
ENTRIES = {
    "ackley": Entry(-32.768, 32.768),
    "ackley2": Entry(-32, 32),
    "alpine": Entry(-10, 10),
    "bartels_conn": Entry(-500, 500, 0, PLANE),
    "brown": Entry(-1, 4, 0, CHAIN),
    "cigar": Entry(-100, 100),
    "cosine_mixture": Entry(-100, 100),
    "dixon_price": Entry(-10, 10, _dixon_price_optimum),
    "easom": Entry(-100, 100, np.pi, PLANE),
    "ellipse": Entry(-100, 100),
    "elliptic": Entry(-100, 100),
    "exponential": Entry(-1, 1),
    "goldstein_price": Entry(-2, 2, (0, -1), PLANE),
    "griewank": Entry(-600, 600),
    "hyper_ellipsoid": Entry(-65.536, 65.536),
    "jennrich_sampson": Entry(-1, 1, 0.25782521367036, PLANE),
    "levy": Entry(-10, 10, 1),
    "michalewicz": Entry(0, np.pi, _michalewicz_optimum, confined=True),
    "mishra1": Entry(-1, 1, 1, CHAIN, confined=True),
    "mishra2": Entry(-1, 1, 1, CHAIN, confined=True),
    "offset_sphere": Entry(-100, 100, -0.5),
    "penalized1": Entry(-50, 50, -1),
    "penalized2": Entry(-50, 50, 1),
    "powell": Entry(-4, 5, 0, (4, math.inf)),
    "price2": Entry(-10, 10, 0, PLANE),
    "quartic": Entry(-1.28, 1.28),
    "rastrigin": Entry(-5.12, 5.12),
    "rosenbrock": Entry(-2.048, 2.048, 1, CHAIN),
    "salomon": Entry(-100, 100),
    "schaffer": Entry(-100, 100),
    "schwefel": Entry(-500, 500, 420.96874635998205, confined=True),
    "schwefel220": Entry(-100, 100),
    "schwefel221": Entry(-100, 100),
    "schwefel222": Entry(-100, 100),
    "schwefel223": Entry(-10, 10),
    "schwefel236": Entry(0, 500, 12, PLANE, confined=True),
    "sinusoidal": Entry(0, 180, 120),
    "sphere": Entry(-5.12, 5.12),
    "step": Entry(-5, 5),
    "styblinski_tang": Entry(-5, 5, -2.903534027771177),
    "sum_power": Entry(-1, 1),
    "sum_squares": Entry(-10, 10),
    "tablet": Entry(-100, 100),
    "wavy": Entry(-np.pi, np.pi),
    "weierstrass": Entry(-1, 1),
    "xin_she_yang": Entry(-5, 5),
    "xin_she_yang2": Entry(-2 * np.pi, 2 * np.pi),
    "xin_she_yang4": Entry(-10, 10),
    "zakharov": Entry(-5, 10),
}
CLASSIC_NAMES = tuple(ENTRIES)


def _check_size(n_var: int, rotated: bool) -> None:
    check_count("variables", n_var, MOST_VARIABLES)
    if rotated:
        check_count("variables to rotate", n_var, MOST_ROTATED)
        check_memory(f"a rotation of {n_var:,} variables", BYTES_PER_ROTATION_ENTRY * n_var**2)


class Classic(Benchmark):
    """A classic test function of the FDB or the 1D-SOA paper.

    Args:
        function: One of `CLASSIC_NAMES`.
        n_var: Number of variables; 10 if None, or 2 for a function of the plane.
        bounds: (low, high) for every variable; the usual box if None.
        shifted: Move the optimum to a random point in the middle 80% of the box.
        rotated: Turn the function about its optimum by a random rotation.
        seed: Decides the shift and the rotation.
    """

    def __init__(
        self,
        function: str,
        n_var: int | None = None,
        *,
        bounds: tuple[float, float] | None = None,
        shifted: bool = False,
        rotated: bool = False,
        seed: int = 0,
    ) -> None:
        check_choice("function", function, ENTRIES)
        entry = ENTRIES[function]
        n_var = int(min(10, entry.n_var[1])) if n_var is None else n_var
        check_int(f"n_var of {function}", n_var, *entry.n_var)
        check_int("seed", seed, 0)
        _check_size(int(n_var), rotated)
        optimum = entry.optimum(n_var) if callable(entry.optimum) else entry.optimum
        self._origin = np.full(n_var, optimum, dtype=float)
        bounds = entry[:2] if bounds is None else bounds
        check_sequence("bounds", bounds, 2)
        check_real("the lower bound, to hold the optimum,", bounds[0], high=self._origin.min())
        check_real("the upper bound, to hold the optimum,", bounds[1], self._origin.max())

        rng = np.random.default_rng([seed, zlib.crc32(function.encode())])
        place = bounds[0] + (bounds[1] - bounds[0]) * rng.uniform(0.1, 0.9, n_var)
        self._rotation = None
        if rotated:
            q, r = np.linalg.qr(rng.standard_normal((n_var, n_var)))
            self._rotation = q * np.sign(np.diag(r))
        self.function, self.shifted, self.rotated, self.seed = function, shifted, rotated, seed
        super().__init__(
            function + "-shifted" * shifted + "-rotated" * rotated,
            np.full(n_var, bounds[0]),
            np.full(n_var, bounds[1]),
            float(getattr(formulas, function)(self._origin[None])[0]),
            place if shifted else self._origin.copy(),
        )

    def _evaluate(self, x: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        entry, z, outside = ENTRIES[self.function], np.asarray(x, dtype=float), np.zeros(len(x))
        if self.shifted or self.rotated:
            z = z - self.x_opt
            z = (z if self._rotation is None else z @ self._rotation) + self._origin
        if entry.confined:  # continue the function outward so that the optimum stays the optimum
            inside = np.clip(z, entry.low, entry.high)
            z, outside = inside, formulas.sphere(z - inside)
        with np.errstate(over="ignore"):
            out["F"] = getattr(formulas, self.function)(z) + outside
