"""Least-squares fits to seeded noisy data, in the wide boxes that a user would write."""

from collections.abc import Callable

import numpy as np
from numpy import geomspace, linspace, pi
from pymoo.core.problem import Problem
from scipy.optimize import least_squares

from problem_sets import curves
from pymoo_sns.problems.base import Benchmark

NOISE, LOW_NOISE = 5e-3, 1e-4  # of the range of the data


class Fit(Benchmark):
    """The sum of squared residuals. Its optimum is the one next to the true parameters.

    Args:
        label: Its name.
        curve: The model.
        t: Where it is measured.
        parameters: For each, its true value, lower bound and upper bound.
        noise: The deviation of the data, as a share of their range.
    """

    def __init__(
        self, label: str, curve: Callable, t: np.ndarray, parameters: list, noise: float = NOISE
    ) -> None:
        true, xl, xu = np.array(parameters, float).T
        self.curve, self.t = curve, t
        clean = self._predict(true[None])[0]
        self.y = np.random.default_rng(list(label.encode())).normal(clean, noise * np.ptp(clean))
        best = least_squares(
            lambda p: self._predict(p[None])[0] - self.y,
            true,
            bounds=(xl, xu),
            x_scale=np.abs(true),
            ftol=1e-14,
            xtol=1e-14,
            gtol=None,
        )
        super().__init__(label, xl, xu, 2 * best.cost, best.x)

    def _predict(self, X: np.ndarray) -> np.ndarray:
        return self.curve(self.t, *X.T[:, :, None])

    def _evaluate(self, X: np.ndarray, out: dict, *args, **kwargs) -> None:
        with np.errstate(all="ignore"):
            out["F"] = ((self._predict(X) - self.y) ** 2).sum(axis=1)


# fmt: off
FITS = {
    "decay": (curves.decays, linspace(0, 900, 30), [(420, 0, 1e4), (0.0047, 0, 10)]),
    "cooling": (curves.decays, linspace(0, 60, 40), [
        (68, -500, 500), (0.06, 0, 50), (21, -100, 100)]),
    "two-decays": (curves.decays, geomspace(0.05, 300, 50), [
        (80, 0, 1000), (0.9, 0, 20), (14, 0, 1000), (0.012, 0, 20)]),
    "rise-and-fall": (curves.decays, linspace(0, 200, 50), [
        (5.2, -50, 50), (0.018, 0, 10), (-4.6, -50, 50), (0.11, 0, 10), (0.7, -10, 10)]),
    "three-decays": (curves.decays, geomspace(0.01, 200, 60), [
        (3, 0, 100), (7, 0, 50), (1.8, 0, 100), (0.45, 0, 50), (0.9, 0, 100), (0.02, 0, 50)]),
    "narrow-peak": (curves.gaussian_peaks, linspace(200, 800, 120), [
        (0.8, 0, 100), (612, 200, 800), (7, 0.1, 600), (0.05, -10, 10)]),
    "two-peaks": (curves.gaussian_peaks, linspace(0, 100, 80), [
        (55, 0, 1000), (31, 0, 100), (4, 0.1, 100), (18, 0, 1000), (43, 0, 100), (7, 0.1, 100),
        (6, -100, 100), (0.04, -10, 10)]),
    "three-lines": (curves.lorentzian_peaks, linspace(0, 10, 100), [
        (9, 0, 100), (2.2, 0, 10), (0.15, 0.01, 10), (4, 0, 100), (6.1, 0, 10), (0.3, 0.01, 10),
        (2.5, 0, 100), (7.3, 0, 10), (0.2, 0.01, 10)]),
    "peak-on-decay": (curves.peaks_on_decay, linspace(0, 500, 80), [
        (130, 0, 1e4), (310, 0, 500), (14, 1, 500), (900, 0, 1e4), (0.006, 0, 5)]),
    "ringing": (curves.ringing, linspace(0, 12, 90), [
        (2.4, 0, 50), (0.21, 0, 20), (3.7, 0, 20), (0.9, -pi, pi), (0.3, -10, 10)]),
    "two-tones": (curves.two_tones, linspace(0, 10, 80), [
        (3, 0, 20), (1.9, 0, 12), (0.5, -pi, pi), (1.1, 0, 20), (5.3, 0, 12), (-2, -pi, pi)]),
    "inhibition": (curves.inhibition, geomspace(0.01, 200, 30), [
        (12, 0, 1000), (0.35, 0, 500), (28, 0.01, 1e4)]),
    "dose-response": (curves.dose_response, geomspace(1e-3, 100, 30), [
        (4, -100, 200), (93, -100, 200), (0.07, 1e-6, 100), (1.4, 0.1, 10)]),
    "resonance": (curves.resonance, linspace(5, 300, 80), [
        (0.02, 0, 10), (87, 1, 1000), (0.045, 1e-4, 2)]),
    "rational-2": (curves.rational, linspace(0, 40, 50), [
        (1.5, -100, 100), (-0.8, -100, 100), (0.12, -100, 100),
        (-0.15, -10, 10), (0.02, -10, 10)]),
    "rational-3": (curves.rational, linspace(-4, 6, 60), [
        (20, -1000, 1000), (14, -1000, 1000), (-6, -100, 100), (1.5, -100, 100),
        (-0.4, -10, 10), (0.5, -10, 10), (0.03, -10, 10)]),
    "logistic": (curves.logistic, linspace(0, 365, 40), [
        (5200, 0, 1e6), (0.035, 0, 10), (190, 0, 1000)]),
    "two-waves": (curves.two_waves, linspace(0, 200, 70), [
        (300, 0, 1e4), (0.2, 0, 5), (42, 0, 200), (750, 0, 1e4), (0.08, 0, 5), (135, 0, 200)]),
    "gompertz": (curves.gompertz, linspace(0, 120, 35), [
        (34, 0, 1000), (6.5, 0, 100), (0.05, 0, 10)]),
    "weibull": (curves.weibull, linspace(1, 80, 40), [
        (70, 0, 500), (62, 0, 500), (4e-4, 0, 1), (2.1, 0.1, 5)]),
    "power-law": (curves.power_law, geomspace(1, 1000, 30), [
        (0.09, 0, 100), (1.35, -5, 5), (40, -1000, 1000)]),
    "arrhenius": (curves.arrhenius, linspace(300, 600, 25), [(2.4e4, 0, 1e7), (3900, 0, 5e4)]),
    "epidemic": (curves.epidemic, linspace(0, 36, 19), [
        (5e-4, 0, 0.01), (0.14, 0, 2), (4, 0, 100)]),
    "clearance": (curves.saturable_clearance, linspace(0, 14, 15), [
        (0.6, 0, 2), (14, 0, 500), (22, 0.1, 1000), (100, 0, 1000)]),
    "close-decays": (curves.decays, linspace(0, 3, 40), [
        (0.4, 0, 100), (0.8, 0, 1000), (1.1, 0, 100), (2.3, 0, 1000), (1.7, 0, 100),
        (5.5, 0, 1000)], LOW_NOISE),
    "four-decays": (curves.decays, geomspace(0.1, 5000, 70), [
        (40, -1000, 1000), (0.9, 0, 100), (-25, -1000, 1000), (0.08, 0, 100), (18, -1000, 1000),
        (0.009, 0, 100), (7, -1000, 1000), (8e-4, 0, 100)], LOW_NOISE),
    "shoulders": (curves.gaussian_peaks, linspace(0, 200, 120), [
        (90, 0, 1e4), (92, 0, 200), (6, 0.1, 200), (35, 0, 1e4), (106, 0, 200), (5, 0.1, 200),
        (12, 0, 1e4), (79, 0, 200), (3, 0.1, 200), (20, -1000, 1000), (-0.05, -100, 100)]),
    "spectrum": (curves.peaks_on_decay, linspace(0, 1000, 160), [
        (300, 0, 1e5), (210, 0, 1000), (9, 1, 1000), (70, 0, 1e5), (560, 0, 1000), (12, 1, 1000),
        (45, 0, 1e5), (820, 0, 1000), (10, 1, 1000), (500, 0, 1e5), (0.003, 0, 10)]),
    "thin-lines": (curves.lorentzian_peaks, linspace(400, 700, 160), [
        (1.2, 0, 1000), (486, 400, 700), (2.5, 0.1, 300), (0.3, 0, 1000), (589, 400, 700),
        (2, 0.1, 300), (0.5, 0, 1000), (656, 400, 700), (3, 0.1, 300), (0.1, -100, 100)]),
    "cubic-ratio": (curves.rational, linspace(10, 800, 70), [
        (0.9, -100, 100), (-0.05, -10, 10), (3e-3, -1, 1), (2e-6, -0.01, 0.01),
        (-4e-3, -1, 1), (1.8e-4, -0.1, 0.1), (5e-8, -1e-3, 1e-3)]),
    "quartic-ratio": (curves.rational, linspace(-3, 3, 70), [
        (2, -100, 100), (-1, -100, 100), (3, -100, 100), (0.6, -100, 100), (-0.4, -100, 100),
        (0.3, -100, 100), (-1.1, -100, 100), (-0.1, -100, 100), (0.5, -100, 100)]),
    "three-cycles": (curves.cycles, linspace(0, 180, 130), [
        (11, -100, 100), (12, 3, 200), (2.6, -100, 100), (0.9, -100, 100), (41, 3, 200),
        (-1.3, -100, 100), (0.7, -100, 100), (7.3, 3, 200), (0.4, -100, 100), (0.8, -100, 100)]),
    "two-modes": (curves.two_ringings, linspace(0, 4, 130), [
        (1.5, 0, 1000), (0.5, 0, 500), (14, 0, 100), (0.4, -pi, pi),
        (0.6, 0, 1000), (1.1, 0, 500), (47, 0, 100), (-1.7, -pi, pi)]),
    "two-sites": (curves.two_waves, linspace(0, 14, 60), [
        (0.35, -1000, 1000), (2.3, 0, 1000), (4.2, -100, 100),
        (-0.12, -1000, 1000), (3.1, 0, 1000), (9.6, -100, 100)]),
}
# fmt: on


def fits() -> dict[str, Problem]:
    return {label: Fit(label, *recipe) for label, recipe in FITS.items()}
