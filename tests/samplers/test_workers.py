"""Studies that are reopened, and studies shared by threads and processes."""

import optuna
import pytest
from helpers import SAMPLERS, finish, run_python, start_python
from objectives import bowl, branching
from optuna.storages import JournalStorage
from optuna.storages.journal import JournalFileBackend


@pytest.fixture(scope="module")
def reopened(tmp_path_factory):
    """One file of all samplers' studies: 13 trials each, then 47 more from another process."""
    url = f"sqlite:///{tmp_path_factory.mktemp('studies')}/studies.db"
    code = """
import sys, optuna, helpers, objectives, sqlalchemy
optuna.logging.set_verbosity(optuna.logging.ERROR)
storage = optuna.storages.RDBStorage(sys.argv[1])
storage.engine.dispose()
hurry = lambda db, _: db.execute("pragma synchronous=off")
sqlalchemy.event.listen(storage.engine, "connect", hurry)
for name, make in helpers.SAMPLERS.items():
    study = optuna.create_study(
        storage=storage, study_name=name, sampler=make(seed=5), load_if_exists=True
    )
    study.optimize(objectives.branching, int(sys.argv[2]))
"""
    run_python(code, url, 13, PYTHONHASHSEED="1")
    run_python(code, url, 47, PYTHONHASHSEED="2")
    return url


@pytest.mark.xdist_group("sqlite")
@pytest.mark.parametrize("name", SAMPLERS)
def test_a_reopened_study_equals_an_unbroken_one(reopened, name):
    unbroken = optuna.create_study(sampler=SAMPLERS[name](seed=5))
    unbroken.optimize(branching, 60)
    stored = optuna.load_study(study_name=name, storage=reopened)
    assert [t.params for t in stored.trials] == [t.params for t in unbroken.trials]


def test_a_deleted_study_leaves_nothing_behind(tmp_path):
    storage, sampler = (
        optuna.storages.get_storage(f"sqlite:///{tmp_path}/s.db"),
        SAMPLERS["SNS"](seed=5),
    )
    runs = []
    for _ in range(2):  # SQLite gives the second study the first one's id
        study = optuna.create_study(storage=storage, study_name="s", sampler=sampler)
        study.optimize(bowl, 12)
        runs.append([trial.params for trial in study.trials])
        optuna.delete_study(study_name="s", storage=storage)
    assert runs[0] == runs[1]


def assert_distinct_and_converged(study, n_trials):
    assert len({tuple(trial.params.values()) for trial in study.trials}) == n_trials
    assert study.best_value < 0.3


@pytest.fixture(scope="module")
def journals(tmp_path_factory):
    """A journal for each sampler, filled by three processes with one seed, started together."""
    folder = tmp_path_factory.mktemp("journals")
    for name in SAMPLERS:
        optuna.create_study(storage=journal(folder, name), study_name=name)
    code = """
import pathlib, sys, time, optuna, helpers, objectives
from optuna.storages.journal import JournalFileBackend, JournalStorage
optuna.logging.set_verbosity(optuna.logging.ERROR)
folder = pathlib.Path(sys.argv[1])
for name, make in helpers.SAMPLERS.items():
    (folder / f"{name}.ready{sys.argv[2]}").touch()
    while len(list(folder.glob(f"{name}.ready*"))) < 3:
        time.sleep(0.01)
    storage = JournalStorage(JournalFileBackend(str(folder / f"{name}.log")))
    study = optuna.load_study(storage=storage, study_name=name, sampler=make(seed=5))
    study.optimize(objectives.bowl, 80)
"""
    for worker in [start_python(code, folder, i) for i in range(3)]:
        finish(worker)
    return folder


def journal(folder, name):
    return JournalStorage(JournalFileBackend(str(folder / f"{name}.log")))


@pytest.mark.xdist_group("journal")
@pytest.mark.parametrize("name", SAMPLERS)
def test_three_processes_with_one_seed(journals, name):
    study = optuna.load_study(storage=journal(journals, name), study_name=name)
    assert_distinct_and_converged(study, 240)


@pytest.mark.parametrize("name", SAMPLERS)
def test_three_threads(name):
    study = optuna.create_study(sampler=SAMPLERS[name](seed=5))
    study.optimize(bowl, 240, n_jobs=3)
    assert_distinct_and_converged(study, 240)


@pytest.mark.parametrize("name", SAMPLERS)
def test_workers_that_cannot_see_each_others_points_still_differ(name):
    def corner(trial):
        return trial.suggest_float("x", 0, 1) + trial.suggest_float("y", 0, 1)

    study = optuna.create_study(sampler=SAMPLERS[name](seed=5))
    study.optimize(corner, 12)
    points = [tuple(trial.relative_params.values()) for trial in [study.ask() for _ in range(40)]]
    assert len(set(points)) == 40
