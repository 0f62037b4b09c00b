"""Merging clusters in a distance matrix, by the nearest-neighbour chain (Murtagh 1983).

The result is that of always merging the nearest two clusters; of equally near pairs, the one whose
first members come first. The chain gives the same because a merged cluster is never nearer to a
third, in that order, than the nearer of its parts was. SciPy's `linkage` leaves ties to the path
that its chain takes, so its clusters of one component would depend on all the others.
"""

import numpy as np

from kband.base.arrays import Floats
from kband.clustering.components import Components
from kband.config.clustering import Linkage
from kband.pairs.pairing import Indices

DIGITS = 12
"""Distances are compared to so many decimals, so that rounding in an average decides no tie."""


def agglomerate(distances: Floats, linkage: Linkage, cut: float) -> Indices:
    """The first member of each one's cluster, once none are within `cut`. It spoils the matrix."""
    count, cut = len(distances), float(np.round(cut, DIGITS))
    parents, sizes = np.arange(count), np.ones(count)
    np.fill_diagonal(distances, cut)
    if distances.max() <= cut:
        return np.zeros(count, np.int64)
    np.fill_diagonal(distances, np.inf)
    for start in range(count):
        chain: list[int] = []
        while chain or parents[start] == start:
            chain = chain or [start]
            row = distances[chain[-1]].round(DIGITS)
            if row[nearest := int(row.argmin())] > cut:
                break  # Distances fall along a chain, so this is its start, and is finished.
            if chain[-2:-1] != [nearest]:
                chain.append(nearest)
                continue
            kept, gone = sorted((chain.pop(), chain.pop()))
            parts, weights = distances[[kept, gone]], sizes[[kept, gone], None]
            if linkage == "complete":
                merged = parts.max(axis=0)
            else:
                merged = (weights * parts).sum(axis=0) / weights.sum()
            distances[kept] = distances[:, kept] = merged
            distances[:, gone] = np.inf
            parents[gone], sizes[kept] = kept, weights.sum()
    return Components(parents).labels()
