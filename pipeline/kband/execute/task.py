"""The one function that Dask runs: align a partition, and publish its part."""

import errno
import os
import socket
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Self

import pyarrow as pa

import kband
from kband.base.errors import RunError
from kband.base.text import printable
from kband.config.alignment import AlignmentOptions
from kband.engine.aligner import RangeAligner, Stopped
from kband.execute.resources import Budget
from kband.pairs.partitions import Partition
from kband.runs.ledger import Ledger
from kband.runs.parts import read_part
from kband.runs.receipts import Failure, Outcome, Receipt
from kband.runs.run import INPUTS, Run
from kband.runs.stored_inputs import open_inputs
from kband.scoring.scoring import Scoring

if TYPE_CHECKING:
    from dask.bag import Bag

# The aligners of this process's latest attempts. Tasks share one, so that it can be stopped.
_aligners: dict[str, RangeAligner] = {}
_lock = threading.Lock()
_REMEMBERED = 8


class DiskFull(RunError):
    """Every other partition would fail in the same way, so the run ends at once."""


@dataclass(frozen=True)
class Task:
    """All that a worker is sent. It reads the sequences from the run folder itself."""

    ledger: Ledger
    scoring: Scoring
    options: AlignmentOptions
    budget: Budget
    version: str = field(default_factory=lambda: kband.__version__)
    attempt: str = field(default_factory=lambda: os.urandom(8).hex())

    @classmethod
    def of(cls, run: Run, budget: Budget) -> Self:
        """The task of a new attempt at this run."""
        options = {each.name: getattr(run.config, each.name) for each in fields(AlignmentOptions)}
        return cls(run.ledger, run.scoring, AlignmentOptions(**options), budget)

    def __dask_tokenize__(self) -> str:
        return self.attempt

    def rows(self, partition: Partition) -> Iterator[pa.RecordBatch]:
        """Align a partition."""
        if kband.__version__ != self.version:
            raise RunError(f"this worker has kband {kband.__version__}, not {self.version}")
        inputs = open_inputs(self.ledger.folder / INPUTS).paired_for(self.options)
        if partition.pairs:
            yield from self._aligner().rows(inputs, partition.start, partition.stop)

    def stored_or_aligned(self, partition: Partition) -> list[pa.RecordBatch]:
        """A partition's rows, from its part if that is finished."""
        if isinstance(self.ledger.outcome(partition.number, thorough=True), Receipt):
            return list(read_part(self.ledger.part(partition.number)))
        return list(self.rows(partition))

    def make_part(self, partition: Partition) -> Outcome:
        """Align a partition and publish it. A failure is returned, so that the others go on."""
        try:
            return self.ledger.write(partition, self.rows(partition), self.budget.group_bytes)
        except Stopped:
            raise
        except Exception as error:
            if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
                reason = os.strerror(error.errno).lower()
                raise DiskFull(
                    f"cannot write to {printable(self.ledger.folder)}: {reason}"
                ) from None
            return failure_of(partition, error, socket.gethostname())

    def stop(self) -> None:
        """End this attempt's work in this process, even in the middle of a pair."""
        self._aligner().stop()

    def _aligner(self) -> RangeAligner:
        with _lock:
            aligner = _aligners.pop(self.attempt, None) or RangeAligner(
                self.scoring, self.options, memory=self.budget.kernel_bytes
            )
            _aligners[self.attempt] = aligner
            if len(_aligners) > _REMEMBERED:
                del _aligners[next(iter(_aligners))]
            return aligner


def failure_of(partition: Partition, error: BaseException, host: str | None = None) -> Failure:
    """The record of an error."""
    cause = f"{type(error).__name__}: {error}".removesuffix(": ")
    if host:
        cause += f" (on {host})"
    return Failure(number=partition.number, cause=printable(cause, 1000))


def bag_of(function: Callable[[Partition], object], plan: Sequence[Partition]) -> "Bag":
    """The bag that applies a function to these partitions, one to a task."""
    import dask.bag

    bag: Bag = dask.bag.from_sequence(plan, partition_size=1).map(function)
    return bag
