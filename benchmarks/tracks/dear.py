"""BBOB on the budgets of a slow simulation."""

from functools import partial

from harness.track import Track, by_name, per_variable
from peers.cma_es import LqCma
from problem_sets.rugged import bbob

TRACKS = [
    Track(
        name=f"dear-{n_eval}",
        problems=partial(bbob, n_var),
        budget=per_variable(n_eval),
        peers=lambda: by_name("COBYQA", "SLSQP") | {"lq-CMA-ES": LqCma()},
        runs=3,
        fewer_runs={"COBYQA": 2} if n_eval > 20 else {},
        libraries=("ioh", "cma"),
    )
    for n_eval, n_var in ((20, 10), (150, 5))
]
