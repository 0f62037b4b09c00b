"""Which filter suits an input, tried on a sample. A poor choice costs time, never a pair."""

import math

import numpy as np

from kband._kernels import NEVER
from kband.base.arrays import Integers
from kband.index.bounds import Bounds
from kband.index.filters import Design, Filter, build_filter
from kband.sequences.letters import PLAIN
from kband.sequences.sequences import Sequences

_LONGEST_WORD = 12
# Among fewer targets, a scan of words takes no longer than a few look-ups.
_FEW_TARGETS = 8192
_SAMPLED_TARGETS = 2048
_SAMPLED_QUERIES = (4, 128)
_KEPT_BLOCKS = (13, 8, 5, 3, 2, 1)
_NANOSECONDS_A_KEY = 60
_LARGE_JOB = 1e5
_MOST_KEYS = 5e8


def choose_design(
    bounds: Bounds, queries: Sequences, targets: Sequences, chosen: Integers
) -> Design:
    """The filter that should take the least time for all queries against the chosen targets."""
    best = Design(word=_word_length(bounds, targets.lengths(chosen)))
    has_fixed_limit = any(limit.score == 0 for limit in bounds.limits) or bounds.floor != NEVER
    if bounds.inside or not has_fixed_limit or len(chosen) <= _FEW_TARGETS or not len(queries):
        return best
    trial = _Trial(bounds, queries, targets, chosen)
    least, before = trial.cost(best, math.inf), math.inf
    for kept in _KEPT_BLOCKS:
        # Fewer blocks take fewer look-ups and give more candidates, so the cost has one minimum.
        if (cost := trial.cost(Design(kept=kept), 4 * least)) > before:
            break
        before = cost
        if cost < least:
            best, least = Design(kept=kept), cost
    return best


def keeps_most_pairs(
    bounds: Bounds, queries: Sequences, targets: Sequences, chosen: Integers
) -> bool:
    """Whether a large job's sequences are all so near each other that a filter only takes time."""
    if len(queries) * len(chosen) < _LARGE_JOB:
        return False
    sample, asked = chosen[spread(len(chosen), 64)], spread(len(queries), 8, offset=0.3)
    design = Design(word=_word_length(bounds, targets.lengths(sample)))
    search = Filter(bounds, design, build_filter(bounds, design, targets, sample))
    low = np.zeros(len(asked), np.int64)
    return bool(
        search.search(queries, asked, (low, low + len(sample))).counts.mean() > 0.8 * len(sample)
    )


def spread(size: int, count: int, offset: float = 0.5) -> Integers:
    """At most `count` positions below `size`, evenly spaced."""
    count = min(size, count)
    return ((np.arange(count) + offset) * (size / max(count, 1))).astype(np.int64)


def _word_length(bounds: Bounds, lengths: Integers) -> int:
    """The shortest words of which a typical target has at most one in eight by chance."""
    typical = max(float(np.median(lengths)) if len(lengths) else 0, 1)
    length = math.ceil(math.log(8 * typical, len(PLAIN[bounds.scoring.alphabet])))
    return min(length, _LONGEST_WORD)


class _Trial:
    def __init__(
        self, bounds: Bounds, queries: Sequences, targets: Sequences, chosen: Integers
    ) -> None:
        self._bounds, self._queries, self._targets = bounds, queries, targets
        self._sample = chosen[spread(len(chosen), _SAMPLED_TARGETS)]
        self._scale = len(chosen) / len(self._sample)

    def cost(self, design: Design, hopeless: float) -> float:
        """Nanoseconds for the whole job. A few queries go first, in case it is `hopeless`."""
        arrays = build_filter(self._bounds, design, self._targets, self._sample)
        keys = self._scale * len(arrays.get("block_entries", ())) / 4
        if keys > _MOST_KEYS:
            return math.inf
        search = Filter(self._bounds, design, arrays)
        for count in _SAMPLED_QUERIES:
            cost = _NANOSECONDS_A_KEY * keys + len(self._queries) * self._query_cost(search, count)
            if cost > hopeless:
                break
        return cost

    def _query_cost(self, search: Filter, count: int) -> float:
        """Look-ups take as long among all targets as in the sample. The rest grows with them."""
        chosen = spread(len(self._queries), count, offset=0.3)
        if self._queries is self._targets:
            chosen = np.setdiff1d(chosen, self._sample, assume_unique=True)
        if not len(chosen):
            return 0
        low = np.zeros(len(chosen), np.int64)
        found = search.search(self._queries, chosen, (low, low + len(self._sample)))
        return (found.fixed_cost + self._scale * found.growing_cost) / len(found.counts)
