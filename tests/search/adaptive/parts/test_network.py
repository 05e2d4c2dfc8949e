"""The network and its moods."""

import numpy as np
import pytest
from numpy import array as a

from pymoo_sns.search.adaptive.parts.network.moods import (
    DISPUTATION,
    IMITATION,
    Moods,
    MoodSettings,
)
from pymoo_sns.search.ranking import rank_keys


def test_the_network_learns_from_what_gained():
    net = Moods(np.eye(4), rank_keys(np.arange(4.0)), MoodSettings())
    tickets = a([[0, IMITATION, 0.5], [1, IMITATION, 1.0], [2, DISPUTATION, 1]])
    net.learn(tickets, a([True, True, False]), a([0.5, 0.25, 0]))
    assert net.success == pytest.approx(2 / 3)
    assert net.credit == pytest.approx([0.1 + 0.2 * 0.275, 0.08, 0.1])
    assert net.crossover[:, -1] == pytest.approx([(0.8 + 0.375 / 0.5) / 2, 0.8, 0.1])
