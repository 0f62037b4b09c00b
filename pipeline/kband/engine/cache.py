"""The rows of queries that have copies, kept so that each is aligned only once in a process."""

import mmap
import threading

import numpy as np
from numpy.typing import NDArray

from kband.base.arrays import Integers, text_array, text_parts
from kband.base.ranges import ranges
from kband.results.rows import ARRAYS, Rows


class RowCache:
    """Rows are only added, so threads may read while one writes. When it is full it takes no more.

    Its arrays have their final size from the start. They take memory only as they are filled.
    """

    def __init__(self, queries: int, pairs: int, room: int) -> None:
        self._pairs, self._room = pairs, room
        self._starts, self._stops = np.zeros(queries, np.int64), np.zeros(queries, np.int64)
        self._held = np.zeros(queries, np.bool_)
        self._arrays: dict[str, NDArray[np.generic]] = {}
        self._offsets, self._cigars = np.zeros(1, np.int64), np.empty(0, np.uint8)
        self._rows = 0
        self._traced = False
        self._lock = threading.Lock()

    def holds(self, queries: Integers) -> NDArray[np.bool_]:
        """Whether each query's rows are here."""
        return self._held[queries]

    def counts(self, queries: Integers) -> Integers:
        """How many rows each of these queries has, all of which are held."""
        return self._stops[queries] - self._starts[queries]

    def rows(self, queries: Integers) -> Rows:
        """The rows of queries that are held, one query after another."""
        cigars = text_array(self._offsets[: self._rows + 1], self._cigars)
        rows = Rows(**self._arrays, cigar=cigars if self._traced else None)  # type: ignore[arg-type]
        return rows.take(ranges(self._starts[queries], self.counts(queries)))

    def add(self, queries: Integers, rows: Rows) -> None:
        """Keep all the rows of these queries, if there is room. The rows are ordered by query."""
        arrays = {name: getattr(rows, name) for name in ARRAYS}
        row_bytes = 8 + sum(a.itemsize * int(np.prod(a.shape[:-1])) for a in arrays.values())
        offsets, cigars = text_parts(rows.cigar) if rows.cigar is not None else (None, b"")
        with self._lock:
            if not self._arrays:
                most = min(self._room // row_bytes, self._pairs)
                self._arrays = {
                    name: np.empty((*a.shape[:-1], most), a.dtype) for name, a in arrays.items()
                }
                self._offsets = np.zeros(most + 1, np.int64)
                self._cigars, self._traced = (
                    np.frombuffer(mmap.mmap(-1, self._room), np.uint8),
                    offsets is not None,
                )
            start, stop = self._rows, self._rows + len(rows)
            used = int(self._offsets[start])
            if stop * row_bytes + used + len(cigars) > self._room or stop >= len(self._offsets):
                return
            for name, array in arrays.items():
                self._arrays[name][..., start:stop] = array
            if offsets is not None:
                self._offsets[start + 1 : stop + 1] = offsets[1:] + used
                self._cigars[used : used + len(cigars)] = cigars
            self._rows = stop
            # Another thread may have added a query meanwhile, and a third be reading it.
            new = queries[~self._held[queries]]
            self._starts[new] = start + np.searchsorted(rows.query, new)
            self._stops[new] = start + np.searchsorted(rows.query, new, "right")
            self._held[new] = True


class LatestCache:
    """Holds one cache at a time, for the inputs that were last asked about."""

    def __init__(self) -> None:
        self._held: tuple[int, int, RowCache] | None = None
        self._lock = threading.Lock()

    def of(self, queries: int, targets: int, room: int) -> RowCache:
        """The cache for so many queries and targets."""
        with self._lock:
            if self._held is None or self._held[:2] != (queries, targets):
                self._held = queries, targets, RowCache(queries, queries * targets, room)
            return self._held[2]
