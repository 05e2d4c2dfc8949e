"""The models that are fitted. `t` is a row of times, and each parameter a column of candidates."""

import numpy as np


def decays(t, *p):
    """Pairs of amplitude and rate, and then an offset if one is left over."""
    offset = p[-1] if len(p) % 2 else 0
    return offset + sum(a * np.exp(-k * t) for a, k in zip(p[::2], p[1::2], strict=False))


def _peaks(shape, t, p):
    """Triples of height, place and width, and then the coefficients of a baseline."""
    n = len(p) - len(p) % 3
    baseline = sum(c * t**power for power, c in enumerate(p[n:]))
    return baseline + sum(p[i] * shape((t - p[i + 1]) / p[i + 2]) for i in range(0, n, 3))


def gaussian_peaks(t, *p):
    return _peaks(lambda z: np.exp(-(z**2) / 2), t, p)


def lorentzian_peaks(t, *p):
    return _peaks(lambda z: 1 / (1 + z**2), t, p)


def peaks_on_decay(t, *p):
    """Gaussian peaks, and then the amplitude and rate of their background."""
    return gaussian_peaks(t, *p[:-2]) + decays(t, *p[-2:])


def ringing(t, amplitude, rate, frequency, phase, offset):
    return offset + amplitude * np.exp(-rate * t) * np.cos(frequency * t + phase)


def two_tones(t, a1, frequency1, phase1, a2, frequency2, phase2):
    return a1 * np.sin(frequency1 * t + phase1) + a2 * np.sin(frequency2 * t + phase2)


def cycles(t, offset, *p):
    """Triples of period and the amplitudes of its cosine and sine."""
    turns = (2 * np.pi * t / period for period in p[::3])
    waves = zip(turns, p[1::3], p[2::3], strict=True)
    return offset + sum(a * np.cos(angle) + b * np.sin(angle) for angle, a, b in waves)


def two_ringings(t, *p):
    return ringing(t, *p[:4], 0) + ringing(t, *p[4:], 0)


def rational(t, *p):
    """The numerator's coefficients, then the denominator's after its leading 1."""
    n = len(p) // 2 + 1
    above = sum(c * t**power for power, c in enumerate(p[:n]))
    return above / (1 + sum(c * t**power for power, c in enumerate(p[n:], 1)))


def inhibition(t, top, half, inhibitor):
    return top * t / (half + t + t**2 / inhibitor)


def dose_response(t, bottom, top, half, slope):
    return bottom + (top - bottom) / (1 + (half / t) ** slope)


def resonance(t, gain, frequency, damping):
    return gain / np.hypot(1 - (t / frequency) ** 2, 2 * damping * t / frequency)


def logistic(t, top, rate, middle):
    return top / (1 + np.exp(-rate * (t - middle)))


def two_waves(t, *p):
    return logistic(t, *p[:3]) + logistic(t, *p[3:])


def gompertz(t, top, delay, rate):
    return top * np.exp(-delay * np.exp(-rate * t))


def weibull(t, top, drop, rate, shape):
    return top - drop * np.exp(-rate * t**shape)


def power_law(t, factor, power, offset):
    return offset + factor * t**power


def arrhenius(t, factor, activation):
    return factor * np.exp(-activation / t)


def _first_state(slopes, start, t):
    """The first state of an ODE at the times `t`, by one midpoint step from each to the next."""
    state = np.array(np.broadcast_arrays(*start))
    path = [state[0]]
    for step in np.diff(t):
        half = state + step / 2 * np.array(slopes(*state))
        state = state + step * np.array(slopes(*half))
        path.append(state[0])
    return np.hstack(path)


def epidemic(t, contact, recovery, first_cases):
    def slopes(ill, healthy):
        infections = contact * ill * healthy
        return infections - recovery * ill, -infections

    return _first_state(slopes, (first_cases, 1000.0), t)


def saturable_clearance(t, absorption, top, half, dose):
    def slopes(blood, gut):
        absorbed = absorption * gut
        return absorbed - top * blood / (half + np.abs(blood)), -absorbed

    return _first_state(slopes, (0.0, dose), t)
