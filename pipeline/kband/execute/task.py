"""The task that threads and workers run: align a partition, and publish its part."""

import errno
import os
import socket
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Self, TypeVar

import pyarrow as pa

import kband
from kband.base.errors import RunError
from kband.base.object_store import StoreOutage, StoreRefusal, retries_ended_by
from kband.base.text import printable
from kband.base.urls import Url
from kband.config import Config
from kband.config.alignment import AlignmentOptions
from kband.config.job import alignment_options
from kband.engine.aligner import RangeAligner, Stopped, Tally
from kband.execute.resources import Budget, budget_of
from kband.index.copies import has_copies
from kband.index.index import Index
from kband.pairs.partitions import Partition
from kband.runs.ledger import DamagedPart, Ledger
from kband.runs.merge import merged
from kband.runs.receipts import Failure, Outcome, Receipt
from kband.runs.run import Run
from kband.runs.run_inputs import RunInputs
from kband.runs.stored_floors import open_floors, ready_floors
from kband.runs.stored_index import open_index, ready_index
from kband.scoring.scoring import Scoring

if TYPE_CHECKING:
    from dask.bag import Bag

T = TypeVar("T")


class DiskFull(RunError):
    """The disk or the quota is full."""


ENDS_THE_RUN = (DiskFull, StoreOutage, StoreRefusal)
"""Every other partition would fail in the same way."""


class _Attempt(NamedTuple):
    """What the tasks of one attempt share within a process, so that they can be stopped."""

    aligner: RangeAligner
    stopped: threading.Event


_attempts: dict[str, _Attempt] = {}
_lock = threading.Lock()
_REMEMBERED = 8


@dataclass(frozen=True)
class Task:
    """All that a worker is sent. It reads the sequences from the run folder itself."""

    ledger: Ledger
    inputs: RunInputs
    scoring: Scoring
    options: AlignmentOptions
    budget: Budget
    cache_bytes: int
    indexes: dict[int, Path]
    """The file with the index of each of the attempt's segments."""
    floors: dict[int, Path]
    """The file with the floors of each segment that has them."""
    partitions: int
    """How many partitions the attempt has."""
    version: str = field(default_factory=lambda: kband.__version__)
    attempt: str = field(default_factory=lambda: os.urandom(8).hex())

    @classmethod
    def of(cls, run: Run, config: Config, partitions: Sequence[Partition]) -> Self:
        """The task of a new attempt at these partitions, with the resources in `config`."""
        options = alignment_options(run.config)
        segments = {run.ledger.segment_of(partition.number) for partition in partitions}
        indexes = {} if config.no_index else {each: ready_index(run, each) for each in segments}
        floors = {each: path for each in segments if (path := ready_floors(run, each))}
        resources = budget_of(config), config.cache_bytes
        return cls(
            run.ledger,
            run.stored,
            run.scoring,
            options,
            *resources,
            indexes,
            floors,
            len(partitions),
        )

    def __dask_tokenize__(self) -> str:
        return self.attempt

    def rows(self, partition: Partition, tally: Tally | None = None) -> Iterator[pa.RecordBatch]:
        """Align a partition."""
        if kband.__version__ != self.version:
            raise RunError(f"this worker has kband {kband.__version__}, not {self.version}")
        segment = self.ledger.segment_of(partition.number)
        arrays = open_index(self.indexes[segment]) if segment in self.indexes else {}
        if has_copies(arrays):  # the first of a sequence's copies may lie anywhere
            inputs = self.inputs.of_segment(segment)
        else:
            inputs = self.inputs.of_partition(segment, partition, self.cache_bytes)
        if segment in self.floors:
            inputs = replace(inputs, top_floors=open_floors(self.floors[segment]))
        if partition.pairs:
            index = Index(inputs, self.scoring, self.options, arrays) if arrays else None
            aligner = self._shared().aligner
            aligner.share_threads(self.budget.threads, self.partitions)
            yield from aligner.rows(inputs, partition.start, partition.stop, index, tally)

    def stored_or_aligned(self, partition: Partition) -> list[pa.RecordBatch]:
        """A partition's rows, from its part if that is finished and sound."""
        if isinstance(receipt := self.ledger.outcome(partition.number), Receipt):
            with suppress(DamagedPart):
                return list(self.ledger.read(receipt))
        return [batch.select(self.ledger.schema.names) for batch in self.rows(partition)]

    def merged_rows(self, span: "_Span") -> list[pa.RecordBatch]:
        """The rows of some queries in a run that has grown."""
        segments = [chain.from_iterable(map(self.stored_or_aligned, each)) for each in span.plans]
        return list(merged(segments, self.options.top, span.queries))

    def make_part(self, partition: Partition) -> Outcome:
        """Align a partition and publish it. A failure is returned, so that the others go on."""
        tally = Tally()
        try:
            with retries_ended_by(self._shared().stopped):
                rows = self.rows(partition, tally)
                return self.ledger.write(
                    partition, rows, self.budget.group_bytes, lambda: tally.spared
                )
        except (Stopped, *ENDS_THE_RUN):
            raise
        except Exception as error:
            if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
                folder = self.ledger.folder
                place = tempfile.gettempdir() if isinstance(folder, Url) else folder
                reason = os.strerror(error.errno).lower()
                raise DiskFull(f"cannot write to {printable(place)}: {reason}") from None
            return failure_of(partition, error, socket.gethostname())

    def stop(self) -> None:
        """End this attempt's work in this process, even in the middle of a pair."""
        shared = self._shared()
        shared.stopped.set()
        shared.aligner.stop()

    def close(self) -> None:
        """Free what this attempt has kept in this process."""
        self._shared().aligner.forget()

    def _shared(self) -> _Attempt:
        with _lock:
            if self.attempt not in _attempts:  # a worker is not told when an attempt has ended
                for earlier in _attempts.values():
                    earlier.aligner.forget()
            shared = _attempts.pop(self.attempt, None) or _Attempt(
                RangeAligner(self.scoring, self.options, memory=self.budget.kernel_bytes),
                threading.Event(),
            )
            _attempts[self.attempt] = shared
            if len(_attempts) > _REMEMBERED:
                del _attempts[next(iter(_attempts))]
            return shared


@dataclass(frozen=True)
class _Span:
    """Some queries, and for each segment the partitions that hold their pairs."""

    queries: range
    plans: list[Sequence[Partition]]


def bag_of_rows(run: Run, config: Config) -> "Bag":
    """A bag of a run's rows as record batches, in order. It writes no part."""
    task = Task.of(run, config, run.manifest.plan)
    if run.has_grown:
        pairings = run.stored.segment_pairings()
        # Cut where each part starts, among the queries that its own segment brought.
        cuts = {0, pairings[-1].queries}
        old = 0
        for segment, pairing in zip(run.manifest.segments, pairings, strict=True):
            cuts |= {max(old, pairing.query_of(each.start)) for each in segment.plan}
            old = pairing.queries
        spans = [range(*ends) for ends in pairwise(sorted(cuts))]
        lists = bag_of(task.merged_rows, [_Span(s, run.partitions_with(s)) for s in spans])
    else:
        lists = bag_of(task.stored_or_aligned, run.manifest.plan)
    batches: Bag = lists.flatten()
    return batches


def failure_of(partition: Partition, error: BaseException, host: str | None = None) -> Failure:
    """The record of an error."""
    cause = f"{type(error).__name__}: {error}".removesuffix(": ")
    if host:
        cause += f" (on {host})"
    return Failure(number=partition.number, cause=printable(cause, 1000))


def bag_of(function: Callable[[T], object], items: Sequence[T]) -> "Bag":
    """The bag that applies a function to these items, one to a task."""
    import dask.bag

    bag: Bag = dask.bag.from_sequence(items, partition_size=1).map(function)
    return bag
