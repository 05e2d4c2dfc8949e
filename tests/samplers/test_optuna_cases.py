"""Optuna's own test cases for samplers."""

import pytest
from helpers import SAMPLERS
from optuna.testing import pytest_samplers as cases


class TestSamplers(
    cases.BasicSamplerTestCase, cases.RelativeSamplerTestCase, cases.SingleOnlySamplerTestCase
):
    @pytest.fixture(params=SAMPLERS)
    def sampler(self, request):
        return lambda: SAMPLERS[request.param](seed=0)
