"""What earlier versions stored must keep opening. Add fixtures; never replace one."""

import gzip
import pickle
import shutil

import optuna
import pytest
from helpers import SAMPLERS, TESTS
from objectives import bowl
from optuna.storages.journal import JournalFileBackend, JournalStorage

from pymoo_sns import BSO, SNS, Comparison, compare
from pymoo_sns.problems import Classic

FIXTURES = TESTS / "fixtures"


def unpacked(name):
    return gzip.decompress((FIXTURES / name).read_bytes())


def test_checkpoints_of_format_1():
    """Each was taken between ask and tell, and is stored with its count and its members' values."""
    checkpoints = pickle.loads(unpacked("checkpoints-1.pickle.gz"))
    assert len(checkpoints) == 13
    for algorithm, n_eval, values in checkpoints.values():
        assert algorithm.evaluator.n_eval == n_eval
        assert algorithm.pop.get("F")[:, 0].tolist() == values
        assert algorithm.problem.evaluate(algorithm.pop.get("X"))[:, 0] == pytest.approx(values)
        assert algorithm.run().F[0] <= min(values)
        assert algorithm.evaluator.n_eval == algorithm.termination.n_max_evals


def test_studies_of_version_1(tmp_path):
    (tmp_path / "journal").write_bytes(unpacked("studies-1.journal.gz"))
    storage = JournalStorage(JournalFileBackend(str(tmp_path / "journal")))
    names = optuna.get_all_study_names(storage)
    assert len(names) == 9
    for name in names:
        study = optuna.load_study(study_name=name, storage=storage, sampler=SAMPLERS[name](seed=5))
        search = study.sampler._replay(study, refresh=True).search
        assert (search.spent, search.keys.min().imag) == (16, study.best_value)
        study.optimize(bowl, 4)
        assert len({trial.value for trial in study.trials}) == 20


def test_a_comparison_of_format_1(tmp_path):
    out = shutil.copytree(FIXTURES / "comparison-1", tmp_path / "out")
    stored = Comparison.load(out)
    assert stored.runs["algorithm"].tolist() == ["SNS", "BSO"]
    assert stored.runs["value"].tolist() == pytest.approx(
        [x[0] ** 2 + x[1] ** 2 for x in stored.runs["x"]]
    )
    assert stored.curves[20].tolist() == stored.runs["value"].tolist()
    resumed = compare(
        [SNS(), BSO()], Classic("sphere", 2), n_eval=20, runs=2, out=out, progress=False
    )
    assert resumed.runs["seconds"][::2].tolist() == stored.runs["seconds"].tolist()
