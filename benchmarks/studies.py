"""BBOB functions as Optuna objectives, and studies whose outcome is stored for reuse."""

import json
from collections.abc import Callable
from pathlib import Path

import ioh
import numpy as np
import optuna

Objective = Callable[[optuna.Trial], float]
LEVELS = {"a": 2.0, "b": -4.0, "c": 0.0, "d": 4.0, "e": -2.0}


def _suggest(trial: optuna.Trial, index: int, mixed: bool) -> float:
    """One coordinate in [-5, 5]. Of five mixed ones, three are log, integer and categorical."""
    name, kind = f"x{index}", index % 5 if mixed else 0
    if kind == 1:
        return float(np.log10(trial.suggest_float(name, 1e-5, 1e5, log=True)))
    if kind == 2:
        return trial.suggest_int(name, -10, 10) / 2
    if kind == 3:
        return LEVELS[trial.suggest_categorical(name, list(LEVELS))]
    return trial.suggest_float(name, -5, 5)


def bbob_objective(function: int, instance: int, n_params: int, mixed: bool) -> Objective:
    """The error of a BBOB function above its optimum."""
    problem = ioh.get_problem(function, instance, n_params, ioh.ProblemClass.BBOB)
    optimum = problem.optimum.y
    return lambda trial: problem([_suggest(trial, i, mixed) for i in range(n_params)]) - optimum


def make_sampler(name: str, seed: int) -> optuna.samplers.BaseSampler:
    """One of Optuna's samplers or of ours, with default options."""
    if name == "CmaEsSampler":
        return optuna.samplers.CmaEsSampler(seed=seed, warn_independent_sampling=False)
    if hasattr(optuna.samplers, name):
        return getattr(optuna.samplers, name)(seed=seed)
    import optuna_samplers

    return getattr(optuna_samplers, name)(seed=seed)


def best_so_far(
    path: Path, sampler: str, seed: int, n_trials: int, objective: Callable[[], Objective]
) -> np.ndarray:
    """The best value after each trial. A stored study of enough trials is read, not run."""
    if path.exists() and len(curve := json.loads(path.read_text())) >= n_trials:
        return np.array(curve[:n_trials])
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=make_sampler(sampler, seed))
    study.optimize(objective(), n_trials=n_trials)
    curve = np.minimum.accumulate([trial.value for trial in study.get_trials(deepcopy=False)])
    path.parent.mkdir(parents=True, exist_ok=True)
    path.with_suffix(".part").write_text(json.dumps(curve.tolist()))
    path.with_suffix(".part").replace(path)
    return curve


def bbob_study(
    out: Path, sampler: str, function: int, n_params: int, mixed: bool, seed: int, n_trials: int
) -> np.ndarray:
    """One stored study. The seeds 101 to 105 meet the instances 11 to 15."""
    space = f"{'mixed' if mixed else 'plain'}{n_params}"
    path = out / sampler / f"{space}-f{function}-{seed}.json"
    instance = 11 + (seed - 101) % 5
    return best_so_far(
        path, sampler, seed, n_trials, lambda: bbob_objective(function, instance, n_params, mixed)
    )
