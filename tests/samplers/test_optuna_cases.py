"""Optuna's own test cases for samplers."""

import pytest
from helpers import SAMPLERS
from optuna.testing import pytest_samplers as cases


class TestSamplers(cases.BasicSamplerTestCase, cases.RelativeSamplerTestCase):
    @pytest.fixture(params=SAMPLERS)
    def sampler(self, request):
        return lambda: SAMPLERS[request.param](seed=0)


class TestPublishedSamplers(cases.SingleOnlySamplerTestCase):
    @pytest.fixture(params=[name for name in SAMPLERS if name != "AdaptiveSNS"])
    def sampler(self, request):
        return lambda: SAMPLERS[request.param](seed=0)


class TestSeveralObjectives(cases.MultiObjectiveSamplerTestCase):
    @pytest.fixture
    def sampler(self):
        return lambda: SAMPLERS["AdaptiveSNS"](seed=0)
