"""Runs with several objectives."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up import of_records, record

from pymoo_sns import Comparison
from pymoo_sns.comparison.analysis.fronts import Scale, hypervolume, igd_plus, shared_scale


def simplex(n_objectives, n=12, seed=0):
    return np.random.default_rng(seed).dirichlet(np.ones(n_objectives), n)


def runs_with_fronts(directions, problem="p"):
    """A's fronts are a little better than B's, and each seed is worse than the last."""
    records = []
    for name, offset in (("B", 0.1), ("A", 0.0)):
        for seed in range(5):
            front = simplex(len(directions)) + offset + seed / 100
            fields = {"front": front.tolist(), "directions": directions}
            records.append(record(name, seed, problem, **fields))
    return records


def test_scores_by_hand():
    scale = Scale(np.array([0.0, 10.0]), np.array([4.0, 30.0]))
    front = np.array([[1, 20], [2, 15], [5, 10]])
    assert hypervolume(front, scale) == pytest.approx((3 * 10 + 2 * 5) / 80)
    assert igd_plus(front[:1], np.array([[0, 30], [4, 10]]), scale) == pytest.approx(0.75 / 2)
    assert hypervolume(front[2:], scale) == hypervolume(front[:0], scale) == 0


def test_the_estimate_for_many_objectives_is_near_and_repeats():
    scale, point = Scale(np.zeros(8), np.ones(8)), np.full((1, 8), 0.1)
    assert hypervolume(point, scale) == hypervolume(point, scale) == pytest.approx(0.9**8, rel=0.01)


def test_the_scale_spans_the_best_points_or_the_known_front():
    fronts = [np.array([[0.0, 2], [1, 0]]), np.array([[0.5, 1], [90, 90]])]
    assert np.allclose(shared_scale(fronts), [[0, 0], [1.1, 2.2]])
    assert np.allclose(shared_scale(fronts, np.array([[-1, 3], [1, -1]])), [[-1, -1], [1.2, 3.4]])


@given(st.integers(0, 99), st.integers(1, 4), st.sampled_from([1e-9, 3.0, 1e12]))
def test_units_do_not_matter_and_half_the_runs_have_a_hypervolume(seed, n_points, unit):
    fronts = [simplex(3, n_points, seed + run) + run**2 for run in range(5)]
    volumes = [hypervolume(front, shared_scale(fronts)) for front in fronts]
    scaled = [(front + 7) * [1, unit, 1] for front in fronts]
    assert [hypervolume(front, shared_scale(scaled)) for front in scaled] == pytest.approx(volumes)
    assert np.count_nonzero(volumes) >= 3 and max(volumes) <= 1


def test_runs_share_one_reference_and_keep_the_users_signs():
    result = of_records(runs_with_fronts(["minimize", "maximize"]), {"p": np.eye(2)})
    assert result.verdict.startswith(
        "A has the best median on p by hypervolume. A is significantly"
    )
    assert np.allclose(result.reference_points[["ideal", "reference"]], [[0, 1.1], [0, -1.1]])
    assert np.allclose(result.runs["front"][5], simplex(2) * [1, -1])
    summary = result.summary.loc["p"]
    assert summary["best"]["A"] == hypervolume(simplex(2), Scale(np.zeros(2), np.full(2, 1.1)))
    assert summary["igd_plus"]["A"] < summary["igd_plus"]["B"]
    with pytest.raises(ValueError, match="no curves; see plot_fronts"):
        result.plot_convergence()


def test_the_order_of_runs_with_no_hypervolume():
    two = {"directions": ["minimize"] * 2}
    records = [record("near", seed, front=[[0.5, 0.5]], **two) for seed in range(3)] + [
        record("far", 1, front=[[5, 5]], **two),
        record("farther", 1, front=[[6, 6]], **two),
        record("infeasible", 1, front=[], violation=1.0, **two),
        record("more so", 1, front=[], violation=2.0, **two),
        record("infinite", 1, front=[["inf", 0]], **two),
    ]
    result = of_records(records[::-1], {"p": np.eye(2)})
    assert result.ranks["mean_rank"].to_dict() == {
        name: rank for rank, name in enumerate([run["algorithm"] for run in records[2:]], start=1)
    }
    assert "1 run of far did not reach the reference point" in " ".join(result.notes)


def test_a_problem_on_which_nothing_is_feasible():
    fields = {"directions": ["minimize"] * 2, "front": [], "violation": 1.0}
    page = of_records([record(name, 1, **fields) for name in "AB"]).to_html()
    assert "No run on p ended with a feasible" in page


def test_report_and_export_of_any_number_of_objectives(tmp_path):
    records = [record(name, 1, "one", value=1, checkpoints=[10], curve=[1]) for name in "AB"]
    for n in (2, 3, 5):
        records += runs_with_fronts(["maximize"] + ["minimize"] * (n - 1), f"{n} objectives")
    result = of_records(records)
    two, three, five = result.plot_fronts().axes
    median = (simplex(2) + 0.02) * [-1, 1]
    assert np.allclose(two.lines[-1].get_xydata(), median[median[:, 0].argsort()])
    assert three.name == "3d" and len(five.collections[0].get_segments()) == 12
    assert [axes.get_title() for axes in result.plot_convergence().axes] == ["one"]
    assert "Median fronts" in result.to_html()
    result.export(tmp_path)
    assert Comparison.from_csv(tmp_path / "runs.csv").ranks.equals(result.ranks)
    points = pd.read_csv(tmp_path / "fronts.csv")
    own = points.query("algorithm == 'A' and problem == '2 objectives' and seed == 2")
    assert len(points) == 360 and np.allclose(own[["f1", "f2"]], median)
