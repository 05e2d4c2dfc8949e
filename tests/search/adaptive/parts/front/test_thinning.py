import moocore
import numpy as np
import pytest

from pymoo_sns.search.adaptive.parts.front.thinning import covered, nadir, normalised, thinned


def sphere(n, n_objectives, seed=0):
    F = np.abs(np.random.default_rng(seed).standard_normal((n, n_objectives)))
    return F / np.linalg.norm(F, axis=1, keepdims=True)


def test_the_point_that_adds_least_volume_goes():
    F = np.array([[0, 10], [1, 6], [5, 5], [6, 1], [10, 0]], dtype=float)  # 16, 4 and 16 inside
    assert sorted(thinned(F, 4, 1.0)) == [0, 1, 3, 4]


def test_of_two_close_neighbours_one_stays():
    F = np.array([[0, 10], [1, 9], [5, 5], [5.01, 4.99], [10, 0]])
    assert sorted(thinned(F, 3, 1.0)) in ([0, 2, 4], [0, 3, 4])


def test_the_ends_of_two_objectives_stay():
    F = np.array([[0, 1], [1e-6, 0.5], [0.2, 0.2], [0.5, 1e-6], [1, 0]])
    assert {0, 4} < set(thinned(F, 3, 1.0))


def test_with_many_objectives_the_point_with_the_least_lead_goes():
    F = np.vstack([np.eye(4), [0.99, 0.5, 0, 0]])  # it leads the first corner by only 0.01
    assert sorted(thinned(F, 4, 1.0)) == [0, 1, 2, 3]


def test_a_nearly_dominated_point_sets_no_scale():
    F = np.array([[0, 1, 0.5], [1, 0, 0.5], [0.5, 0.5, 0], [-1e-6, 1, 1000]])
    assert nadir(normalised(F))[2] == pytest.approx(0.5 / 1000)


def test_a_point_covers_its_equal_and_what_it_dominates():
    F = np.array([[1, 1], [2, 1], [0, 5]])
    assert covered(F, np.array([[1, 1]])).tolist() == [True, True, False]
    assert not covered(F, F[:0]).any()


@pytest.mark.parametrize("n_objectives", [2, 3, 5])
def test_it_keeps_more_volume_than_any_of_20_random_choices(n_objectives):
    F, rng = sphere(300, n_objectives), np.random.default_rng(1)
    volume = moocore.Hypervolume(ref=np.full(n_objectives, 1.1))
    rows = thinned(F, 40, 0.5)
    assert len(set(rows)) == 40
    assert volume(F[rows]) > max(volume(rng.permutation(F)[:40]) for _ in range(20))


@pytest.mark.parametrize("n_objectives", [2, 3, 8])
def test_units_change_nothing(n_objectives):
    F, units = sphere(200, n_objectives), np.logspace(-90, 90, n_objectives)
    assert set(thinned(F, 30, 0.5)) == set(thinned((F - 3) * units, 30, 0.5))
