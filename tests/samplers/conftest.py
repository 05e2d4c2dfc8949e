import pytest
from helpers import SAMPLERS


@pytest.fixture(params=SAMPLERS, scope="module")
def make(request):
    """Each sampler in turn, seeded unless the test says otherwise."""
    return lambda **options: SAMPLERS[request.param](**{"seed": 1} | options)
