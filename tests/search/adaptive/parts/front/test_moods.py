import numpy as np
import pytest

from pymoo_sns.search.adaptive.parts.front import moods
from pymoo_sns.search.adaptive.parts.front.settings import FrontSettings

N = 30
LINE = np.column_stack([np.arange(N), -np.arange(N)])


def children(mood, U, owner=None, **changes):
    owner = np.arange(U.shape[1]) if owner is None else owner
    rng, settings, parents = np.random.default_rng(0), FrontSettings(**changes), np.arange(len(U))
    return moods.candidates(rng, U, LINE[parents], parents, np.full(len(U), mood), owner, settings)


def test_partners_are_near_and_a_difference_has_two_members():
    parents = np.full(200, 10)
    leader, a, b = moods.partners(np.random.default_rng(0), LINE, parents, parents > 0, 4)
    assert set(leader) == set(a) == set(b) == {8, 9, 11, 12}
    assert (a != b).all()


def test_imitation_stays_on_a_slanted_line_of_members():
    U = np.linspace([0.45, 0.4], [0.55, 0.6], N)
    new = children(moods.IMITATION, U)
    assert new[:, 1] - 0.5 == pytest.approx(2 * (new[:, 0] - 0.5))
    assert (new != U).all()


def test_conversation_takes_whole_variables_from_a_member():
    U = np.random.default_rng(1).random((N, 1)).repeat(40, axis=1)
    new = children(moods.CONVERSATION, U, np.arange(20).repeat(2), afterthought=0)
    assert np.isin(new, U).all()
    assert (new[:, ::2] == new[:, 1::2]).all()
    assert 0.2 < (new != U).mean() < 0.4


@pytest.mark.parametrize("n", [1, 2, N])
def test_innovation_changes_one_variable_even_in_a_corner(n):
    U = np.tile([0.0, 1.0, 0.0], (n, 1))
    new = children(moods.INNOVATION, U)
    assert ((new != U).sum(axis=1) == 1).all()
    assert ((new >= 0) & (new <= 1)).all()
