"""No point is proposed twice while others remain, and none is banned untried."""

import numpy as np
import optuna
import pytest
from helpers import SAMPLERS
from optuna.trial import TrialState
from studies import column, n_distinct, optimise, params

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
MODELS = ["baseline", "forest", "svm"]


def test_no_point_repeats_while_others_remain(make):
    def grid(trial):
        return trial.suggest_int("n", 1, 8) + len(
            trial.suggest_categorical("c", ["a", "bb", "ccc"])
        )

    def tree(trial):
        if trial.suggest_categorical("deep", [False, True]):
            return trial.suggest_int("n", 1, 9)
        return trial.suggest_float("x", 0, 1, step=0.25)

    for objective, size in ((grid, 24), (tree, 14)):
        points = [str(p) for p in params(optimise(make(), objective, size + 3))]
        assert len(set(points[:size])) == size


def test_a_parameter_added_later_frees_the_old_points(make):
    study = optimise(make(), lambda trial: trial.suggest_int("n", 0, 9), 10)
    study.optimize(lambda t: t.suggest_int("n", 0, 9) + t.suggest_float("x", 0, 1) - 1, 80)
    assert np.median(column(study.trials[-30:], "n")) <= 1


def models(trial):
    """A tree of 1 + 6 + 12 points."""
    model = trial.suggest_categorical("model", MODELS)
    if model == "baseline":
        return 5
    if model == "forest":
        return trial.suggest_int("depth", 1, 6)
    return trial.suggest_int("degree", 1, 4) + trial.suggest_int("cost", 1, 3)


@pytest.mark.parametrize("failing", [None, *MODELS])
def test_a_tree_is_covered_once_whichever_branch_fails(make, failing):
    def objective(trial):
        return models(trial) / (trial.params["model"] != failing)

    assert n_distinct(params(optimise(make(), objective, 19))) == 19


def test_a_tree_is_covered_once_with_no_result_in(make):
    study = optuna.create_study(sampler=make())
    for _ in range(19):
        models(study.ask())
    assert n_distinct(params(study)) == 19


def test_the_last_points_of_many_branches_are_found():
    def objective(trial):
        branch = trial.suggest_categorical("branch", list("abcd"))
        return sum(trial.suggest_int(f"{branch}{i}", 1, 6) for i in range(2))

    assert n_distinct(params(optimise(SAMPLERS["SNS"](seed=1), objective, 144))) == 144


def test_a_killed_point_is_tried_again_once_no_other_remains():
    study = optimise(SAMPLERS["SNS"](seed=1), lambda t: models(t) / (t.number != 7), 20)
    assert params(study)[19] == params(study)[7]


def test_workers_in_one_process_differ_before_they_store_anything(make):
    def grid(trial):
        return trial.suggest_int("a", 1, 5) + trial.suggest_int("b", 1, 5)

    study = optimise(make(), grid, 3)
    trials = [study.ask() for _ in range(22)]
    for trial in trials:
        trial.suggest_int("a", 1, 5)
    for trial in trials:
        grid(trial)
    assert n_distinct(params(study)) == 25


@pytest.mark.parametrize("forest_first", [False, True])
@pytest.mark.parametrize("fate", ["killed", "pruned", "lost", "resumed", "cut short"])
def test_a_half_suggested_trial_does_not_ban_its_category(fate, forest_first):
    def objective(trial):
        model = trial.suggest_categorical("model", MODELS)
        if model == "baseline":
            return 5
        return (trial.suggest_float(model, 0, 1) - 0.3) ** 2 + (model != "forest")

    study = optuna.create_study(sampler=SAMPLERS["AdaptiveSNS"](seed=1))
    for model in ["baseline", "svm"] + ["forest"] * (forest_first or fate == "cut short"):
        study.enqueue_trial({"model": model})
        study.optimize(objective, 1)
    study.enqueue_trial({"model": "forest"})
    half = study.ask()
    half.suggest_categorical("model", MODELS)
    study.optimize(objective, 1)
    if fate in ("killed", "pruned"):
        study.tell(half, state=TrialState.FAIL if fate == "killed" else TrialState.PRUNED)
    elif fate != "lost":
        study.tell(half, objective(half) if fate == "resumed" else 0.2)
    study.optimize(objective, 50)
    chosen = column(study.trials, "model").tolist()
    assert chosen[-20:].count("forest") > 10
    assert chosen.count("baseline") == 1


@pytest.mark.parametrize(("n_choices", "before"), [(3, 3), (7, 6)])
def test_a_parameter_added_to_a_category_frees_every_choice(n_choices, before):
    def choose(trial):
        return trial.suggest_categorical("choice", range(n_choices))

    study = optimise(SAMPLERS["SNS"](seed=1), choose, before)
    study.optimize(lambda trial: choose(trial) + trial.suggest_int("n", 0, 5), 6 * n_choices)
    assert n_distinct(params(study)[before:]) == 6 * n_choices


def test_a_dependent_integer_range_is_covered_once(make):
    def objective(trial):
        top = trial.suggest_int("top", 1, 8)
        return trial.suggest_int("n", 0, top) - top

    assert n_distinct(params(optimise(make(), objective, 36))) >= 35  # of 44 points
