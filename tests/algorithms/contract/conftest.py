"""The ten promises of docs/pymoo.md, a file for each. Every algorithm goes through all of them."""

import warnings
from functools import partial

import pytest
from helpers import ALGORITHMS, Logged

from pymoo_sns import AdaptiveSNS

NOISY, FRONT = "AdaptiveSNS-noisy", "AdaptiveSNS-front"
ENTRANTS = ALGORITHMS | {NOISY: partial(AdaptiveSNS, noisy=True), FRONT: AdaptiveSNS}


def entrant_of(item):
    return item.callspec.params.get("make") if hasattr(item, "callspec") else None


def pytest_collection_modifyitems(items):
    """Leave out what the guide does not promise of a front, or under noise."""
    exempt = {FRONT: "one_objective", NOISY: "best_ever"}

    def applies(item):
        entrant = entrant_of(item)
        return entrant not in exempt or not item.get_closest_marker(exempt[entrant])

    items[:] = filter(applies, items)


@pytest.fixture(params=ENTRANTS, scope="module")
def make(request):
    return lambda **options: ENTRANTS[request.param](**{"pop_size": 12} | options)


@pytest.fixture(autouse=True)
def objectives(request, monkeypatch):
    """For the front's turn, `Logged` and `Mixed` have two objectives."""
    monkeypatch.setattr(Logged, "objectives", 2 if entrant_of(request.node) == FRONT else 1)


@pytest.fixture(autouse=True)
def no_numerical_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        yield
