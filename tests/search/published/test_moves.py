"""Each equation against values worked out by hand."""

import math

import numpy as np
import pytest
from numpy import array as a

from pymoo_sns.search.diversity import group_diversity
from pymoo_sns.search.published import onedsoa, sns, sos
from pymoo_sns.search.published.brainstorm import asbso, bso, cbso, chaos, mdbso

X_I, X_J, X_K, R = a([1.0, 2.0]), a([3.0, -2.0]), a([10.0, 20.0]), a([0.5, 0.25])


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        (sns.imitation(X_I, X_J, a([-1, 0.5]), R), [2, -2.5]),
        (sns.conversation(X_I, X_J, X_K, -1, R), [9, 21]),
        (sns.disputation(X_I, X_K, 2, R), [5, 6]),
        (sns.innovation(X_I, X_J, a([False, True]), X_K, 0.25), [1, 14.5]),
        (
            sns.group_means(a([[1.0], [2], [6]]), a([2, 0, 1]), a([0, 2, 1]), a([1, 2, 3])),
            [6, 4, 3],
        ),
        (sos.mutualism(X_I, X_J, X_K, 2, R), [4, 7]),
        (sos.commensalism(X_I, X_J, X_K, a([-1, 0.5])), [-6, 13]),
        (sos.parasitism(a([[1, 2, 3]]), a([[7, 8, 9]]), a([[0.5, 0.9, 0.1]]), a([2])), [7, 2, 9]),
        (bso.step_length(0.5, 3000, 20), [0.5]),
        (bso.step_length(1520 / 3000, 3000, 20), [1 / (1 + math.e)]),
        (cbso.chaotic_step(X_I, X_J, 0.8), [0, 4]),
        (asbso.improvement_odds(a([3.0, 1, 0])), [0.76 / 1.03, 0.26 / 1.03, 0.01 / 1.03]),
        (asbso.improvement_odds(a([0.0, 0])), [0.5, 0.5]),
        (asbso.success_odds(a([1, 0]), a([4, 5])), [0.26 / 0.27, 0.01 / 0.27]),
        ([asbso.one_fifth_rule(9, rate) for rate in (0.1, 0.2, 0.3)], [8.1, 9, 10]),
        (mdbso.blx(X_I, X_J, R), [2, -1]),
        (mdbso.gaussian_mutation(X_I, X_K, X_J, R), [4.5, 7.5]),
        (mdbso.deviations(a([1.0, 2, 6])), np.exp([-0.4, -0.2, -0.6])),
        (group_diversity(a([[0.0, 0], [3, 4], [0, 0]]), a([0, 0, 1])), [2.5, 0]),
        (onedsoa.along_axes(a([X_I, X_J]), a([1, 0]), a([0.5, -1])), [1, 2.5, 2, -2]),
        (onedsoa.semi_cross(X_I, X_K, a([True, False])), [10, 2]),
        (onedsoa.recombination(X_I, X_K, 0.5), [5.5, 11]),
    ],
)
def test_move(result, expected):
    assert np.ravel(result) == pytest.approx(expected)


AT_0_8 = {
    "logistic": 0.64,
    "pwlcm": 2 / 3,
    "singer": 1.073 * (6.288 - 14.9184 + 14.72 - 5.4488576),
    "sine": 0.5877853,
    "gaussian": 0.25,
    "tent": 1 / 3,
    "bernoulli": 0.5,
    "chebyshev": 16 * 0.32768 - 20 * 0.512 + 4,
    "circle": 0.3 + 0.3501409 * 0.9510565,
    "cubic": 0.74592,
    "sinusoidal": 1.472 * 0.5877853,
    "icmic": math.sin(87.5),
}


@pytest.mark.parametrize("name", AT_0_8)
def test_chaotic_map(name):
    assert chaos.advance(name, 0.8) == pytest.approx(AT_0_8[name], abs=1e-6)
    values = [chaos.MAPS[name][1]]
    for _ in range(20_000):
        values.append(chaos.advance(name, values[-1]))
    assert len(set(values)) == len(values) and np.abs(values).max() < 1
