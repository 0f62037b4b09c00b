"""Stores the batches of one input as they are read, and warns of what was changed or skipped."""

from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from kband.base.arrays import text_parts
from kband.base.origin import Origin
from kband.base.text import counted, quoted
from kband.config.inputs import InputOptions
from kband.sequences.buffers import GrowingBuffers, texts_in
from kband.sequences.ids import filled_ids, find_repeat, hash_ids
from kband.sequences.readers.batch import EXAMPLES, Batch
from kband.sequences.readers.symbols import Symbols


@dataclass
class Skipped:
    """How many records of an input were skipped, and why the first few were."""

    count: int = 0
    reasons: list[str] = field(default_factory=list)

    def add(self, reasons: dict[int, str]) -> None:
        """Count the records at these positions. A reason may be blank."""
        self.count += len(reasons)
        given = (reasons[row] for row in sorted(reasons) if reasons[row])
        self.reasons = [*self.reasons, *given][:EXAMPLES]

    def warn(self, origin: Origin, noun: str) -> None:
        """Give the count and the reasons, if anything was skipped."""
        if self.count:
            more = "; ..." if self.count > len(self.reasons) else ""
            reasons = (reason.removeprefix(f"{origin.name}, ") for reason in self.reasons)
            origin.notice(f"skipped {counted(self.count, noun)}: {'; '.join(reasons)}{more}")


class Collector:
    """The queries or the targets, on their way into the buffers."""

    def __init__(
        self, buffers: GrowingBuffers, side: str, origin: Origin, options: InputOptions
    ) -> None:
        self.side, self.origin = side, origin
        self.size = 0
        """How many records were read, skipped ones included."""
        self.counts = np.zeros(256, np.int64)
        self._buffers = buffers
        self._symbols = Symbols(options)
        self._hashes = bytearray()
        self._described = False
        self._ends = {"ids": 0, "letters": 0}
        for column in self._ends:
            buffers.append(f"{side}.{column}", np.empty(0, np.uint8))
            buffers.append(f"{side}.{column}.offsets", np.zeros(1, np.int64))

    def add(self, batch: Batch, skipped: list[int], *, watch_ids: bool) -> None:
        """Store a batch, but for the records at these positions."""
        for message, number in batch.notices:
            batch.origin.notice(message, number)
        has_ids = batch.ids is not None
        batch = replace(batch, ids=filled_ids(batch.ids, self.size, len(batch)))
        self.size += len(batch)
        if skipped:
            batch = batch.take(np.delete(np.arange(len(batch)), skipped))
        if watch_ids and (has_ids or self._hashes):
            self._hashes += hash_ids(batch.ids).data
        self._described |= batch.described
        for resolved in self._symbols.add(batch):
            self._store(resolved)

    def finish(self) -> None:
        """Store what still waits, and warn of repeated ids."""
        for resolved in self._symbols.finish():
            self._store(resolved)
        hashes, self._hashes = np.frombuffer(self._hashes, np.uint64), bytearray()
        if len(hashes) > 1 and (name := find_repeat(self.ids()[-len(hashes) :], hashes)):
            advice = "; --full-header keeps each header whole as its id" if self._described else ""
            self.origin.notice(
                f"some ids are repeated, such as {quoted(name)}; all records are kept, and the "
                f"index columns tell them apart{advice}"
            )

    def ids(self) -> pa.Array:
        """The ids that are stored."""
        return texts_in(self._buffers, f"{self.side}.ids")

    def _store(self, batch: Batch) -> None:
        for column, array in (("ids", batch.ids), ("letters", batch.letters)):
            offsets, data = text_parts(array)
            self._buffers.append(f"{self.side}.{column}", data)
            self._buffers.append(f"{self.side}.{column}.offsets", offsets[1:] + self._ends[column])
            self._ends[column] += len(data)
        self.counts += batch.counts
