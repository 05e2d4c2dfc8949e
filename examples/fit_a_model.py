"""Fit a drug's concentration over time, knowing only wide ranges for the four parameters."""

import numpy as np
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from pymoo_sns import AdaptiveSNS

NAMES = ("fast amount", "fast rate", "slow amount", "slow rate")
TRUTH = np.array([42, 0.8, 6.5, 0.021])
HOURS = np.geomspace(0.25, 96, 24)


def concentration(parameters: np.ndarray) -> np.ndarray:
    """A row of predictions for each row of parameters."""
    fast, fast_rate, slow, slow_rate = parameters.T[:, :, None]
    return fast * np.exp(-fast_rate * HOURS) + slow * np.exp(-slow_rate * HOURS)


class Fit(Problem):
    """The sum of squared residuals."""

    def __init__(self, measured: np.ndarray) -> None:
        super().__init__(n_var=4, xl=0, xu=np.array([1000, 50, 1000, 50]))
        self.measured = measured

    def _evaluate(self, X, out, *args, **kwargs) -> None:
        out["F"] = ((concentration(X) - self.measured) ** 2).sum(axis=1)


measured = np.random.default_rng(0).normal(concentration(TRUTH[None])[0], 0.1)
res = minimize(Fit(measured), AdaptiveSNS(), ("n_eval", 2000), seed=1)

terms = res.X.reshape(2, 2)
fitted = terms[np.argsort(-terms[:, 1])].ravel()  # the two terms can change places
truth = Fit(measured).evaluate(TRUTH)[0]
print(f"Sum of squares {res.F[0]:.4f}; the true parameters give {truth:.4f}")
for name, value, true in zip(NAMES, fitted, TRUTH, strict=True):
    print(f"  {name:<12}{value:9.4f}   (true: {true:g})")
