import numpy as np

from pymoo_sns.search.adaptive.parts.front.survival import Pool, beats, scouts, survivors, tiers


def pool(F, violations):
    F = np.array(F, dtype=float)
    return Pool(F[:, :0], np.array(violations, dtype=complex), np.arange(len(F)), F)


def test_the_order_is_fronts_then_repeats_then_violation():
    F = np.array([[0, 0], [0, 0], [2, 2], [1, 1], [1, 1], [0, 0]], dtype=float)
    tier = tiers(F, np.array([np.inf, 2, 0, 0, 0, 1]))
    assert survivors(F, tier, 6).tolist() == [3, 2, 4, 5, 1, 0]
    assert survivors(F, tier, 4).tolist() == [3, 2, 4, 5]


def test_the_front_that_does_not_fit_is_thinned():
    F = np.array([[1, 9], [1.1, 8.9], [9, 1], [0, 0]])
    assert sorted(survivors(F, tiers(F, np.zeros(4)), 3)) == [0, 2, 3]


def test_duels_go_by_violation_and_then_by_dominance():
    points = pool([[1, 1], [2, 1], [0, 5], [0, 0], [9, 9]], [0, 0, 0, 2, 1])
    won, lost = beats(points, np.array([0, 1, 3, 4]), np.array([1, 2, 0, 3]))
    assert won.tolist() == [True, False, False, True]
    assert lost.tolist() == [False, False, True, False]


def test_a_scout_buys_better_objectives_with_its_violation():
    points = pool([[5, 5], [6, 6], [4, 4], [1, 1], [2, 2], [0, 0]], [0, 1, 1, 2, 3, np.inf])
    assert sorted(scouts(np.random.default_rng(0), points, 9)) == [2, 3]
