"""A plan: contiguous ranges of pair numbers, of about equal work."""

import heapq
import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from kband.config.execution import MOST_PARTS
from kband.pairs.inputs import Inputs
from kband.pairs.work import Sums, work_of

# A job of W cells gets sqrt(W / _GRAIN) partitions. Their number and their size grow together,
# so that a job of seconds has one for each core, and one of months has no flood of files.
_GRAIN = 1e9
# But one of about a minute is the largest, so that thousands of threads stay busy to the end.
_LARGEST = 1e12
_QUERIES_A_PART = 8


class Partition(NamedTuple):
    """The pairs from `start` up to `stop`. Their rows are the part with this number."""

    number: int
    start: int
    stop: int
    work: int

    @property
    def pairs(self) -> int:
        """How many pairs it has."""
        return self.stop - self.start


def make_plan(
    inputs: Inputs,
    parts: int | None = None,
    shares: Sums | None = None,
    *,
    whole_queries: bool = False,
    effort: int = 1,
) -> tuple[Partition, ...]:
    """Cut the pairs into about `parts` partitions. No pairs make one empty partition.

    `effort` is how many of the usual cells one cell of this job's method is worth. With an index,
    `shares` is how much of each query's work it leaves.
    """
    pairing = inputs.pairing
    work = work_of(inputs, shares)
    cells = effort * work.total
    count = parts or min(MOST_PARTS, round(max(1, math.sqrt(cells / _GRAIN), cells / _LARGEST)))
    # A query that is cut in two is searched for twice, and shares no rows with its copies.
    whole_queries |= shares is not None and pairing.queries >= _QUERIES_A_PART * count
    share = work.total / count
    cuts = {0: 0.0, len(pairing): work.total}
    for step in range(1, count if len(pairing) else 0):
        start = work.pair_at(step * share)
        stop = start + 1
        if whole_queries:
            query = pairing.query_of(start)
            start, stop = pairing.start_of(query), pairing.start_of(query + 1)
        low, high = work.before(start), work.before(stop)
        # Cut at the nearer end of what lies across the mark; at both, if it is a share by itself.
        if high - low >= share or step * share - low <= high - step * share:
            cuts[start] = low
        if high - low >= share or step * share - low > high - step * share:
            cuts[stop] = high
    bounds = list(pairwise(sorted(cuts))) or [(0, 0)]
    return tuple(
        Partition(number, start, stop, effort * round(cuts[stop] - cuts[start]))
        for number, (start, stop) in enumerate(bounds)
    )


def largest_first(partitions: Iterable[Partition]) -> list[Partition]:
    """The order in which no core is left alone with a large partition at the end."""
    return sorted(partitions, key=lambda partition: (-partition.work, partition.number))


def shard_of(plan: Sequence[Partition], index: int, count: int) -> list[Partition]:
    """Share `index` of `count`. Each partition goes to the shard that has the least work so far."""
    loads = [(0, shard) for shard in range(min(count, len(plan)))]
    chosen = []
    for partition in largest_first(plan):
        load, shard = loads[0]
        heapq.heapreplace(loads, (load + partition.work, shard))
        if shard == index:
            chosen.append(partition)
    return sorted(chosen)
