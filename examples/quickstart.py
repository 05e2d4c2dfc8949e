"""Design a light spring with pymoo, then run a short Optuna study."""

import numpy as np
import optuna
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from optuna_samplers import AdaptiveSNSSampler, SNSSampler
from pymoo_sns import SNS, AdaptiveSNS


class Spring(Problem):
    """The weight of a coil spring, under limits on deflection, stress, surge and diameter."""

    def __init__(self) -> None:
        super().__init__(
            n_var=3, n_ieq_constr=4, xl=np.array([0.05, 0.25, 2]), xu=np.array([0.2, 1.3, 15])
        )

    def _evaluate(self, X, out, *args, **kwargs) -> None:
        wire, coil, turns = X.T
        out["F"] = (turns + 2) * coil * wire**2
        out["G"] = [
            1 - coil**3 * turns / (71785 * wire**4),
            (4 * coil**2 - wire * coil) / (12566 * wire**3 * (coil - wire))
            + 1 / (5108 * wire**2)
            - 1,
            1 - 140.45 * wire / (coil**2 * turns),
            (wire + coil) / 1.5 - 1,
        ]


def objective(trial: optuna.Trial) -> float:
    x = trial.suggest_float("x", -5, 5)
    rate = trial.suggest_float("rate", 1e-5, 1, log=True)
    kind = trial.suggest_categorical("kind", ["a", "b", "c"])
    return (x - 2) ** 2 + (np.log10(rate) + 3) ** 2 + (kind != "b")


print("Spring weight after 10,000 evaluations (the best known is 0.012665)")
for algorithm in (SNS(), DE(pop_size=50), AdaptiveSNS()):
    res = minimize(Spring(), algorithm, ("n_eval", 10_000), seed=1)
    name = type(algorithm).__name__
    print(f"  {name:<20}{res.F[0]:.6f} at {res.X.round(4)} in {res.exec_time:.2f} s")

print("Best of 100 Optuna trials (the minimum is 0)")
optuna.logging.set_verbosity(optuna.logging.WARNING)
for sampler in (SNSSampler(seed=1), AdaptiveSNSSampler(seed=1)):
    study = optuna.create_study(sampler=sampler)
    study.optimize(objective, n_trials=100)
    print(f"  {sampler!s:<20}{study.best_value:.6f} at {study.best_params}")
