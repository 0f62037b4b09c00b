"""The rows of a range of pairs, by way of the index.

Only candidates are aligned, and only the first of equal sequences: its rows are then copied for the
others. A row depends on nothing but the letters of its pair, so the result is that of aligning all.
"""

from collections.abc import Generator, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from kband.base.arrays import Integers
from kband.base.ranges import ranges
from kband.engine.batches import PairAligner
from kband.engine.cache import RowCache
from kband.engine.top import Leaders, best_by_ceiling, best_in_order, best_of
from kband.index.filters import ROOM
from kband.index.index import Index, Queries
from kband.results.rows import Rows

_MOST_QUERIES = 2**14
_RANKED_TOGETHER = 2**10
# A row takes about so many bytes, and its CIGAR at most about as many as its query has letters.
_ROW_BYTES = 200


class IndexedRange:
    """One thread's way through some pair numbers. `aligned` counts the pairs that it aligned."""

    def __init__(self, aligner: PairAligner, index: Index, cache: RowCache | None) -> None:
        self._aligner, self._index, self._cache = aligner, index, cache
        self._pairing, self._ranges = index.inputs.pairing, index.ranges
        self._top = aligner.options.top
        self._room = aligner.memory // 8
        """Bytes for the rows in hand."""
        self.aligned = 0

    def rows(self, start: int, stop: int) -> Iterator[Rows]:
        """The kept rows of the pairs with these numbers, in order."""
        first, last = self._pairing.query_of(start), self._pairing.query_of(stop - 1)
        # The first and the last query may have only some of their pairs in the range.
        cut_first = start > self._pairing.start_of(first)
        cut_last = stop < self._pairing.start_of(last + 1)
        cuts = sorted({first, first + cut_first, last + 1 - cut_last, last + 1})
        for query, end in pairwise(cuts):
            whole = not (cut_first and query == first) and not (cut_last and query == last)
            size = _MOST_QUERIES
            while query < end:
                block = np.arange(query, min(query + size, end))
                queries = Queries(block, *self._ranges.between(block, start, stop))
                done = yield from self._block(queries, whole=whole)
                query, size = query + done, min(4 * done, _MOST_QUERIES)

    def _block(self, queries: Queries, *, whole: bool) -> Generator[Rows, None, int]:
        """Yields the rows of the first queries, and returns how many queries that was."""
        cache = self._cache if whole else None
        sources, shared = self._sources(queries, sharing=cache is not None)
        cached = shared & cache.holds(sources.query) if cache else shared
        lacking = np.flatnonzero(~cached)
        lacking = lacking[np.sort(np.unique(sources.query[lacking], return_index=True)[1])]
        count, fresh = self._align(sources.part(lacking))
        done = lacking[count] if count < len(lacking) else len(cached)
        if cache and (keep := sources.query[lacking[:count]][shared[lacking[:count]]]).size:
            cache.add(keep, fresh.where(np.isin(fresh.query, keep)))

        source, cached = sources.query[:done], cached[:done]
        starts = np.searchsorted(fresh.query, source)
        counts = np.searchsorted(fresh.query, source, "right") - starts
        if cache:
            counts[cached] = cache.counts(source[cached])
        for piece in self._pieces(counts, source):
            own = np.flatnonzero(~cached[piece]) + piece.start
            rows, places = fresh.take(ranges(starts[own], counts[own])), np.repeat(own, counts[own])
            if cache and (old := np.flatnonzero(cached[piece]) + piece.start).size:
                rows = Rows.joined([rows, cache.rows(source[old])])
                places = np.concatenate([places, np.repeat(old, counts[old])])
                order = np.argsort(places, stable=True)
                rows, places = rows.take(order), places[order]
            yield from self._copied(rows, queries, places)
        return int(done)

    def _sources(self, queries: Queries, *, sharing: bool) -> tuple[Queries, NDArray[np.bool_]]:
        """For each query the first copy whose rows include its own, and whether it has copies."""
        if not sharing:
            return queries, np.zeros(len(queries.query), np.bool_)
        copies = self._index.queries
        groups = copies.group_of(queries.query)
        first = copies.first_from(groups)
        low = self._ranges.first_target(first)
        # The best among more targets need not include the best among fewer.
        includes = low == queries.low if self._top else low <= queries.low
        shared = includes & (copies.sizes(groups) > 1)
        query, low = np.where(shared, first, queries.query), np.where(shared, low, queries.low)
        return Queries(query, low, queries.high), shared

    def _align(self, queries: Queries) -> tuple[int, Rows]:
        """How many of the first queries were aligned, and their rows by query, then target."""
        aligner, index, inputs = self._aligner, self._index, self._index.inputs
        if not len(queries.query):
            return 0, aligner.passing(aligner.with_floors(inputs, queries.query, queries.query))
        room = max(1, min(ROOM, int(self._room / self._row_bytes(queries.query).mean())))
        leaders = Leaders(aligner, inputs, self._wanted)
        # Ranking pays only if most targets are not wanted.
        if self._top and index.can_rank and 4 * self._top < index.targets.groups:
            count = min(len(queries.query), _RANKED_TOGETHER, max(1, room // self._top))
            rows = best_by_ceiling(leaders, aligner, index, queries.part(slice(count)), self._top)
            self.aligned += leaders.scored
            return count, rows
        found = index.candidates(queries, room=room)
        query = queries.query[found.places]
        order = np.argsort(query, stable=True)
        pairs = aligner.with_floors(inputs, query[order], found.targets[order])
        self.aligned += len(pairs)
        rows = (
            Rows.joined([*best_in_order(leaders, aligner.batches(pairs))])
            if self._top
            else aligner.passing(pairs)
        )
        return len(found.counts), rows

    def _wanted(self, query: Integers) -> Integers | int:
        """How many targets `top` needs: one more if the query itself stands for its copies."""
        assert self._top
        if not self._ranges.skips_itself:
            return self._top
        return self._top + (self._index.queries.sizes(self._index.queries.group_of(query)) > 1)

    def _copied(self, rows: Rows, queries: Queries, places: Integers) -> Iterator[Rows]:
        """The rows as those of the queries at these places, with every copy of their targets."""
        copies, most = self._index.targets, self._top and self._top + 1
        groups = copies.group_of(rows.target)
        counts = np.bincount(places, copies.sizes(groups).clip(0, most))
        for piece in self._pieces(counts, queries.query[: len(counts)]):
            first, last = np.searchsorted(places, [piece.start, piece.stop])
            query, low, high = queries.part(places[first:last])
            target, chosen = copies.members(groups[first:last], low, high, most)
            query = query[chosen]
            order = np.argsort(query * self._pairing.targets + target, stable=True)
            if self._ranges.skips_itself:
                order = order[query[order] != target[order]]
            found = rows.take(first + chosen[order])
            found = replace(found, query=query[order], target=target[order])
            yield best_of(found, self._top) if self._top else found

    def _pieces(self, counts: NDArray[np.number], query: Integers) -> Iterator[slice]:
        """Stretches of queries with so many rows each, whose rows fit in the room together."""
        sizes = counts * self._row_bytes(query)
        numbers = (np.cumsum(sizes) - sizes) // max(self._room, 1)
        cuts = [0, *(np.flatnonzero(np.diff(numbers)) + 1).tolist(), len(sizes)]
        return (slice(*cut) for cut in pairwise(cuts))

    def _row_bytes(self, query: Integers) -> Integers:
        traced = not self._aligner.options.score_only
        return _ROW_BYTES + traced * self._index.inputs.queries.lengths(query)
