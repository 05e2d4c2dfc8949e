"""The one ranking of results.

A result is held as a *key*, the complex number `violation + 1j * value`. NumPy orders complex
numbers by real part and then by imaginary part, so `<`, `argmin` and `argsort` on keys put
feasible before infeasible, then the smaller violation, then the smaller value.
"""

import math

import numpy as np

from pymoo_sns.search.arrays import Array, minmax

UNUSABLE = np.complex128(complex(np.inf, np.inf))


def rank_keys(values: Array, violations: Array | None = None) -> Array:
    """Keys for results. A value of NaN or +inf, or a violation of NaN, ranks last."""
    if len(values) == 1:  # the same, but faster for one at a time
        value, violation = values.item(), 0.0 if violations is None else violations.item()
        if value < math.inf and not math.isnan(violation):
            return np.array([complex(max(0.0, violation), value)])
    keys = np.zeros(len(values), dtype=complex)
    keys.imag = values
    usable = values < np.inf
    if violations is not None:
        keys.real = np.maximum(violations, 0)
        usable &= ~np.isnan(violations)
    if np.count_nonzero(usable) < len(keys):
        keys[~usable] = UNUSABLE
    return keys


def outcome_keys(F: Array, violations: Array | None = None) -> Array:
    """Keys for objectives of shape (n, objectives). With several, a key is the violation."""
    if F.shape[1] == 1:
        return rank_keys(F[:, 0], violations)
    return rank_keys(np.where((np.inf > F).all(axis=1), 0.0, np.nan), violations)


def ranks(keys: Array) -> Array:
    """How many results beat each one."""
    return np.sort(keys).searchsorted(keys)


def badness(keys: Array) -> Array:
    """Results on a scale from 0 (best) to 1 (worst), for rules that need magnitudes.

    Values are scaled as they are where they alone decide the order; otherwise ranks stand in.
    """
    if (keys.real == keys.real[0]).all() and np.isfinite(keys.imag).all():
        return minmax(keys.imag)
    return minmax(ranks(keys))


def gains(old: Array, new: Array) -> Array:
    """How far `new` improves on `old`: in violation if that differs, else in value. At least 0."""
    with np.errstate(invalid="ignore", over="ignore"):
        gain = np.where(old.real == new.real, old.imag - new.imag, old.real - new.real)
    # Capped so that sums stay finite. A step out of an unusable region has no size.
    return np.where((new < old) & (old != UNUSABLE), np.minimum(gain, 1e290), 0.0)


def relaxed(keys: Array, tolerance: float) -> Array:
    """The keys with violations up to `tolerance` forgiven."""
    if not tolerance:
        return keys
    keys = keys.copy()
    keys.real[keys.real <= tolerance] = 0
    return keys
