"""Smooth problems under constraints, continuous and mixed, on a small budget and a large one."""

from harness.track import Track, by_name
from problem_sets.constrained import constrained, mixed_constrained
from pymoo.algorithms.soo.nonconvex.sres import SRES
from pymoo.core.mixed import MixedVariableGA

SLOW = ("g12", "hs67", "hs70", "hs105", "hs119")  # a millisecond or more for a lone point


def quick_constrained() -> dict:
    return {name: problem for name, problem in constrained().items() if name not in SLOW}


def relative(optimum: float) -> float:
    return max(abs(optimum), 1.0)


LIBRARIES = ("optiprofiler", "coco-experiment")
SHARED = {"unit": relative, "solved_at": 1e-4, "runs": 3, "libraries": LIBRARIES}

TRACKS = [
    Track(
        name="constrained-500",
        problems=constrained,
        budget=500,
        peers=lambda: by_name("SLSQP", "COBYQA", "differential_evolution"),
        precision=1e-6,
        **SHARED,
    ),
    Track(
        name="constrained-20000",
        problems=quick_constrained,
        budget=20_000,
        peers=lambda: by_name("SLSQP") | {"SRES": SRES()},
        precision=1e-4,
        **SHARED,
    ),
    Track(
        name="mixed-constrained-500",
        problems=mixed_constrained,
        budget=500,
        peers=lambda: by_name("SLSQP", "differential_evolution") | {"GA": MixedVariableGA()},
        precision=1e-4,
        **SHARED,
    ),
    Track(
        name="mixed-constrained-20000",
        problems=mixed_constrained,
        budget=20_000,
        peers=lambda: by_name("SLSQP", "differential_evolution"),
        precision=1e-4,
        **SHARED,
    ),
]
