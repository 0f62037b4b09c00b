"""From a range of pair numbers to rows, a batch at a time."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow as pa

from kband._kernels import Stopped
from kband.config.alignment import AlignmentOptions
from kband.engine.batches import MOST_PAIRS, PairAligner
from kband.engine.cache import LatestCache, RowCache
from kband.engine.indexed import IndexedRange
from kband.engine.limits import check_cubic_size, large_pairs
from kband.engine.regions import region_rows
from kband.engine.top import Leaders, best_in_order
from kband.index.index import Index
from kband.pairs.inputs import Inputs
from kband.results.rows import Pairs, Rows
from kband.results.table import record_batch
from kband.scoring.scoring import Scoring
from kband.scoring.whole_numbers import whole_numbers

__all__ = ["DEFAULT_MEMORY", "RangeAligner", "Stopped", "Tally"]

DEFAULT_MEMORY = 160 * 2**20
"""Bytes for one thread. More brings little speed."""

# The rows of repeated queries may take so many times one thread's memory.
_CACHE_SHARE = 4

# Roughly how many times as long as the vector kernels these take for a table of unrelated genes.
_EFFORTS = {"block": 20, "lz78": 500}
_GENERAL_GAPS_EFFORT = 4000


@dataclass
class Tally:
    """How many pairs of a range did not have to be aligned, once all its rows have been taken."""

    spared: int = 0


class RangeAligner:
    """Aligns the pairs of one job. Many threads may use it at once."""

    def __init__(
        self, scoring: Scoring, options: AlignmentOptions, *, memory: int | None = None
    ) -> None:
        self._scoring, self._options = scoring, options
        self._memory = DEFAULT_MEMORY if memory is None else memory
        self.pairs = PairAligner(scoring, options, self._memory)
        self._cache = LatestCache()
        self._stopped = threading.Event()
        self.engine = self.pairs.engine
        general = whole_numbers(scoring).gap_costs
        self.effort = _GENERAL_GAPS_EFFORT if general else _EFFORTS.get(options.method, 1)
        """What a plan should multiply its cells by."""

    def check(self, inputs: Inputs) -> None:
        """Refuse, before any work, inputs that the method cannot take."""
        options = self._options
        if whole_numbers(self._scoring).gap_costs:
            check_cubic_size(inputs)
        elif options.method in ("lz78", "block"):
            for pairs in large_pairs(inputs):
                self.engine.align(pairs, trace=not options.score_only)
                if options.strand == "both":
                    self.engine.align(pairs, minus=True, trace=False)

    def share_threads(self, threads: int, partitions: int) -> None:
        """With `top` there are no more partitions than queries: let each use the spare threads."""
        if self._options.top:
            self.pairs.threads = max(1, threads // partitions)

    def forget(self) -> None:
        """Free the rows that were kept for repeated queries."""
        self._cache = LatestCache()

    def stop(self) -> None:
        """Make `rows` raise `Stopped`, at once and from now on."""
        self.engine.stop()
        self._stopped.set()

    def rows(
        self,
        inputs: Inputs,
        start: int,
        stop: int,
        index: Index | None = None,
        tally: Tally | None = None,
    ) -> Iterator[pa.RecordBatch]:
        """The kept rows of the pairs with these numbers, in order. A batch may be empty.

        They are the same with the index of these inputs as without.
        """
        if regions := inputs.regions:
            yield from region_rows(self.rows, inputs, regions, range(start, stop), self._options)
            return
        indexed = index and IndexedRange(self.pairs, index, self._cache_for(index))
        batches = indexed.rows(start, stop) if indexed else self._every_pair(inputs, start, stop)
        for found in batches:
            if self._stopped.is_set():
                raise Stopped
            yield record_batch(found, inputs, self._scoring, self._options)
            inputs.release()
        if tally and indexed:
            tally.spared = max(0, stop - start - indexed.aligned)

    def _every_pair(self, inputs: Inputs, start: int, stop: int) -> Iterator[Rows]:
        batches = self._batches(inputs, start, stop)
        if top := self._options.top:
            return best_in_order(Leaders(self.pairs, inputs, lambda _: top), batches)
        return map(self.pairs.passing, batches)

    def _batches(self, inputs: Inputs, start: int, stop: int) -> Iterator[Pairs]:
        for first in range(start, stop, MOST_PAIRS):
            query, target = inputs.pairing.indices(first, min(first + MOST_PAIRS, stop))
            yield from self.pairs.batches(self.pairs.with_floors(inputs, query, target))

    def _cache_for(self, index: Index) -> RowCache | None:
        """A run that has grown has other targets for each of its segments."""
        if not index.queries.any_equal:
            return None
        queries, targets = len(index.inputs.queries), len(index.inputs.targets)
        return self._cache.of(queries, targets, _CACHE_SHARE * self._memory)
