import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pymoo_sns.search.adaptive.shared.modelling.process import GaussianProcess, Kernel, fitted


def kernel(dim, noise=1e-8, trend=0.0):
    return Kernel(np.full(dim, 0.7), np.zeros(dim, dtype=bool), noise, trend)


def wavy(seed, noise=1e-8, trend=0.0):
    points = np.random.default_rng(seed).uniform(-1, 1, (15, 3))
    targets = np.column_stack([np.sin(3 * points).sum(axis=1), points[:, 0] * points[:, 1]])
    return GaussianProcess(kernel(3, noise, trend), points, targets)


def test_the_kernel_by_hand():
    mixed = Kernel(np.array([5.0, 1.25]), np.array([False, True]), noise=0.1, trend=2.0)
    # The distance is hypot(3 / 5, 1 / 1.25) = 1, whichever the other category is.
    matern = (1 + 5**0.5 + 5 / 3) * np.exp(-(5**0.5))
    covariances = mixed.between(np.array([[1.0, 0.1]]), np.array([[4, 0.3], [4, 0.9], [1, 0.1]]))
    apart, same = 1 + matern + 2 * (1 + 4 / 25) ** 2, 2 + 2 * (1 + 1 / 25) ** 2
    assert_allclose(covariances, [[apart, apart, same]])
    assert mixed.variances(np.array([[1.0, 0.1]])) == pytest.approx([same])


def test_it_is_sure_of_known_points_and_unsure_far_away():
    model = wavy(0)
    means, deviations = model.predict(model.points)
    assert_allclose(means, model.targets, atol=1e-5)
    assert deviations.max() < 1e-3
    assert (model.predict(np.full((1, 3), 9.0))[1] > model.scale).all()


def test_left_out_and_smoothed_values_equal_the_long_way_round():
    model = wavy(1, noise=0.05, trend=1.0)
    assert_allclose(model.smoothed(), model.predict(model.points)[0])
    K = model.kernel.between(model.points, model.points)
    weights = np.linalg.solve(K[1:, 1:] + 0.05 * np.eye(14), model.targets[1:] - model.level)
    assert_allclose(model.left_out()[0], model.level + K[0, 1:] @ weights)


@settings(max_examples=10)
@given(st.integers(0, 999))
def test_the_expansion_matches_finite_differences(seed):
    model, point, steps = wavy(seed, 1e-3, 2.0), np.array([0.1, -0.2, 0.3]), 1e-5 * np.eye(3)
    means, gradients, hessians = model.expansion(point)
    assert_allclose(means, model.predict(point[None])[0][0], atol=1e-9)
    rises = model.predict(point + steps)[0] - model.predict(point - steps)[0]
    assert_allclose(gradients, rises.T / 2e-5, atol=1e-5)
    bends = [model.expansion(point + step)[1] - model.expansion(point - step)[1] for step in steps]
    assert_allclose(hessians, np.stack(bends, axis=1) / 2e-5, atol=1e-4)


def test_a_point_under_way_leaves_the_mean_and_takes_the_doubt():
    model, pending = wavy(2).only([0]), np.array([[1.5, 1.5, 1.5]])
    (mean, doubt), (later, left) = model.predict(pending), model.believing(pending).predict(pending)
    assert later == pytest.approx(mean, abs=1e-5) and left < 1e-3 * doubt
    assert model.believing(pending, floor=7.0).predict(pending)[0].item() == pytest.approx(7)


def test_repeated_points_with_no_noise_are_survived():
    model = GaussianProcess(kernel(1, 0.0, 1e5), np.ones((30, 1)), np.full((30, 1), 2.0))
    assert model.predict(np.ones((1, 1)))[0].item() == pytest.approx(2)


def test_fitting_finds_the_variable_that_matters_and_the_noise_in_any_units():
    rng, usual = np.random.default_rng(0), kernel(3, noise=0.003)
    points = rng.random((50, 3))
    clean = np.sin(8 * points[:, [1]])
    found = fitted(usual, points, clean, 0.65, 2.0)
    assert 4 * found.lengths[1] < found.lengths[[0, 2]].min()
    noisy = fitted(usual, points, clean + 0.4 * rng.standard_normal((50, 1)), 0.65, 2.0)
    assert noisy.noise > 30 * found.noise
    assert_allclose(fitted(usual, points, 1e9 * clean + 5, 0.65, 2.0).lengths, found.lengths, 1e-4)
    assert fitted(usual, points, np.full((50, 1), 0.1), 0.65, 2.0) is usual
