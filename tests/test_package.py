"""The package as it is installed."""

import shutil
import subprocess
import sys

import pytest
from helpers import ROOT, run_python

import pymoo_sns

BOTH_DOORS = """
import sys
sys.path.insert(0, sys.argv[1])
import optuna, optuna_samplers, pymoo_sns
from pymoo.optimize import minimize
from pymoo_sns.problems import Classic
assert all(module.__file__.startswith(sys.argv[1]) for module in (optuna_samplers, pymoo_sns))
assert "pandas" not in sys.modules and "joblib" not in sys.modules
assert minimize(Classic("sphere", 2, shifted=True), pymoo_sns.SNS(), seed=1).F[0] < 1e-8
study = optuna.create_study(sampler=optuna_samplers.SNSSampler(seed=1))
study.optimize(lambda trial: (trial.suggest_float("x", 0, 9) - 2) ** 2, 60)
assert study.best_value < 0.1
result = pymoo_sns.compare([pymoo_sns.SNS()], Classic("sphere"), n_eval=9, runs=1, progress=False)
assert "font" in result._repr_html_()
"""


def call(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_both_front_doors_run_when_installed(source, tmp_path):
    clone, site = tmp_path / "clone", tmp_path / "site"
    for package in ("pymoo_sns", "optuna_samplers"):
        shutil.copytree(
            ROOT / package, clone / package, ignore=shutil.ignore_patterns("__pycache__")
        )
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, clone)
    pip, offline = (
        [sys.executable, "-m", "pip"],
        ["--no-deps", "--no-build-isolation", "--no-index"],
    )
    if source == "wheel":
        call(*pip, "wheel", *offline, "--wheel-dir", tmp_path, clone)
        (target,) = tmp_path.glob("*.whl")
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "test"]):
            call(*git, *step, cwd=clone)
        target = f"git+{clone.as_uri()}"
    call(*pip, "install", *offline, "--target", site, target)
    assert len(list(site.glob("*/py.typed"))) == 2
    call(sys.executable, "-c", BOTH_DOORS, site, cwd=tmp_path)


def test_the_version_and_the_way_to_the_samplers():
    assert f'version = "{pymoo_sns.__version__}"' in (ROOT / "pyproject.toml").read_text("utf-8")
    with pytest.raises(AttributeError, match="optuna_samplers"):
        _ = pymoo_sns.SNSSampler


def test_the_command_starts():
    assert "compare" in run_python(
        "import runpy; runpy.run_module('pymoo_sns', run_name='__main__')", "-h"
    )
