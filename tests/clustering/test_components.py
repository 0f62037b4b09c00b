import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from kband.clustering.components import Components

COUNT = 3000
RNG = np.random.default_rng(0)
GRAPHS = {
    "sparse": RNG.integers(COUNT, size=(2, COUNT // 2)),
    "dense": RNG.integers(COUNT, size=(2, 4 * COUNT)),
    "path": np.array([np.arange(1, COUNT), np.arange(COUNT - 1)])[:, ::-1],
    "star": np.array([np.arange(COUNT), np.full(COUNT, COUNT - 1)]),
}


def scipy_components(pairs):
    return connected_components(coo_array((np.ones(pairs.shape[1]), pairs), (COUNT, COUNT)))


@pytest.mark.parametrize("batches", [1, 50])
@pytest.mark.parametrize("graph", GRAPHS)
def test_each_label_is_the_first_of_its_component(graph, batches):
    components = Components(np.arange(COUNT))
    for pairs in np.array_split(GRAPHS[graph], batches, axis=1):
        components.join(*pairs)
    _, labels = scipy_components(GRAPHS[graph])
    firsts = np.unique(labels, return_index=True)[1]
    assert np.array_equal(components.labels(), firsts[labels])


@pytest.mark.parametrize("graph", GRAPHS)
def test_a_forest_has_no_cycle(graph):
    components = Components(np.arange(COUNT))
    pairs = GRAPHS[graph][:, components.apart(*GRAPHS[graph])]
    forest = pairs[:, components.forest(*pairs)]
    assert 0 < forest.shape[1] == COUNT - scipy_components(forest)[0]
