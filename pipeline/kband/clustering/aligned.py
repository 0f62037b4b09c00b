"""Rows aligned on demand: each question becomes a step of tasks, on threads or on a cluster."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from typing import TypeVar

import pyarrow as pa

from kband.clustering.components import Components
from kband.clustering.offers import BestOffers, Groups
from kband.clustering.pace import Pace
from kband.clustering.pairings import Chosen
from kband.clustering.pool import Pool, Task
from kband.clustering.source import Offers, Round, TooManyPairs
from kband.clustering.tasks import BlockRows, ChosenRows, Connections
from kband.clustering.thresholds import PAIR, Threshold
from kband.pairs.pairing import Indices
from kband.pairs.partitions import Partition

T = TypeVar("T")

TASK_CELLS = 2**30
"""A step is not cut into tasks whose tables have fewer cells than this."""

_TASKS_A_THREAD = 8
# A task returns its rows all at once.
_MOST_ROWS = 2**17


@dataclass(frozen=True)
class AlignedRows:
    """A `RowSource` that aligns."""

    pool: Pool
    pace: Pace
    cells: float
    """In the table of a typical pair."""
    ignored: str | None = None

    def rows(self, pairs: Chosen, columns: Sequence[str] = ()) -> Iterator[pa.RecordBatch]:
        tasks = max(self._tasks(len(pairs)), math.ceil(len(pairs) / _MOST_ROWS))
        task = ChosenRows(pairs, [*PAIR, *columns], self.ignored)
        return chain.from_iterable(self._step(task, 0, len(pairs), tasks))

    def among(
        self, block: Indices, columns: Sequence[str] = (), most: int | None = None
    ) -> Iterator[pa.RecordBatch]:
        tasks, count = self._tasks(len(block) * (len(block) - 1) // 2), 0
        limit = math.inf if most is None else most
        task = BlockRows(block, [*PAIR, *columns], limit)
        results = self._step(task, 0, len(block), tasks, shown=most is None)
        for rows in chain.from_iterable(results):
            if (count := count + len(rows)) <= limit:
                yield rows
        if count > limit:
            raise TooManyPairs

    def offers(self, round: Round) -> Iterator[Offers]:
        groups = Groups.of(round)
        task, count = BestOffers(groups, round.centroids, round.ranks), len(groups.starts)
        for offers in self._step(task, 0, count, self._tasks(count * len(round.centroids))):
            yield groups.spread(offers, round)

    def connect(self, members: Indices, components: Components, start: int, stop: int) -> int:
        tasks = self._tasks((stop - start) * (len(members) - start))
        task = Connections(members, components.parents)
        for pairs in self._step(task, start, stop, tasks):
            components.join(*pairs)
        return stop

    def without(self, threshold: Threshold) -> tuple["AlignedRows", float]:
        return replace(self, ignored=threshold.option), math.inf

    def _tasks(self, pairs: int) -> int:
        return min(math.ceil(pairs * self.cells / TASK_CELLS), _TASKS_A_THREAD * self.pool.threads)

    def _step(
        self, task: Task[T], start: int, stop: int, tasks: int, *, shown: bool = True
    ) -> Iterator[T]:
        """The results of a task on so many equal parts of a range, as they come."""
        cuts = sorted({start + (stop - start) * each // max(tasks, 1) for each in range(tasks + 1)})
        parts = [Partition(number, *ends, work=1) for number, ends in enumerate(pairwise(cuts))]
        done = 0
        for result in self.pool.map(task, parts) if parts else ():
            if result is not None:
                done += 1
                yield result
            self.pace.show(shown * done / len(parts))
