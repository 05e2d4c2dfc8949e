"""The call as a whole: its arguments, workers, and the centre-bias check."""

import itertools

import joblib
import pytest
from comparing import SPHERE, hill, outcomes, quick
from helpers import Logged
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.problems import get_problem

from pymoo_sns import SNS, AdaptiveSNS, centre_bias


def test_workers_and_dask_give_the_same_runs():
    from distributed import Client

    def go(**options):
        problems = [SPHERE, get_problem("g4")]
        tuning = quick(
            ["TPE", "NSGAII", "SNSSampler"], hill, direction="maximize", n_eval=12, **options
        )
        return outcomes(quick([SNS(), DE(), "SLSQP"], problems, **options)) + outcomes(tuning)

    assert go(n_jobs=2) == go()
    cluster = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1"}
    with Client(**cluster, dashboard_address=None), joblib.parallel_config(backend="dask"):
        remote = go(time_limit=100)
    assert remote == go()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ({"algorithms": [SNS]}, "Algorithm objects"),
        ({"algorithms": []}, "empty"),
        ({"problems": get_problem("zdt1")}, "SNS cannot run on 'ZDT1'"),
        ({"problems": "cec1999"}, "suite must be one of"),
        ({"runs": 0}, "runs"),
        ({"algorithms": "SLSQP", "problems": Logged(n_var=900_000)}, "GiB of memory"),
        ({"runs": 10**12}, "too many runs"),
        ({"runs": 10**6, "problems": [SPHERE] * 3}, "too many runs"),
        ({"algorithms": itertools.repeat(SNS())}, "algorithms has more than the limit"),
        ({"problems": itertools.repeat(SPHERE)}, "problems has more than the limit"),
        ({"n_eval": 1e30}, "n_eval"),
        ({"n_eval": float("inf")}, "n_eval"),
        ({"n_jobs": 10**6}, "n_jobs"),
        ({"seed": 2**32 - 1}, "seed"),
        ({"marks": [334]}, "marks"),
        ({"marks": itertools.repeat(1)}, "marks has more than the limit"),
        ({"algorithms": ["SLSPQ"]}, "Did you mean 'SLSQP'"),
        ({"problems": [lambda: 1]}, "takes one argument"),
        ({"direction": "maximize"}, "always minimised"),
        ({"direction": "up"}, "direction must be one of"),
        ({"direction": "minimize", "directions": ["minimize"]}, "not both"),
        ({"n_var": 3}, "n_var"),
    ],
)
def test_bad_calls(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        quick(**{"algorithms": [SNS()]} | call)


def test_centre_bias_tells_sns_from_adaptive_sns():
    # At this size Griewank is nearly always solved and Rastrigin never, so no median is a toss.
    table = centre_bias([SNS(), AdaptiveSNS()], n_var=30, n_eval=9000, runs=3, progress=False)
    ratio = table["ratio"]
    assert ratio["SNS"] > 1e3 and 0.05 < ratio["AdaptiveSNS"] < 20
