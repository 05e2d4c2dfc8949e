"""The samplers' options and limits."""

import optuna
import pytest
from helpers import SAMPLERS
from objectives import bowl
from studies import optimise, params

from pymoo_sns.search import limits

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize(
    "options",
    [
        {"population_size": 1},
        {"population_size": 10**7},
        {"seed": -1},
        {"n_trials": 0},
        {"n_trials": 10**20},
        {"constraints_func": 3},
        {"sead": 1},
    ],
)
def test_bad_options(make, options):
    with pytest.raises((ValueError, TypeError), match=next(iter(options))):
        make(**options)


@pytest.mark.parametrize("options", [{"population_size": 20}, {"n_trials": 2000}])
def test_options_change_the_study(make, options):
    assert params(optimise(make(**options), bowl, 30)) != params(optimise(make(), bowl, 30))


@pytest.mark.parametrize(("n_params", "local"), [(2, 0.1), (5, 0.2), (12, 0.4)])
def test_the_local_step_of_1d_soa_follows_the_parameters(n_params, local):
    def sphere(trial):
        return sum((trial.suggest_float(f"x{i}", -5, 5) - 2) ** 2 for i in range(n_params))

    default, same, other = (
        params(optimise(SAMPLERS["OneDSOA"](seed=1, local=step), sphere, 30))
        for step in (None, local, 0.3)
    )
    assert default == same != other


def test_a_population_beyond_the_memory_is_refused(make, monkeypatch):
    monkeypatch.setattr(limits, "memory_limit", lambda: 2**30)
    study = optuna.create_study(sampler=make(population_size=500_000))
    with pytest.raises(ValueError, match=r"population_size of 500,000.*limit.* 1\.0 GiB"):
        study.optimize(lambda trial: sum(trial.suggest_float(f"x{i}", 0, 1) for i in range(50)), 2)
