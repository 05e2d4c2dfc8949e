import itertools
import pickle

import moocore
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pymoo_sns.search.adaptive.parts.front.record import Record, merged
from pymoo_sns.search.adaptive.parts.front.settings import FrontSettings
from pymoo_sns.search.adaptive.parts.front.thinning import covered
from pymoo_sns.search.adaptive.shared.part import Evaluated
from pymoo_sns.search.outcomes import Outcomes

CRAMPED = FrontSettings(backlog=3, shadows=4)


def results(F, first_id=0, violations=0.0):
    F = np.array(F, dtype=float)
    none, keys = F[:, :0], np.zeros(len(F), dtype=complex) + violations
    return Evaluated(none, keys, first_id + np.arange(len(F)), Outcomes(F, none, none))


def test_a_dropped_point_still_keeps_out_what_it_dominates():
    record = Record(3, FrontSettings(backlog=0))
    record.add(results([[0, 10], [2, 2], [8, 1.5], [10, 0]]))
    assert record.front().tolist() == [0, 1, 3]
    record.add(
        results([[0, 1.9], [8.1, 1.6]], first_id=4)
    )  # room, and only the dropped one objects
    assert record.front().tolist() == [4, 3]


def test_a_point_that_beats_a_member_passes_an_overstated_shadow():
    record = Record(3, FrontSettings(backlog=0))
    record.add(results([[0, 10], [5, 5], [10, 0]]))
    record.shadows = np.array([[4.0, 4.0]])  # as if (4, 6) and (6, 4) had merged
    record.add(results([[4.5, 5], [4.2, 7]], first_id=3))
    assert record.front().tolist() == [0, 3, 2]


def test_only_feasible_points_count():
    record = Record(5, FrontSettings())
    record.add(results([[0, 0], [np.nan, 0]], violations=np.array([1e-9, np.inf])))
    assert not len(record.front())
    record.add(results([[3, 1], [1, 3], [1, 3], [-np.inf, 9]], first_id=2))
    assert record.front().tolist() in ([5, 3, 2], [5, 4, 2])


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(0, 1000), st.integers(2, 8), st.integers(1, 12), st.sampled_from([3, 20, 1e6]))
def test_no_point_ever_seen_dominates_the_front(seed, n_objectives, size, levels):
    rng = np.random.default_rng(seed)
    F = rng.dirichlet(np.ones(n_objectives), 150) + 0.1 * rng.random((150, 1))
    F = np.round(F * levels) * 10.0 ** rng.integers(-50, 50, n_objectives)
    violations = rng.random(150) < 0.2
    violations[0] = False
    record, cuts = Record(size, CRAMPED), np.unique([0, *rng.integers(1, 150, 25), 150])
    for start, stop in itertools.pairwise(cuts):
        record.add(results(F[start:stop], start, violations[start:stop]))
        front, seen = record.front(), np.flatnonzero(~violations[:stop])
        undominated = seen[moocore.is_nondominated(F[seen], keep_weakly=True)]
        assert 1 <= len(np.unique(F[front], axis=0)) == len(front) <= size
        assert set(front) <= set(undominated) & set(record.ids)


@pytest.mark.parametrize("n_objectives", [2, 6])
def test_merged_shadows_are_fewer_and_dominate_no_less(n_objectives):
    shadows = np.random.default_rng(0).dirichlet(np.ones(n_objectives), 200)
    corners = merged(shadows)
    assert len(corners) <= 150
    assert covered(shadows, corners).all()


def test_memory_is_bounded_and_the_front_stays_full_and_even():
    rng, record, sizes = np.random.default_rng(0), Record(50, FrontSettings()), []
    for start in range(0, 40_000, 500):
        x = rng.random(500)
        record.add(results(np.column_stack([x, 1 - x]), start))
        sizes.append(len(pickle.dumps(record)))
    assert max(sizes[40:]) < 1.1 * max(sizes[:10])
    gaps = np.diff(np.sort(record.F[np.isin(record.ids, record.front()), 0]))
    assert len(gaps) == 49
    assert gaps.max() < 2 / 49
