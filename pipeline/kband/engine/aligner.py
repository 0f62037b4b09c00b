"""From a range of pair numbers to rows, a batch at a time."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pyarrow as pa

from kband._kernels import Stopped
from kband.config.alignment import AlignmentOptions
from kband.engine.best import best_of, best_traced, on_better_strand, traced
from kband.engine.kernels import Engine, simd_level
from kband.engine.limits import check_cubic_size, large_pairs
from kband.engine.regions import region_rows
from kband.pairs.inputs import Inputs
from kband.results.filters import Filters
from kband.results.rows import Pairs, Rows
from kband.results.table import record_batch
from kband.scoring.scoring import Scoring
from kband.scoring.whole_numbers import whole_numbers

__all__ = ["DEFAULT_MEMORY", "RangeAligner", "Stopped", "simd_level"]

DEFAULT_MEMORY = 160 * 2**20
"""Bytes for one thread. More brings little speed."""

# A batch takes a few seconds, unless it needs more pairs to fill the vectors' lanes with like ones.
_MOST_PAIRS = 2**15
_MOST_CELLS = 2**35

# Roughly how many times as long as the vector kernels these take for a table of unrelated genes.
_EFFORTS = {"block": 20, "lz78": 500}
_GENERAL_GAPS_EFFORT = 4000


class RangeAligner:
    """Aligns pairs under one scoring. Many threads may use it at once."""

    def __init__(
        self, scoring: Scoring, options: AlignmentOptions, *, memory: int | None = None
    ) -> None:
        memory = DEFAULT_MEMORY if memory is None else memory
        self._scoring, self._options = scoring, options
        self._whole = whole_numbers(scoring)
        self._filters = Filters(scoring, self._whole, options)
        self._most_letters = max(memory // 6, 1)
        self.engine = Engine(scoring, options, memory // 4)
        general = self._whole.gap_costs
        self.effort = _GENERAL_GAPS_EFFORT if general else _EFFORTS.get(options.method, 1)
        """What a plan should multiply its cells by."""

    def check(self, inputs: Inputs) -> None:
        """Refuse, before any work, inputs that the method cannot take."""
        options = self._options
        if self._whole.gap_costs:
            check_cubic_size(inputs)
        elif options.method in ("lz78", "block"):
            for pairs in large_pairs(inputs):
                self.engine.align(pairs, trace=not options.score_only)
                if options.strand == "both":
                    self.engine.align(pairs, minus=True, trace=False)

    def stop(self) -> None:
        """Make `rows` raise `Stopped`, at once and from now on."""
        self.engine.stop()

    def rows(self, inputs: Inputs, start: int, stop: int) -> Iterator[pa.RecordBatch]:
        """The kept rows of the pairs with these numbers, in order. A batch may be empty."""
        if regions := inputs.regions:
            yield from region_rows(self.rows, inputs, regions, range(start, stop), self._options)
            return
        batches = self._batches(inputs, start, stop)
        top = self._options.top
        for found in self._best(batches, top) if top else map(self._passing, batches):
            yield record_batch(found, inputs, self._scoring, self._options)
            inputs.release()

    def _batches(self, inputs: Inputs, start: int, stop: int) -> Iterator[Pairs]:
        for first in range(start, stop, _MOST_PAIRS):
            query, target = inputs.pairing.indices(first, min(first + _MOST_PAIRS, stop))
            m, n = inputs.queries.lengths(query), inputs.targets.lengths(target)
            pairs = Pairs(inputs, query, target, self._filters.floors(m, n, inputs.letters))
            cells = np.where(m * n < _MOST_CELLS / 32, np.minimum(m * n, _MOST_CELLS / 512), m * n)
            shares = np.cumsum(np.maximum((m + n) / self._most_letters, cells / _MOST_CELLS))
            size = shares[-1] / np.ceil(shares[-1]) if shares[-1] else 1
            numbers = np.floor(shares / size - 1e-6).clip(0)
            cuts = [0, *(np.flatnonzero(np.diff(numbers)) + 1), len(pairs)]
            yield from (pairs[low:high] for low, high in pairwise(cuts))

    def _scores(self, pairs: Pairs) -> Rows:
        if self._options.strand == "both":
            return self._filters.passing(on_better_strand(self.engine, pairs), pairs.inputs)
        return self._filters.passing(self.engine.align(pairs, trace=False), pairs.inputs)

    def _passing(self, pairs: Pairs) -> Rows:
        if self._options.score_only:
            return self._scores(pairs)
        if self._options.strand == "both":
            found = traced(self.engine, self._scores(pairs), pairs.inputs)
        else:
            found = self.engine.align(pairs, trace=True)
        return self._filters.passing(found, pairs.inputs)

    def _best(self, batches: Iterator[Pairs], count: int) -> Iterator[Rows]:
        """A batch's last query may go on in the next, so its rows are held back."""
        held: list[Rows] = []
        for pairs in batches:
            if held and len(held[0]) == count:
                to_beat = np.maximum(pairs.floor, held[0].score.min() + 1)
                same = pairs.query == held[0].query[0]
                pairs = replace(pairs, floor=np.where(same, to_beat, pairs.floor))
            found = self._scores(pairs)
            if not self._options.score_only:
                found = best_traced(self.engine, self._filters, found, pairs.inputs, count)
            best = best_of(Rows.joined([*held, found]), count)
            held = [best.where(best.query == pairs.query[-1])]
            yield best.where(best.query != pairs.query[-1])
        yield from held
