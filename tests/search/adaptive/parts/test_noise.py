"""Averaging under noise, and the repeats that choose and measure an answer."""

import numpy as np
import pytest
from numpy import array as a
from parts import drive, unit_space

from pymoo_sns.search.adaptive.parts.noise.averaging import (
    Averaging,
    AveragingSettings,
    noise_share,
)
from pymoo_sns.search.adaptive.parts.noise.pooling import pooled
from pymoo_sns.search.adaptive.parts.noise.repeats import Repeats
from pymoo_sns.search.adaptive.shared.gaussian import Spread
from pymoo_sns.search.adaptive.shared.part import Evaluated
from pymoo_sns.search.outcomes import Outcomes
from pymoo_sns.search.ranking import rank_keys

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def repeats_of(place, *values):
    n, F = len(values), a(values, dtype=float)
    outcomes = Outcomes(F[:, None], F[:, None] - 3, np.empty((n, 0)))
    return Evaluated(np.full((n, 1), place), rank_keys(F), np.arange(n), outcomes)


def test_means_are_pooled_without_the_failures():
    estimate = pooled(pooled(None, repeats_of(0.5, np.nan, 1, 2)), repeats_of(0.5, 9))
    assert (estimate.repeats, estimate.key()) == (3, pytest.approx(1 + 4j))
    assert pooled(None, repeats_of(0.5, np.nan)) is None
    assert pooled(None, repeats_of(0.5, 0.1, 0.1, 0.1)).means.F.item() == 0.1


def test_the_share_of_the_noise_by_hand():
    assert noise_share(rank_keys(a([2.0, 7, 5, 2])), 1) == 0
    assert noise_share(rank_keys(a([1.0, 7, 5, 2])), 1) == pytest.approx(1 / 2.5)


def test_the_better_rival_wins_and_is_measured_afresh():
    rng = np.random.default_rng(0)
    part = Repeats(a([[0.9], [0.1]]), 4)
    run = drive(part, unit_space(1), lambda U: U[:, 0] + rng.normal(0, 0.5, len(U)), most=400)
    assert part.estimate.point == [0.1] and part.estimate.repeats == 220
    assert part.estimate.means.F.item() == pytest.approx(run.keys[180:].imag.mean())


@pytest.mark.parametrize("seed", range(3))
def test_the_centre_ends_far_below_the_noise(seed):
    rng, space = np.random.default_rng(seed), unit_space(3)

    def bowl(U):
        return 100 * ((U - 0.7) ** 2).sum(axis=1)

    spread = Spread(0.2, np.eye(3))
    part = Averaging(space, np.full(3, 0.4), spread, (16, 60), AveragingSettings())
    drive(part, space, lambda U: bowl(U) + rng.normal(size=len(U)), most=5000, seed=seed)
    assert bowl(part.estimate.point[None]) < 0.1 and part.noise > 0.3
