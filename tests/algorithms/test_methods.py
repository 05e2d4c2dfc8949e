"""What sets each published method apart."""

import numpy as np
import pytest
from helpers import ALGORITHMS, NAMES, Logged
from pymoo.optimize import minimize

from pymoo_sns import (
    ASBSO,
    BSO,
    CBSO,
    FDBSOS,
    MDBSO,
    SNS,
    SOS,
    FDBSelection,
    OneDSOA,
    TargetTermination,
    compare,
)
from pymoo_sns.problems import Classic


def points(algorithm, n_eval=1500):
    def rugged(X):
        return ((X - 1) ** 2 - 4 * np.cos(5 * (X - 1))).sum(axis=1)

    return minimize(Logged(rugged, n_var=4), algorithm, ("n_eval", n_eval), seed=3).problem.points


@pytest.mark.parametrize(
    ("function", "n_var", "reach", "published"),
    [
        ("ackley", 30, 35, 8554),
        ("alpine", 30, 10, 8068),
        ("sum_squares", 30, 10, 4895),
        ("ackley2", 2, 35, 4209),
    ],
)
def test_sns_needs_the_papers_number_of_evaluations(function, n_var, reach, published):
    problem = Classic(function, n_var, bounds=(-reach, reach))
    options = {"n_eval": 20_000, "runs": 6, "target": 1e-12, "stop_at_target": True}
    summary = compare([SNS(updating="immediate")], problem, progress=False, **options).summary
    assert summary["success_rate"].item() == 1
    assert summary["n_eval_to_target"].item() == pytest.approx(published, rel=0.1)


def test_immediate_sos_gives_the_papers_figure_on_the_sphere():
    problem = Classic("sphere", 30, bounds=(-100, 100))
    value = minimize(problem, SOS(updating="immediate"), ("n_eval", 30_000), seed=1).F[0]
    assert np.log10(value) == pytest.approx(np.log10(1.17e-37), abs=1.5)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("box", [(0, 0.001), (-100, 100), (1e6, 2e6)])
def test_defaults_work_on_any_box(name, box):
    problem = Logged(n_var=10, xl=box[0], xu=box[1])
    res = minimize(problem, ALGORITHMS[name](), ("n_eval", 20_000), seed=1)
    assert res.F[0] < 1e-3 * problem.evaluate(problem.batches[0]).min()


@pytest.mark.parametrize("name", NAMES)
def test_no_arguments_and_no_termination(name):
    res = minimize(Logged(n_var=2), ALGORITHMS[name](), seed=1)
    assert res.F[0] < 1e-6 and res.algorithm.evaluator.n_eval <= 20_000


def test_the_default_termination_stops_on_convergence_but_not_on_a_plateau():
    assert minimize(Logged(), SNS(), seed=1).algorithm.evaluator.n_eval < 30_000
    flat = Logged(lambda X: np.zeros(len(X)))
    assert minimize(flat, SOS(), seed=1).algorithm.evaluator.n_eval == 30_000


@pytest.mark.parametrize("algorithm", [BSO(), ASBSO()])
def test_bso_converges_with_no_budget(algorithm):
    assert minimize(Logged(), algorithm, TargetTermination(1e-6), seed=1).F[0] <= 1e-6


@pytest.mark.parametrize(
    ("variant", "parent"),
    [
        (CBSO(stall=10**6), BSO()),
        (ASBSO(k_values=[30]), BSO(k=30)),
        (FDBSOS(mutualism="random"), SOS()),
        (FDBSOS(mutualism="random", updating="immediate"), SOS(updating="immediate")),
        (FDBSOS(variant=2, commensalism="sum", parasitism="product"), FDBSOS(variant=5)),
    ],
)
def test_a_variant_reduces_to_its_parent(variant, parent):
    assert np.array_equal(points(variant), points(parent))


OPTIONS = [
    (SNS, {"updating": "immediate", "mood_odds": (1, 1, 0, 1), "selection": FDBSelection()}),
    (SOS, {"updating": "immediate", "pop_size": 11}),
    (FDBSOS, {"variant": 2, "mutualism": "best", "commensalism": "sum", "parasitism": "product"}),
    (lambda **o: FDBSOS(variant=2, **o), {"weight": (0.1, 0.3), "metric": "manhattan"}),
    (lambda **o: FDBSOS(metric="minkowski", **o), {"p": 9}),
    (BSO, {"n_clusters": 3, "p_replace": 1, "p_one": 0.2, "p_one_center": 1, "p_two_center": 0}),
    (BSO, {"k": 50, "step_size": 0.01}),
    (lambda **o: CBSO(**{"stall": 1} | o), {"stall": 50, "maps": ["tent"]}),
    (ASBSO, {"k_values": (5, 90), "adaptation": "success", "memory": 1}),
    (ASBSO, {"adaptation": "one_fifth"}),
    (MDBSO, {"n_clusters": 3, "mu": 0, "grouping": "fitness"}),
    (OneDSOA, {"wide": 0.9, "local": 0.01, "units": "raw", "p_wide": 0.9, "p_cross": 1}),
    (OneDSOA, {"probe_steps": 2, "tolerance": 9, "patience": 4, "max_moves": 3}),
    (OneDSOA, {"recombination": "away"}),
]
EACH_OPTION = [(make, name, value) for make, o in OPTIONS for name, value in o.items()]


@pytest.mark.parametrize(("make", "name", "value"), EACH_OPTION)
def test_each_option_changes_the_run(make, name, value):
    assert not np.array_equal(points(make(**{name: value})), points(make()))


@pytest.mark.parametrize(("make", "name", "value"), EACH_OPTION)
@pytest.mark.parametrize("bad", ["nonsense", float("nan"), [-1]])
def test_each_option_is_checked(make, name, value, bad):
    with pytest.raises((ValueError, TypeError), match=name):
        make(**{name: bad})


def test_the_six_variants_differ():
    assert len({points(FDBSOS(variant=v), 400).tobytes() for v in range(1, 7)}) == 6


def test_batches():
    def sizes(algorithm):
        problem = minimize(Logged(n_var=10), algorithm, ("n_gen", 2), seed=1).problem
        return [len(batch) for batch in problem.batches[1:]]

    assert sizes(SNS()) == [50]
    assert sizes(SNS(updating="immediate")) == [1] * 50
    assert sizes(SOS()) == [100, 50, 50]
    assert sizes(SOS(updating="immediate")) == [2, 1, 1] * 50
    line_searches = sizes(OneDSOA())
    assert line_searches[0] == 10 * 2 * 10  # members, axes, probes on each
    assert min(line_searches) >= 10
