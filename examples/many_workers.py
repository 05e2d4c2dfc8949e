"""One worker of a shared study. Start it on as many machines as you like, with the same URL:

    python examples/many_workers.py postgresql+psycopg2://user:password@host/database

Without a URL it uses a temporary SQLite file.
"""

import sys
import tempfile

import optuna

from optuna_samplers import AdaptiveSNSSampler

TOTAL_TRIALS = 60


def objective(trial: optuna.Trial) -> float:
    return sum((trial.suggest_float(f"x{i}", -5, 5) - i) ** 2 for i in range(3))


def work(url: str) -> None:
    # With a heartbeat, the trial of a killed worker is marked as failed and not left running.
    storage = optuna.storages.RDBStorage(url, heartbeat_interval=60)
    sampler = AdaptiveSNSSampler(seed=1)  # workers may share a seed
    study = optuna.create_study(
        study_name="shared", storage=storage, sampler=sampler, load_if_exists=True
    )
    study.optimize(objective, callbacks=[optuna.study.MaxTrialsCallback(TOTAL_TRIALS)])
    print(f"{len(study.trials)} trials; the best is {study.best_value:.3g} at {study.best_params}")
    storage.engine.dispose()


optuna.logging.set_verbosity(optuna.logging.WARNING)
with tempfile.TemporaryDirectory() as folder:
    work(sys.argv[1] if len(sys.argv) > 1 else f"sqlite:///{folder}/study.db")
