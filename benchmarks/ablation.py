"""AdaptiveSNS with one part changed at a time, on tuning problems and seeds. Resumable."""

import numpy as np
import pandas as pd
from common import RESULTS, main, show
from pymoo.core.problem import Problem

from pymoo_sns import AdaptiveSNS, compare
from pymoo_sns.problems import BBOB, suite
from pymoo_sns.search.adaptive import AdaptiveSearch
from pymoo_sns.search.fdb import FDBRule
from pymoo_sns.search.guided import GuidedSearch
from pymoo_sns.search.network import DISPUTATION, INNOVATION, MOODS, Network

FULL = "as shipped"


def without_mood(mood: int) -> type:
    class Without(Network):
        def odds(self) -> np.ndarray:
            return super().odds() * (np.array(MOODS) != mood)

    return Without


class FixedOdds(Network):
    def odds(self) -> np.ndarray:
        return np.ones(len(MOODS))


class WithFDB(Network):
    def partners(self, rng, U: np.ndarray, keys: np.ndarray, n: int) -> np.ndarray:
        rule = FDBRule(choice="tournament")
        chosen = rule.choose(rng, rule.scores(rng, U, keys), n)
        return np.where(rng.random(n) < 0.2, chosen, super().partners(rng, U, keys, n))


CHEAP = {
    FULL: {},
    "no survey": {"_survey_share": 1e-9},
    "no network": {"_finish_share": 1.0},
    "no finish": {"_finish_share": 0.0},
    "no Disputation": {"_network": without_mood(DISPUTATION)},
    "no Innovation": {"_network": without_mood(INNOVATION)},
    "fixed mood odds": {"_network": FixedOdds},
    "a fifth of partners by FDB": {"_network": WithFDB},
}
RELAXED = {FULL: {}, "no relaxed constraints": {"_relaxed_share": 0.0}}
DEAR = {
    FULL: {},
    "no roaming": {"_roam_odds": 0.0},
    "no jolts": {"_jolt_odds": 0.0},
    "no Newton steps": {"_newton_odds": 0.0},
}


class Changed(AdaptiveSNS):
    def __init__(self, changes: dict, surrogate: bool) -> None:
        self.changes = changes
        super().__init__(surrogate=surrogate)

    @property
    def _method(self) -> type:
        return type("Changed", (GuidedSearch if self.surrogate else AdaptiveSearch,), self.changes)


class OnSphere(Problem):
    """A BBOB function under the equality constraint |x| = 4."""

    def __init__(self, function: int) -> None:
        self.inner = BBOB(function, 5)
        super().__init__(n_var=5, n_eq_constr=1, xl=-5, xu=5)

    def _evaluate(self, X: np.ndarray, out: dict, *args, **kwargs) -> None:
        out["F"], out["H"] = self.inner.evaluate(X), np.linalg.norm(X, axis=1) - 4


def duel(name: str, algorithms: dict, problems: object, n_eval: int, n_jobs: int) -> pd.Series:
    """On how many problems each change has a better, the same and a worse median."""
    options = {"runs": 2, "stop_at_target": True, "out": RESULTS / "ablation" / name}
    medians = compare(algorithms, problems, n_eval=n_eval, n_jobs=n_jobs, **options).medians
    signs = np.sign(medians.sub(medians.pop(FULL), axis=0))
    return signs.apply(lambda sign: "/".join(str((sign == s).sum()) for s in (-1, 0, 1)))


def variants(changes: dict, surrogate: bool = False) -> dict:
    return {name: Changed(change, surrogate) for name, change in changes.items()}


def cheap(n_jobs: int) -> None:
    columns = {
        f"{name}, 10 variables": duel(name, variants(CHEAP), suite(name, 10), 20_000, n_jobs)
        for name in ("cec2017", "bbob")
    }
    on_sphere = {f"f{function}": OnSphere(function) for function in range(1, 25, 2)}
    relaxed = duel("equality", variants(RELAXED), on_sphere, 10_000, n_jobs)
    table = pd.DataFrame(columns).loc[list(CHEAP)[1:]].rename_axis("change")
    show("ablation", table, relaxed.to_frame("12 BBOB functions on a sphere").rename_axis("change"))


def dear(n_jobs: int) -> None:
    algorithms = variants(DEAR, surrogate=True) | {"no model at all": AdaptiveSNS(surrogate=False)}
    column = duel("dear", algorithms, suite("bbob", 5), 300, n_jobs)
    show(
        "ablation-dear", column.to_frame("bbob, 5 variables, 300 evaluations").rename_axis("change")
    )


if __name__ == "__main__":
    main(__doc__, {part.__name__: part for part in (cheap, dear)})
