"""The result of a clustering, and its table."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from kband.base.arrays import (
    Floats,
    Integers,
    from_floats,
    from_integers,
    take,
)
from kband.clustering.order import totals
from kband.pairs.pairing import Indices
from kband.sequences.sequences import Sequences

SCHEMA = pa.schema(
    [
        ("index", pa.int64()),
        ("id", pa.string()),
        ("cluster", pa.int64()),
        ("centroid_id", pa.string()),
        ("cluster_size", pa.int64()),
        ("identity", pa.float64()),
    ]
)

_BATCH_ROWS = 2**16


@dataclass(frozen=True)
class Clusters:
    """Each array has a value for each sequence."""

    sequences: Sequences
    abundances: Integers | None
    ranks: Indices
    centroid: Indices
    identity: Floats
    """NaN where it was not computed."""

    @cached_property
    def centroids(self) -> Indices:
        """The centroid of each cluster. Clusters are numbered in the order of their centroids."""
        found = np.flatnonzero(self.centroid == np.arange(len(self.centroid)))
        return found[self.ranks[found].argsort()]

    @cached_property
    def cluster(self) -> Indices:
        """The number of each sequence's cluster."""
        numbers = np.empty_like(self.centroid)
        numbers[self.centroids] = np.arange(len(self.centroids))
        return numbers[self.centroid]

    @cached_property
    def sizes(self) -> Integers:
        """How many sequences each cluster has."""
        return np.bincount(self.cluster)

    def summed_abundances(self) -> Integers:
        """For each cluster."""
        return totals(self.centroid, self.abundances)[self.centroids]

    def batches(self) -> Iterator[pa.RecordBatch]:
        """The table: one row a sequence, in input order."""
        count = len(self.centroid)
        return map(self._batch, np.split(np.arange(count), range(_BATCH_ROWS, count, _BATCH_ROWS)))

    def _batch(self, index: Indices) -> pa.RecordBatch:
        ids, cluster = self.sequences.ids, self.cluster[index]
        columns = [
            from_integers(index),
            take(ids, index).cast(pa.string()),
            from_integers(cluster),
            take(ids, self.centroid[index]).cast(pa.string()),
            from_integers(self.sizes[cluster]),
            from_floats(self.identity[index]),
        ]
        return pa.RecordBatch.from_arrays(columns, schema=SCHEMA)
