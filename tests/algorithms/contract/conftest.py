"""The ten promises of docs/pymoo.md, a file for each. Every algorithm goes through all of them."""

import warnings

import pytest
from helpers import ALGORITHMS


@pytest.fixture(params=ALGORITHMS, scope="module")
def make(request):
    return lambda **options: ALGORITHMS[request.param](**{"pop_size": 12} | options)


@pytest.fixture(autouse=True)
def no_numerical_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        yield
