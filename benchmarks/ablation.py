"""AdaptiveSNS with one part changed at a time, on tuning problems and seeds. Resumable."""

import numpy as np
import pandas as pd
from common import RESULTS, main, show
from pymoo.core.problem import Problem
from pymoo.core.variable import Choice, Integer, Real
from pymoo_sns.search.adaptive.guided import GuidedSearch
from pymoo_sns.search.adaptive.network import DISPUTATION, INNOVATION, MOODS, Network
from pymoo_sns.search.adaptive.stages import AdaptiveSearch
from scipy.stats import binomtest

from pymoo_sns import AdaptiveSNS, compare
from pymoo_sns.problems import BBOB, Classic, suite
from pymoo_sns.search.fdb import FDBRule

FULL = "as shipped"
LEVELS = [2.0, -4.0, 0.0, 4.0, -2.0]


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
    "no probe": {"_probe_above": np.inf},
    "no network": {"_finish_share": 1.0},
    "network never given up": {"_trial_share": 1.0},
    "no finish": {"_finish_share": 0.0},
    "no second survey": {"_second_survey_from": np.inf},
    "no Disputation": {"_network": without_mood(DISPUTATION)},
    "no Innovation": {"_network": without_mood(INNOVATION)},
    "fixed mood odds": {"_network": FixedOdds},
    "a fifth of partners by FDB": {"_network": WithFDB},
}
TEN_ONLY = ("no survey", "no probe", "no network", "network never given up")  # variables
RELAXED = {FULL: {}, "no relaxed constraints": {"_relaxed_share": 0.0}}
DEAR = {FULL: {}, "no roaming": {"_roam_odds": 0.0}}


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


class Mixed(Problem):
    """A BBOB function of ten variables, of which two are integers and two are choices."""

    def __init__(self, function: int) -> None:
        self.inner, real = BBOB(function, 10), Real(bounds=(-5, 5))
        kinds = [real, real, Integer(bounds=(-5, 5)), Choice(options=LEVELS), real]
        super().__init__(vars={f"x{i}": kind for i, kind in enumerate(2 * kinds)})

    def _evaluate(self, X: np.ndarray, out: dict, *args, **kwargs) -> None:
        rows = [[point[name] for name in self.vars] for point in X]
        out["F"] = self.inner.evaluate(np.array(rows, dtype=float))


def duel(name: str, algorithms: dict, problems, n_eval: int, runs: int, n_jobs: int) -> pd.Series:
    """How many runs each change makes better/worse, seed by seed, and the sign test's p."""
    options = {"runs": runs, "stop_at_target": True, "out": RESULTS / "ablation" / name}
    result = compare(algorithms, problems, n_eval=n_eval, n_jobs=n_jobs, **options)
    scores = result.runs.pivot(index=["problem", "seed"], columns="algorithm", values="score")
    cells = {}
    for change in list(algorithms)[1:]:
        better, worse = (scores[change] < scores[FULL]).sum(), (scores[change] > scores[FULL]).sum()
        p = binomtest(better, better + worse).pvalue if better + worse else 1
        cells[change] = f"{better}/{worse}, p = {p:.1g}"
    return pd.Series(cells).rename_axis("change")


def variants(changes: dict, surrogate: bool = False) -> dict:
    return {name: Changed(change, surrogate) for name, change in changes.items()}


def cheap(n_jobs: int) -> None:
    every = variants(CHEAP)
    rest = {name: algorithm for name, algorithm in every.items() if name not in TEN_ONLY}
    classic = [Classic(p.function, 30, shifted=True) for p in suite("fdb", 30).values()]
    on_sphere = {f"f{function}": OnSphere(function) for function in range(1, 25, 2)}
    settings = {
        "cec2017": (every, suite("cec2017", 10), 20_000, 6),
        "bbob": (every, suite("bbob", 10), 20_000, 6),
        "cec2017-30": (rest, suite("cec2017", 30), 60_000, 3),
        "equality": (rest | variants(RELAXED), on_sphere, 10_000, 20),
        "classic-30": (rest, classic, 60_000, 3),
    }
    columns = {name: duel(name, *setting, n_jobs) for name, setting in settings.items()}
    show("ablation", pd.DataFrame(columns).loc[list(CHEAP | RELAXED)[1:]])


def dear(n_jobs: int) -> None:
    algorithms = variants(DEAR, surrogate=True) | {"no model at all": AdaptiveSNS(surrogate=False)}
    settings = {
        "5 plain": (suite("bbob", 5), 1000),
        "10 mixed": ({f"f{function}": Mixed(function) for function in range(1, 25)}, 200),
    }
    columns = {
        f"{name}, {n_eval} evaluations": duel(name, algorithms, problems, n_eval, 5, n_jobs)
        for name, (problems, n_eval) in settings.items()
    }
    show("ablation-dear", pd.DataFrame(columns))


if __name__ == "__main__":
    main(__doc__, {part.__name__: part for part in (cheap, dear)})
