"""From given pairs to the rows that pass the filters, a batch at a time."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from kband.base.arrays import Integers
from kband.config.alignment import AlignmentOptions
from kband.engine.kernels import Engine
from kband.engine.strands import on_better_strand, traced
from kband.index.floors import Floors
from kband.pairs.inputs import Inputs
from kband.results.filters import Filters
from kband.results.rows import Pairs, Rows
from kband.scoring.scoring import Scoring
from kband.scoring.whole_numbers import whole_numbers

# A batch takes a few seconds, unless it needs more pairs to fill the vectors' lanes with like ones.
MOST_PAIRS = 2**15
_MOST_CELLS = 2**35
_CELLS_WORTH_A_THREAD = 2**26


class PairAligner:
    """Aligns the pairs that it is given. Many threads may use it at once."""

    def __init__(self, scoring: Scoring, options: AlignmentOptions, memory: int) -> None:
        self.options = options
        self.engine = Engine(scoring, options, memory // 4)
        self.filters = Filters(scoring, whole_numbers(scoring), options)
        self._floors = Floors(scoring, options)
        self.memory = memory
        self._most_letters = max(memory // 6, 1)
        self.threads = 1
        """How many threads share each call of `scores`."""

    def with_floors(self, inputs: Inputs, query: Integers, target: Integers) -> Pairs:
        """These pairs, each with the least score that lets it pass the filters."""
        return Pairs(inputs, query, target, self._floors.of_pairs(inputs, query, target))

    def batches(self, pairs: Pairs) -> Iterator[Pairs]:
        """The pairs in order, cut so that each batch fits in memory. No pairs are one batch."""
        for first in range(0, max(len(pairs), 1), 2 * MOST_PAIRS):
            some = pairs[first : first + 2 * MOST_PAIRS]
            m, n = some.lengths()
            if self._fits(len(some), int(m.max(initial=0)), int(n.max(initial=0))):
                yield some
                continue
            cells = np.where(m * n < _MOST_CELLS / 32, np.minimum(m * n, _MOST_CELLS / 512), m * n)
            shares = np.maximum((m + n) / self._most_letters, cells / _MOST_CELLS)
            yield from _cut(some, shares, np.ceil(shares.sum()))

    def scores(self, pairs: Pairs) -> Rows:
        """The rows, without paths, of the pairs that reach their floors."""
        m, n = pairs.lengths() if self.threads > 1 else (np.zeros(0), np.zeros(0))
        if (threads := min(self.threads, (m * n).sum() // _CELLS_WORTH_A_THREAD)) < 2:
            return Rows.joined([self._scores(batch) for batch in self.batches(pairs)])
        batches = (batch for share in _cut(pairs, m * n, threads) for batch in self.batches(share))
        with ThreadPoolExecutor(int(threads), "kband") as pool:
            return Rows.joined(list(pool.map(self._scores, batches)))

    def passing(self, pairs: Pairs) -> Rows:
        """The rows that pass every filter but `top`."""
        return Rows.joined([self._passing(batch) for batch in self.batches(pairs)])

    def traced(self, rows: Rows, inputs: Inputs) -> Rows:
        """Those of these rows that pass the filters once they have their paths."""
        pairs, done, found = Pairs(inputs, rows.query, rows.target, rows.score), 0, []
        for batch in self.batches(pairs):
            some = rows.take(np.arange(done, done := done + len(batch)))
            found.append(self.filters.passing(traced(self.engine, some, inputs), inputs))
        return Rows.joined(found)

    def _fits(self, count: int, m: int, n: int) -> bool:
        return count * (m + n) <= self._most_letters and count * m * n <= _MOST_CELLS

    def _scores(self, pairs: Pairs) -> Rows:
        if self.options.strand == "both":
            return self.filters.passing(on_better_strand(self.engine, pairs), pairs.inputs)
        return self.filters.passing(self.engine.align(pairs, trace=False), pairs.inputs)

    def _passing(self, pairs: Pairs) -> Rows:
        if self.options.score_only:
            return self._scores(pairs)
        if self.options.strand == "both":
            found = traced(self.engine, self._scores(pairs), pairs.inputs)
        else:
            found = self.engine.align(pairs, trace=True)
        return self.filters.passing(found, pairs.inputs)


def _cut(pairs: Pairs, sizes: NDArray[np.number], count: float) -> Iterator[Pairs]:
    """About `count` stretches of like total size."""
    if count <= 1:
        yield pairs
        return
    totals = np.cumsum(sizes)
    numbers = np.floor(totals * (count / totals[-1]) - 1e-6).clip(0)
    cuts = [0, *(np.flatnonzero(np.diff(numbers)) + 1), len(pairs)]
    yield from (pairs[low:high] for low, high in pairwise(cuts))
