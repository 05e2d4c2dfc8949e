import math
import pickle
import sys

import minionpy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pymoo_sns.problems import BBOB, CEC, CLASSIC_NAMES, Classic, cec_minion, suite

E, PI, sin, cos, exp = math.e, math.pi, math.sin, math.cos, math.exp
ROOT5 = math.sqrt(5)
# Each function at (1, -2), unless a point is given, and its minimum in two variables.
BY_HAND = {
    "ackley": (20 - 20 * exp(-0.2 * math.sqrt(2.5)), 0),
    "ackley2": (200 - 200 * exp(-0.02 * ROOT5), 0),
    "alpine": (sin(1) + 0.1 + 2 * sin(2) - 0.2, 0),
    "bartels_conn": (3 + sin(1) - cos(2), 1),
    "brown": (1 + 4**2, 0),
    "cigar": (4_000_001, 0),
    "cosine_mixture": (5.2, 0),
    "dixon_price": (2 * 49, 0),
    "easom": (exp(-(PI**2)), -1, [PI, 0]),
    "ellipse": (40_001, 0),
    "elliptic": (4_000_001, 0),
    "exponential": (-exp(-2.5), -1),
    "goldstein_price": (600, 3, [0, 0]),
    "griewank": (1 + 5 / 4000 - cos(1) * cos(math.sqrt(2)), 0),
    "hyper_ellipsoid": (2, 0),
    "jennrich_sampson": (4 * 385, 124.3621824, [0, 0]),
    "levy": (1 + 0.25 * 2 + 1.5 * 2, 0, [0.5, -0.5]),
    "michalewicz": (-(2**-10) - 1, -1.8013034, [PI / 2, PI / 2]),
    "mishra1": (9, 2, [0, 1]),
    "mishra2": (2.5**1.5, 2, [0, 1]),
    "offset_sphere": (4.5, 0),
    "penalized1": (PI / 2 * (10 + 0.25 + 9) + 100, 0, [1, 11]),
    "penalized2": (0.1 * (1 + 0.25 + 36) + 1600, 0, [0.5, 7]),
    "powell": (21**2 + 5 + 4**4 + 10 * 3**4, 0, [1, 2, 3, 4]),
    "price2": (1 + sin(1) ** 2 + sin(2) ** 2 - 0.1 * exp(-5), 0.9),
    "quartic": (33, 0),
    "rastrigin": (20.25 + 4, 0, [0.5, 2]),
    "rosenbrock": (900, 0),
    "salomon": (0.5, 0, [3, 4]),
    "schaffer": (0.5 + (sin(5) ** 2 - 0.5) / 1.005**2, 0),
    "schwefel": (837.9657745 - sin(1) + 4 * sin(2), 0, [1, -4]),
    "schwefel220": (3, 0),
    "schwefel221": (2, 0),
    "schwefel222": (5, 0),
    "schwefel223": (1025, 0),
    "schwefel236": (-132, -3456, [1, 2]),
    "sinusoidal": (3.5 - 1.25 - 0.5, 0, [60, 120]),
    "sphere": (5, 0),
    "step": (4 + 1, 0, [1.6, -1.4]),
    "styblinski_tang": (-5 - 29, -78.3323314),
    "sum_power": (9, 0),
    "sum_squares": (9, 0),
    "tablet": (10_004, 0),
    "wavy": (1 - (cos(10) * exp(-0.5) + cos(20) * exp(-2)) / 2, 0),
    "weierstrass": (4, 0, [0.5, 0]),
    "xin_she_yang": (5, 0),
    "xin_she_yang2": (3 * exp(-sin(1) - sin(4)), 0),
    "xin_she_yang4": (1 + (sin(1) ** 2 - 1 / E) * exp(-(sin(1) ** 2)), 0, [1, 0]),
    "zakharov": (5 + 1.5**2 + 1.5**4, 0),
}


@pytest.mark.parametrize("name", CLASSIC_NAMES)
def test_classic_by_hand(name):
    value, minimum, x = (*BY_HAND[name], [1, -2])[:3]
    problem = Classic(name, len(x))
    assert problem.evaluate(np.array(x, float))[0] == pytest.approx(value, rel=1e-6)
    assert problem.f_opt == pytest.approx(minimum, rel=1e-7, abs=1e-12)


@given(st.integers(0, 99), st.booleans(), st.booleans())
def test_nothing_lies_below_the_optimum(seed, shifted, rotated):
    rng = np.random.default_rng(seed)
    for name in CLASSIC_NAMES:
        problem = pickle.loads(
            pickle.dumps(Classic(name, shifted=shifted, rotated=rotated, seed=seed))
        )
        assert problem.evaluate(problem.x_opt)[0] == pytest.approx(problem.pareto_front().item())
        far = rng.uniform(problem.xl, problem.xu, (20, problem.n_var))
        near = problem.x_opt + np.geomspace(1e-6, 1, 20)[:, None] * (far - problem.x_opt)
        assert problem.evaluate(np.vstack([near, far])).min() >= problem.f_opt - 1e-10


def test_michalewicz_in_ten_variables():
    assert Classic("michalewicz", 10).f_opt == pytest.approx(-9.66015, abs=1e-5)


def test_shift_and_rotation():
    x = np.arange(5.0)
    moved = Classic("sphere", 5, shifted=True, rotated=True)
    assert np.abs(moved.x_opt).max() > 1 and moved.evaluate(moved.x_opt + x)[0] == pytest.approx(30)
    assert Classic("cigar", 5, rotated=True).evaluate(x) != Classic("cigar", 5).evaluate(x)


SIZES = {"quick": 8, "classic": 43, "fdb": 30, "bbob": 24}
SIZES |= {"cec2011": 22, "cec2014": 30, "cec2017": 29, "cec2022": 12}


@pytest.mark.parametrize("name", SIZES)
def test_suites_pickle_and_evaluate(name):
    problems = suite(name)
    assert len(problems) == SIZES[name]
    for problem in problems.values():
        X = np.random.default_rng(0).uniform(problem.xl, problem.xu, (2, problem.n_var))
        values = problem.evaluate(X)
        assert np.array_equal(pickle.loads(pickle.dumps(problem)).evaluate(X), values)
        assert values.shape == (2, 1) and (problem.f_opt is None or values.min() > problem.f_opt)


def test_external_optima():
    problem = BBOB(7, 5, instance=3)
    assert problem.evaluate(problem.x_opt)[0] == pytest.approx(problem.f_opt)
    assert CEC(2017, 9, 30).pareto_front().item() == 900


@pytest.mark.parametrize("function", [1, 12])
def test_one_year_does_not_leave_its_data_to_another(function):
    problems, alone = [CEC(year, function) for year in (2014, 2017, 2022)], []
    for problem in problems:
        CEC(problem.year, 5).evaluate(np.ones(10))
        alone.append(problem.evaluate(np.ones(10)))
    assert [problem.evaluate(np.ones(10)) for problem in problems] == alone


@pytest.mark.parametrize("function", [1, 11, 21])
def test_other_users_of_minionpy_change_no_value(function):
    problem, x = CEC(2017, function), np.ones(10)
    before = problem.evaluate(x)
    for other in (2, function):
        minionpy.CEC2014Functions(other, 10)([x.tolist()])
    assert problem.evaluate(x) == before


def test_errors(monkeypatch):
    with pytest.raises(ValueError, match="n_var of CEC 2017"):
        CEC(2017, 1, 7)
    with pytest.raises(ValueError, match="n_var of easom"):
        Classic("easom", 3)
    with pytest.raises(ValueError, match="to hold the optimum"):
        Classic("sphere", bounds=(1, 2))
    cec_minion._compiled.cache_clear()
    monkeypatch.setitem(sys.modules, "minionpy", None)
    with pytest.raises(ImportError, match="pip install minionpy"):
        suite("cec2014")
