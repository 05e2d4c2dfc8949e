"""Curve fits. An error is the excess of the sum of squares, as a share of the least."""

from harness.track import Track, by_name, per_variable
from peers.cma_es import Pycma
from peers.minion import minions
from problem_sets.fits import fits


def peers() -> dict:
    return by_name("SLSQP", "Nelder-Mead") | {"pycma": Pycma()} | minions("ARRDE")


TRACKS = [
    Track(
        name=f"fits-{n_eval}",
        problems=fits,
        budget=per_variable(n_eval),
        peers=peers,
        fewer_runs={"SLSQP": 3, "Nelder-Mead": 3} if n_eval > 100 else {},
        unit=abs,
        precision=1e-4,
        solved_at=1e-4,
        libraries=("cma", "minionpy"),
    )
    for n_eval in (100, 2000)
]
