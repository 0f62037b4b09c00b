"""Complete and average linkage, within each component of single linkage.

Two clusters with no passing pair between them are farther apart than the cut under either linkage,
so clusters of different components never merge.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from kband.base.errors import ConfigError
from kband.base.quantities import size
from kband.base.text import counted
from kband.clustering.agglomeration import DIGITS, agglomerate
from kband.clustering.checkpoint import Checkpoint
from kband.clustering.copies import places
from kband.clustering.pace import Pace
from kband.clustering.pairings import Within
from kband.clustering.source import RowSource
from kband.clustering.thresholds import Threshold, pairs_in
from kband.config.clustering import Linkage
from kband.pairs.pairing import Indices

FIRST_CELLS = 2**20
_CELL_BYTES = 8


@dataclass(frozen=True)
class Hierarchy:
    """A linkage, the distance that it goes by, and the greatest at which clusters merge."""

    linkage: Linkage
    threshold: Threshold
    cut: float
    memory: int
    """The bytes that distance matrices may take."""

    def clusters(
        self, source: RowSource, components: Indices, checkpoint: Checkpoint, pace: Pace
    ) -> Indices:
        """The first sequence of each one's cluster, given that of its component."""
        sizes = np.bincount(components)
        self._check_size(int(sizes.max()))
        roots = np.flatnonzero(sizes > 2)  # two sequences are one passing pair
        ends = np.append(0, np.cumsum(sizes[roots] ** 2))
        state = checkpoint.load("hierarchy") or {"labels": components.copy(), "done": np.array(0)}
        labels, done, cells = state["labels"], int(state["done"]), FIRST_CELLS
        while done < len(roots):
            cells = min(cells, self.memory // _CELL_BYTES)
            stop = max(done + 1, int(np.searchsorted(ends, ends[done] + cells, "right")) - 1)
            pace.begin(f"{self.linkage} linkage", *(ends[[done, stop]] / ends[-1]))
            members = np.flatnonzero(np.isin(components, roots[done:stop]))
            labels[members] = self._split(source, members, components)
            checkpoint.save("hierarchy", {"labels": labels, "done": np.array(done := stop)})
            cells = pace.next_size(cells, 4)
        return labels

    def _split(self, source: RowSource, members: Indices, components: Indices) -> Indices:
        """The clusters of these sequences, which are whole components."""
        columns = self.threshold.columns
        if self.linkage == "complete":
            # One failing pair keeps two clusters apart, however far it is.
            return self._merged(source.among(members, columns), members, components, np.inf)
        source, reach = source.without(self.threshold)
        rows = source.rows(_within(members, components[members], len(components)), columns)
        # Where a stored run lacks a row, a lower bound stands in. It can only hasten a merge that
        # the pair is part of, so if no such merge is made, the true distances give the same.
        labels = self._merged(rows, members, components, reach + 10.0 ** (1 - DIGITS))
        if np.isfinite(reach):
            needed = _within(members, labels, len(components))
            if lacking := len(needed) - sum(map(len, source.rows(needed))):
                raise ConfigError(
                    f"average linkage needs the distances of at least {counted(lacking, 'pair')} "
                    f"that the run's {self.threshold.option} has dropped: cluster the sequences "
                    "themselves, or a run with a looser threshold"
                )
        return labels

    def _merged(
        self, batches: Iterable[pa.RecordBatch], members: Indices, components: Indices, far: float
    ) -> Indices:
        """The clusters of the members, if the pairs without a row are at the distance `far`."""
        _, group, sizes = np.unique(components[members], return_inverse=True, return_counts=True)
        corners, place = np.append(0, np.cumsum(sizes**2)), places(group)
        row_starts = corners[group] + place * sizes[group]
        cells = np.full(corners[-1], far)
        for rows in batches:
            query, target = np.searchsorted(members, pairs_in(rows))
            distances = self.threshold.distances(rows)
            distances[np.isnan(distances)] = np.inf
            cells[row_starts[query] + place[target]] = distances
            cells[row_starts[target] + place[query]] = distances
        labels = np.empty_like(members)
        by_group = np.split(np.argsort(group, kind="stable"), np.cumsum(sizes)[:-1])
        for some, flat in zip(by_group, np.split(cells, corners[1:-1]), strict=True):
            firsts = agglomerate(flat.reshape(len(some), -1), self.linkage, self.cut)
            labels[some] = members[some[firsts]]
        return labels

    def _check_size(self, largest: int) -> None:
        if (needed := _CELL_BYTES * largest**2) > self.memory:
            raise ConfigError(
                f"{self.linkage} linkage needs the distance matrix of each connected component. "
                f"The largest has {largest:,} sequences, so it takes {size(needed)}, and "
                f"{size(self.memory)} are available: give more memory, a tighter threshold, or "
                "centroid or single linkage"
            )


def _within(members: Indices, labels: Indices, count: int) -> Within:
    """The pairs of members with the same label, among so many sequences."""
    everyone = np.arange(count)
    everyone[members] = labels
    return Within.of(everyone)
