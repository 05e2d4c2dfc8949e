import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.random import default_rng

from pymoo_sns.search.published.brainstorm.clusters import Clusters, fitness_groups, kmeans
from pymoo_sns.search.ranking import rank_keys


def test_kmeans_finds_separate_blobs_and_a_fixed_point():
    rng = default_rng(0)
    X = rng.normal(size=(60, 2)) + np.repeat([[0, 0], [50, 0]], 30, axis=0)
    labels = kmeans(rng, X, 2)
    assert len(set(labels[:30])) == len(set(labels[30:])) == 1 and labels[0] != labels[-1]
    labels = kmeans(rng, X, 5)
    centroids = np.array([X[labels == c].mean(axis=0) for c in range(5)])
    assert np.array_equal(np.linalg.norm(X[:, None] - centroids, axis=2).argmin(axis=1), labels)


@given(arrays(float, (9, 2), elements=st.sampled_from([0, 0.1, 1e-300, 1e200])), st.integers(2, 9))
def test_kmeans_leaves_no_cluster_empty(X, n_clusters):
    assert set(kmeans(default_rng(0), X, n_clusters)) == set(range(n_clusters))


def test_groups_and_centres():
    keys = rank_keys(np.array([5.0, 1, 4, 2, 3]))
    labels = fitness_groups(keys, 2)
    assert labels.tolist() == [0, 0, 1, 1, 0]
    clusters = Clusters(labels, keys)
    assert clusters.centres.tolist() == [1, 3]
    assert set(clusters.pick(default_rng(0), np.ones(50, int))) == {2, 3}
