"""Promise 3: one seed gives one run."""

import pickle
import random

import numpy as np
from driving import points


def test_one_seed_one_run_and_no_global_state(make):
    runs = []
    for global_seed in (1, 2):
        random.seed(global_seed)
        np.random.seed(global_seed)  # noqa: NPY002
        before = pickle.dumps((random.getstate(), np.random.get_state()))  # noqa: NPY002
        runs.append(points(make()))
        assert pickle.dumps((random.getstate(), np.random.get_state())) == before  # noqa: NPY002
    assert np.array_equal(*runs)
    assert not np.array_equal(runs[0], points(make(), seed=2))
