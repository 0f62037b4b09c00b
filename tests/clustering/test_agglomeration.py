from itertools import combinations

import numpy as np
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform

from kband.clustering.agglomeration import agglomerate
from plain_clusters import agglomerated

pytestmark = pytest.mark.parametrize("linkage", ["complete", "average"])


@pytest.mark.parametrize("cut", [0.05, 0.2, 0.5])
def test_without_ties_the_clusters_are_those_of_scipy(linkage, cut):
    distances = pdist(np.random.default_rng(1).random((300, 2)))
    expected = hierarchy.fcluster(hierarchy.linkage(distances, linkage), cut, "distance")
    found = agglomerate(squareform(distances), linkage, cut)
    assert np.array_equal(found == found[:, None], expected == expected[:, None])


def test_a_tie_goes_to_the_clusters_whose_first_members_come_first(linkage):
    for seed in range(40):
        tenths = np.random.default_rng(seed).integers(1, 6, 66)
        pairs = dict(zip(map(frozenset, combinations(range(12), 2)), tenths.tolist(), strict=True))
        firsts = {
            member: each[0] for each in agglomerated(12, pairs, linkage, 3) for member in each
        }
        found = agglomerate(squareform(tenths / 10), linkage, 0.3)
        assert dict(enumerate(found.tolist())) == firsts
