"""Four workers on a real PostgreSQL server, one of which is killed in the middle of a trial."""

import os
import uuid

import optuna
import pytest
from helpers import SAMPLERS, finish, start_python
from objectives import bowl
from optuna.trial import TrialState

URL = os.environ.get("PYMOO_SNS_POSTGRES_URL")
WORKER = """
import sys, time, optuna, helpers, objectives
optuna.logging.set_verbosity(optuna.logging.ERROR)
url, prefix, doomed = sys.argv[1], sys.argv[2], sys.argv[3] == "0"
storage = optuna.storages.get_storage(url)
held = []
for name, make in helpers.SAMPLERS.items():
    study = optuna.load_study(storage=storage, study_name=prefix + name, sampler=make(seed=5))
    report = lambda _, trial: print(name, trial.number, repr(trial.value), flush=True)
    study.optimize(objectives.bowl, 3 if doomed else 10, callbacks=[report])
    if doomed:
        objectives.bowl(study.ask())
if doomed:
    print("mid-trial", flush=True)
    time.sleep(300)
"""
pytestmark = [
    pytest.mark.skipif(not URL, reason="no PostgreSQL server: set PYMOO_SNS_POSTGRES_URL"),
    pytest.mark.xdist_group("postgres"),
]


@pytest.fixture(scope="module")
def aftermath():
    prefix, storage = f"test-{uuid.uuid4()}-", optuna.storages.get_storage(URL)
    for name in SAMPLERS:
        optuna.create_study(storage=storage, study_name=prefix + name)
    doomed, *others = (start_python(WORKER, URL, prefix, worker) for worker in range(4))
    lines = []
    while (line := doomed.stdout.readline()) != "mid-trial\n":
        assert line, doomed.stderr.read()
        lines.append(line)
    doomed.kill()
    doomed.communicate()
    for worker in others:
        lines += finish(worker).splitlines()
    yield prefix, [line.split() for line in lines]
    for name in SAMPLERS:
        optuna.delete_study(storage=storage, study_name=prefix + name)


@pytest.mark.parametrize("name", SAMPLERS)
def test_a_killed_worker_costs_only_its_trial(aftermath, name):
    prefix, reports = aftermath
    study = optuna.load_study(storage=URL, study_name=prefix + name, sampler=SAMPLERS[name](seed=5))
    reported = {int(number): float(value) for n, number, value in reports if n == name}
    complete = study.get_trials(states=[TrialState.COMPLETE])
    assert len(reported) == 33
    assert {trial.number: trial.value for trial in complete} == reported
    assert len(study.get_trials(states=[TrialState.RUNNING])) == 1
    study.optimize(bowl, 2)
    assert len({tuple(trial.params.values()) for trial in study.trials}) == 36
