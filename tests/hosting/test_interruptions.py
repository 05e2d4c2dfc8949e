"""Ctrl-C, and limits on time."""

import pickle
import signal
import time

import numpy as np
import pytest
from helpers import ALGORITHMS, Logged
from pymoo.core.repair import NoRepair
from pymoo.optimize import minimize
from pymoo.termination import get_termination
from pymoo.termination.collection import TerminationCollection

from pymoo_sns import SNS, AdaptiveSNS, StagnationTermination
from pymoo_sns.hosting.results import Results
from pymoo_sns.search.adaptive.parts.model.model import Model
from pymoo_sns.search.base import Search


@pytest.fixture
def press():
    """A real Ctrl-C, with Python's own handler whatever started the tests."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@pytest.fixture
def clock(monkeypatch):
    """A clock that moves only when a test adds to it."""
    now = np.array(1e9)
    monkeypatch.setattr(time, "time", lambda: float(now))
    return now


def ready(algorithm, problem=None):
    return algorithm.setup(problem or Logged(), termination=("n_eval", 240), seed=1)


@pytest.mark.parametrize("name", ALGORITHMS)
@pytest.mark.parametrize("repair", [None, NoRepair()])
@pytest.mark.parametrize(("kind", "step"), [(Search, "propose"), (Results, "add")])
def test_ctrl_c_during_the_bookkeeping_loses_nothing(name, repair, kind, step, press, monkeypatch):
    unbroken, algorithm = (ready(ALGORITHMS[name](pop_size=12, repair=repair)) for _ in range(2))
    unbroken.run()
    original, calls = getattr(kind, step), []

    def pressed_the_third_time(*args):
        calls.append(None)
        if len(calls) == 3:
            press()
        return original(*args)

    monkeypatch.setattr(kind, step, pressed_the_third_time)
    with pytest.raises(KeyboardInterrupt):
        algorithm.run()
    assert len(calls) == 3 and algorithm.evaluator.n_eval == len(algorithm.problem.points)
    assert algorithm.result().F[0] == Logged().evaluate(algorithm.problem.points).min()
    resumed = pickle.loads(pickle.dumps(algorithm)).run()
    assert np.array_equal(resumed.problem.points, unbroken.problem.points)


def test_ctrl_c_stops_an_objective_at_once_and_a_callback_at_the_second_press(press):
    reached = []

    def stubborn(_):
        for count in range(3):
            reached.append(count)
            press()

    with pytest.raises(KeyboardInterrupt):
        ready(SNS(), Logged(stubborn)).run()
    with pytest.raises(KeyboardInterrupt):
        ready(SNS(callback=stubborn)).run()
    assert reached == [0, 0, 1]


def test_a_handler_of_the_program_is_left_alone(press):
    seen = []
    signal.signal(signal.SIGINT, lambda *_: seen.append(True))
    ready(SNS(pop_size=60, callback=lambda _: press())).run()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    assert len(seen) == 4


def taking(clock, seconds):
    """A problem whose nth batch takes `seconds(n)` for each point."""

    def f(X):
        clock[...] += len(X) * seconds(len(problem.batches))
        return ((X - problem.optimum) ** 2).sum(axis=1)

    problem = Logged(f, n_var=4)
    return problem


def test_time_on_disk_does_not_count(clock):
    limits = get_termination("time", 100), StagnationTermination(seconds=60)
    algorithm = SNS().setup(Logged(xl=1, xu=1), termination=TerminationCollection(*limits))
    algorithm.next()
    clock += 30
    checkpoint = pickle.dumps(algorithm)
    clock += 86_400
    resumed = pickle.loads(checkpoint)
    resumed.next()
    assert [limit.perc for limit in resumed.termination.terminations] == pytest.approx([0.3, 0.5])


def parts_used(problem, seconds, **options):
    """The result, and the kind of part in charge at the end of each generation."""
    used = []
    algorithm = AdaptiveSNS(callback=lambda a: used.append(type(a._search._part())), **options)
    return minimize(problem, algorithm, ("time", seconds), seed=1), used


def test_a_time_limit_on_a_dear_objective_brings_in_the_model(clock):
    guided, used = parts_used(taking(clock, lambda _: 60), 12_000)
    assert Model in used and guided.F[0] < 1e-10
    assert 200 <= guided.algorithm.evaluator.n_eval < 200 + len(guided.pop)
    assert Model not in parts_used(taking(clock, lambda _: 60), 12_000, surrogate=False)[1]
    for member in guided.pop:
        assert member.f == ((member.X - guided.problem.optimum) ** 2).sum()


def test_a_slow_start_does_not_keep_the_model(clock):
    res, used = parts_used(taking(clock, lambda n: 1 if n == 1 else 0.01), 60)
    assert used.count(Model) < len(used) / 5 and used[-1] is not Model and res.F[0] < 1e-10
