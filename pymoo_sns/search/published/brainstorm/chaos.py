"""The twelve chaotic maps of Yu's thesis (2019), Eq. 3.1 to 3.12, with their starting values."""

from collections.abc import Callable
from math import acos, cos, pi, sin

MAPS: dict[str, tuple[Callable[[float], float], float]] = {
    "logistic": (lambda z: 4 * z * (1 - z), 0.152),
    "pwlcm": (lambda z: z / 0.7 if z < 0.7 else (1 - z) / (1 - 0.7), 0.002),
    "singer": (
        lambda z: 1.073 * (7.86 * z - 23.31 * z**2 + 28.75 * z**3 - 13.302875 * z**4),
        0.152,
    ),
    "sine": (lambda z: sin(pi * z), 0.152),
    "gaussian": (lambda z: (1 / z) % 1, 0.152),
    "tent": (lambda z: z / 0.4 if z <= 0.4 else (1 - z) / 0.6, 0.152),
    "bernoulli": (lambda z: z / 0.6 if z <= 0.6 else (z - 0.6) / 0.4, 0.152),
    "chebyshev": (lambda z: cos(5 * acos(z)), 0.152),
    "circle": (lambda z: (z + 0.5 - 2.2 / (2 * pi) * sin(2 * pi * z)) % 1, 0.152),
    "cubic": (lambda z: 2.59 * z * (1 - z**2), 0.242),
    "sinusoidal": (lambda z: 2.3 * z**2 * sin(pi * z), 0.74),
    "icmic": (lambda z: sin(70 / z), 0.152),
}


def advance(name: str, z: float) -> float:
    """The map's next value. One that rounding has trapped at 0 or 1 starts again."""
    step, start = MAPS[name]
    z = step(z)
    return z if 0 < abs(z) < 1 else start
