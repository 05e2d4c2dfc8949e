"""What every sampler promises in a real study."""

import json
import math
import pickle

import numpy as np
import optuna
import pytest
from helpers import SAMPLERS
from hypothesis import given, settings
from hypothesis import strategies as st
from objectives import bowl, branching
from optuna.distributions import FloatDistribution
from optuna.trial import TrialState

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
BEST = {"x": 2.0, "y": -1.0}
RANGES = dict.fromkeys(BEST, FloatDistribution(-5, 5))


@pytest.fixture(params=SAMPLERS, scope="module")
def make(request):
    return lambda **options: SAMPLERS[request.param](**{"seed": 1} | options)


def optimise(sampler, objective, n_trials, **options):
    study = optuna.create_study(sampler=sampler, **options)
    study.optimize(objective, n_trials, catch=ArithmeticError)
    return study


def params(study):
    return [trial.params for trial in study.trials]


def column(trials, name):
    return np.array([trial.params[name] for trial in trials if name in trial.params])


def pooled(make, objective, n_trials, last, seeds=3):
    """The last trials of a few studies, so that no verdict hangs on one seed."""
    studies = (optimise(make(seed=seed), objective, n_trials) for seed in range(seeds))
    return [trial for study in studies for trial in study.trials[-last:]]


def test_converges(make):
    assert optimise(make(), bowl, 200).best_value < 0.02


def test_a_study_that_takes_the_id_of_a_deleted_one(make, tmp_path):
    storage = optuna.storages.RDBStorage(f"sqlite:///{tmp_path / 'studies.db'}")
    sampler, known = make(), optuna.create_trial(params=BEST, distributions=RANGES, value=1.0)
    found = []
    for _ in range(2):
        study = optuna.create_study(storage=storage, study_name="again", sampler=sampler)
        study.add_trial(known)
        study.optimize(bowl, 4)
        found.append(params(study))
        optuna.delete_study(study_name="again", storage=storage)
    assert found[0] == found[1]


def test_one_sampler_for_two_studies_and_a_pickled_one(make):
    sampler = make()
    studies = [optuna.create_study(sampler=sampler) for _ in range(2)]
    for _ in range(4):
        studies[0].optimize(bowl, 10)
        studies[1].optimize(branching, 10)
    assert params(studies[0]) == params(optimise(make(), bowl, 40))
    studies[1].sampler = pickle.loads(pickle.dumps(sampler))
    studies[1].optimize(branching, 10)
    assert params(studies[1]) == params(optimise(make(), branching, 50))
    assert params(studies[0]) != params(optimise(make(seed=2), bowl, 40))


@settings(max_examples=5)
@given(st.integers(0, 999))
def test_a_new_sampler_rebuilds_the_state_after_any_order_of_results(make, seed):
    def history(renew):
        study, rng, running = optuna.create_study(sampler=make()), np.random.default_rng(seed), []
        for step in range(45):
            if renew and step % 9 == 8:
                study.sampler = make()
            trial = study.ask()
            running.append((trial, branching(trial)))
            while running and rng.random() < 0.45:
                study.tell(*running.pop(rng.integers(len(running))))
        return params(study)

    assert history(renew=True) == history(renew=False)


def test_a_batch_beyond_the_population_told_in_reverse(make):
    def follow_up(late_value):
        study = optuna.create_study(sampler=make(population_size=5))
        trials = [study.ask(RANGES) for _ in range(12)]
        assert len({trial.params["x"] for trial in trials}) == 12
        for trial in trials[:0:-1]:
            study.tell(trial, 10.0 + trial.number)
        early = [study.ask(RANGES) for _ in range(12)]
        assert len({tuple(trial.params.values()) for trial in trials + early}) == 24
        study.tell(trials[0], late_value)
        study.optimize(lambda trial: 50 + 0 * bowl(trial), 60)
        late = trials[0].params
        return np.mean([math.dist(t.params.values(), late.values()) for t in study.trials[24:]])

    assert follow_up(late_value=0.0) < follow_up(late_value=99.0)


@pytest.mark.filterwarnings("ignore:The value nan")
@pytest.mark.parametrize("failure", ["raise", "nan"])
def test_pruned_failed_and_abandoned_trials_stall_nothing(make, failure):
    def objective(trial):
        value = bowl(trial)
        if trial.params["x"] < 0:
            return 1 / 0 if failure == "raise" else math.nan
        if trial.number % 3 == 0:
            if trial.number % 2:
                trial.report(value, step=0)
            raise optuna.TrialPruned
        return value

    early = late = 0
    for seed in range(3):
        study = optimise(make(seed=seed), objective, 14)
        study.ask(RANGES)  # never told
        study.optimize(objective, 185, catch=ArithmeticError)
        failed = [trial.state == TrialState.FAIL for trial in study.trials]
        early, late = early + sum(failed[:40]), late + sum(failed[-40:])
        assert study.best_value < 0.5
    assert late < early and late < 0.25 * 120


def test_pruned_trials_rank_by_how_far_they_got(make):
    def objective(trial):
        trial.report(0.0, step=int(1000 - 10 * bowl(trial)))
        raise optuna.TrialPruned

    assert np.median([trial.last_step for trial in pooled(make, objective, 120, 30)]) > 970


def test_pruned_trials_rank_below_complete_ones(make):
    def objective(trial):
        value = bowl(trial)
        if trial.params["x"] < 0:
            trial.report(-100.0, step=9)
            raise optuna.TrialPruned
        return value

    assert (column(pooled(make, objective, 100, 30), "x") > 0).mean() > 0.75


@pytest.mark.parametrize("source", ["enqueued", "added", "tpe"])
def test_builds_on_what_others_found(make, source):
    def needle(trial):  # flat, but for a dip that no sampler would find alone
        return min(bowl(trial), 1e-3)

    def distances(seed, informed):
        study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
        if source == "tpe" and informed:
            study.optimize(bowl, 30)
        elif source == "added" and informed:
            study.add_trial(optuna.create_trial(params=BEST, distributions=RANGES, value=0.0))
        elif informed:
            study.enqueue_trial(BEST)
        study.sampler = make(seed=seed)
        n_trials = 15 if source == "tpe" else 80
        study.optimize(bowl if source == "tpe" else needle, n_trials)
        return [math.dist(t.params.values(), BEST.values()) for t in study.trials[-n_trials:]]

    informed, alone = (np.ravel([distances(s, flag) for s in range(4)]) for flag in (True, False))
    assert np.quantile(informed, 0.25) < 0.8 * np.quantile(alone, 0.25)


def test_a_partly_enqueued_trial_is_credited_to_its_real_point(make):
    study = optimise(make(), bowl, 30)
    study.enqueue_trial({"x": -4.0})
    study.optimize(lambda trial: -1 + 0 * bowl(trial), 1)
    search = study.sampler._replay(study, refresh=True).search
    assert 5 * search.X[search.keys.argmin()] == pytest.approx(list(study.best_params.values()))


def test_reaches_an_optimum_at_the_bounds(make):
    def objective(trial):
        rate = trial.suggest_float("rate", 1e-5, 1, log=True)
        share = trial.suggest_float("share", 0, 0.9, step=0.1)
        return math.log10(rate) - 5 * share - trial.suggest_int("depth", 1, 12) / 2

    best = optimise(make(), objective, 250).best_params
    assert best == pytest.approx({"rate": 1e-5, "share": 0.9, "depth": 12}, rel=0.02)


@pytest.mark.parametrize("best", "ace")
def test_the_best_category_dominates(make, best):
    def objective(trial):
        return bowl(trial) + 50 * (trial.suggest_categorical("kind", list("abcde")) != best)

    assert (column(pooled(make, objective, 150, 40), "kind") == best).mean() > 0.5


def test_the_better_branch_is_tuned(make):
    def objective(trial):
        branch = trial.suggest_categorical("model", ["a", "b"])
        error = sum((trial.suggest_float(f"{branch}{i}", 0, 1) - 0.8) ** 2 for i in range(3))
        return error + (branch == "a")

    def error(make):
        return np.median([optimise(make(seed=s), objective, 200).best_value for s in range(3)])

    assert error(make) < 0.5 * error(optuna.samplers.RandomSampler)


def test_a_widened_range(make):
    def objective(trial):
        x = trial.suggest_float("x", 0, 1 if trial.number < 30 else 10)
        return (x - 4) ** 2 + trial.suggest_float("y", -1, 2) ** 2

    assert np.median([optimise(make(seed=s), objective, 200).best_value for s in range(3)]) < 0.5


def test_a_narrowed_range(make):
    def objective(trial):
        x = trial.suggest_float("x", 0 if trial.number < 30 else 5, 10)
        return min(abs(x - 1), 1 + abs(x - 8))

    assert np.median(column(pooled(make, objective, 130, 30), "x")) == pytest.approx(8, abs=1)


def test_a_range_that_depends_on_another_parameter(make):
    def objective(trial):
        low = trial.suggest_float("low", 0, 5)
        return (low - 3) ** 2 + (trial.suggest_float("high", low, 10) - 8) ** 2

    study = optimise(make(), objective, 200)
    assert (column(study.trials, "high") >= column(study.trials, "low")).all()
    assert study.best_value < 0.05


def test_trials_with_other_ranges_keep_their_real_points(make):
    study = optimise(make(), bowl, 10)
    narrow = {"x": FloatDistribution(1, 2), "y": FloatDistribution(-1, 0)}
    study.add_trial(optuna.create_trial(params=BEST, distributions=narrow, value=0.0))
    for reach in (5, 5, 4.5, 4, 3.5, 3, 2.5, 5):
        study.optimize(
            lambda t, r=reach: (
                1 + t.suggest_float("x", -r, r) ** 2 + t.suggest_float("y", -r, r) ** 2
            ),
            2,
        )
    search = study.sampler._replay(study, refresh=True).search
    assert search.space.decode(search.X)[search.keys.argmin()] == pytest.approx([2, -1])


def test_trials_copied_from_a_study_on_another_scale(make):
    old = optimise(make(), lambda trial: trial.suggest_float("x", 1e-3, 5), 10)
    study = optuna.create_study(sampler=make(seed=2))
    study.add_trials(old.trials)
    study.optimize(lambda trial: trial.suggest_float("x", 1e-3, 5, log=True), 10)
    assert len(set(column(study.trials, "x"))) == 20


def test_a_dependent_integer_range_repeats_little(make):
    def objective(trial):
        top = trial.suggest_int("top", 1, 8)
        return trial.suggest_int("n", 0, top) - top

    assert len({str(p) for p in params(optimise(make(), objective, 30))}) >= 22  # of 44 points


def test_maximising_equals_minimising_the_negative(make):
    upward = optimise(make(), lambda trial: -branching(trial), 60, direction="maximize")
    assert params(upward) == params(optimise(make(), branching, 60))


@pytest.mark.parametrize("interface", ["constraints_func", "set_constraint"])
def test_settles_on_the_feasible_side(make, interface):
    if not hasattr(optuna.Trial, "set_constraint") and interface == "set_constraint":
        pytest.skip("Trial.set_constraint came with Optuna 5")

    def objective(trial):
        value = bowl(trial)
        if interface == "set_constraint":
            trial.set_constraint("left", trial.params["x"] + 1)
        return value

    function = (lambda trial: [trial.params["x"] + 1]) if interface == "constraints_func" else None
    late = pooled(lambda seed: make(seed=seed, constraints_func=function), objective, 200, 50)
    assert np.median(column(late, "x")) == pytest.approx(-1, abs=0.7)
    assert min(trial.value for trial in late if trial.params["x"] <= -1) < 9.5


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


def test_no_pull_toward_the_lower_bounds(make):
    def flat(trial):
        return 0 * sum(trial.suggest_float(f"x{i}", 10, 20) for i in range(6))

    values = [list(trial.params.values()) for trial in pooled(make, flat, 60, 40, seeds=6)]
    assert np.mean(values) == pytest.approx(15, abs=0.8)


def test_infinite_values_and_hyperband(make):
    def objective(trial):
        value = bowl(trial)
        for step in range(4):
            trial.report(value + 1 / (step + 1), step)
            if trial.should_prune():
                raise optuna.TrialPruned
        return math.inf if trial.params["x"] < -2 else value

    pruner = optuna.pruners.HyperbandPruner(max_resource=4)
    assert optimise(make(), objective, 120, pruner=pruner, study_name="h").best_value < 0.5


def test_stores_only_a_small_ticket(make):
    study = optimise(make(), branching, 80)
    assert max(len(json.dumps(trial.system_attrs)) for trial in study.trials) < 200
    assert not study._storage.get_study_system_attrs(study._study_id)


def test_a_newer_ticket_is_refused(make):
    study = optuna.create_study(sampler=make())
    attrs = {"pymoo_sns:ticket": {"version": 99}}
    study.add_trial(
        optuna.create_trial(params=BEST, distributions=RANGES, value=0, system_attrs=attrs)
    )
    for _ in range(2):
        with pytest.raises(ValueError, match=r"version 99.*upgrade"):
            study.optimize(bowl, 1)


def test_continues_a_study_of_every_other_sampler(make):
    study = optimise(make(population_size=30), branching, 45)
    for other in SAMPLERS.values():
        study.sampler = other(seed=1)
        study.optimize(branching, 5)
    assert len({str(p) for p in params(study)}) == len(study.trials)


def test_plots_and_dataframe(make):
    study = optimise(make(), branching, 25)
    assert study.trials_dataframe()["params_x"].tolist() == column(study.trials, "x").tolist()
    plots = optuna.visualization
    assert len(plots.plot_optimization_history(study).data[0].y) == 25
    for plot in (plots.plot_slice, plots.plot_parallel_coordinate, plots.plot_param_importances):
        assert plot(study, params=["x", "y"]).data


@pytest.mark.parametrize(
    "options",
    [{"population_size": 1}, {"seed": -1}, {"n_trials": 0}, {"constraints_func": 3}, {"sead": 1}],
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
