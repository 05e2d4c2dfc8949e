"""The recipes of docs/recipes.md give the right answers."""

import itertools
import re
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import ROOT
from pymoo.optimize import minimize

from pymoo_sns import BSO, AdaptiveSNS

# Three independent assets, in inverse proportion to their variances. The fourth only adds risk.
BEST_WEIGHTS = [0.25, 0.25, 0.5, 0]
pytestmark = pytest.mark.xdist_group("recipes")  # so that the page runs once


@pytest.fixture(scope="module")
def page():
    """The names that the page's snippets leave behind."""
    text, names = (ROOT / "docs" / "recipes.md").read_text("utf-8"), {}
    exec("\n".join(re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE)), names)
    return SimpleNamespace(**names)


def test_weights_under_an_equality(page):
    assert page.weights == pytest.approx(BEST_WEIGHTS, abs=1e-3)
    assert abs(page.weights.sum() - 1) <= 1e-4


def test_weights_divided_by_their_sum(page):
    assert page.exact_weights == pytest.approx(BEST_WEIGHTS, abs=1e-4)
    assert page.exact_weights.sum() == pytest.approx(1, abs=1e-15)
    assert page.shares(np.zeros(4)).sum() == 1


def test_a_start_point_with_no_bounds(page):
    assert page.fitted == pytest.approx([3200, 150], rel=1e-5)


def test_noise(page):
    excess = np.sum((page.estimate.X - [1, -2, 3]) ** 2)
    assert excess < 0.15
    assert page.estimate.F[0] == pytest.approx(5 + excess, abs=1)  # the luckiest sample is near 2


def test_the_simulator_is_optimised(page):
    assert page.settings == pytest.approx([0.6, 0.3], abs=0.02)


@pytest.mark.parametrize("x", [[0.9, 0.5], [0.5, 0.95]], ids=["fails", "hangs"])
def test_a_simulation_with_no_answer_gives_nan(page, x):
    assert np.isnan(page.simulate(np.array(x)))


def test_a_missing_simulator_stops_the_run(page, monkeypatch, tmp_path):
    monkeypatch.setitem(page.simulate.__globals__, "COMMAND", [str(tmp_path / "missing")])
    with pytest.raises(FileNotFoundError):
        minimize(page.machining, AdaptiveSNS(), ("n_eval", 10), seed=1)


def test_most_runs_find_the_shortest_tour(page):
    def lengths(orders):
        stops = page.cities[np.array(orders)]
        return np.linalg.norm(stops - np.roll(stops, 1, axis=1), axis=2).sum(axis=1)

    shortest = lengths([(0, *rest) for rest in itertools.permutations(range(1, 8))]).min()
    runs = (minimize(page.tours, AdaptiveSNS(), ("n_eval", 2000), seed=s) for s in range(2, 10))
    orders = [page.order, *(np.argsort(res.X) for res in runs)]
    assert sorted(page.order) == list(range(8))
    assert np.median(lengths(orders)) == pytest.approx(shortest)


def test_tuned_options_beat_the_defaults_on_other_seeds(page):
    def median(algorithm):
        runs = (minimize(page.task, algorithm, ("n_eval", 500), seed=s) for s in range(11, 18))
        return np.median([res.F[0] for res in runs])

    assert median(BSO(**page.options)) < median(BSO()) / 2
