"""The parts of a run and their receipts. Any number of processes may write them, without locks."""

import json
import os
import re
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from kband.base.atomic import publish, publish_text, remove_temporaries, temporary_in
from kband.pairs.partitions import Partition
from kband.runs.manifest import digest_of
from kband.runs.parts import GROUP_BYTES, checksum, write_rows
from kband.runs.receipts import Failure, Outcome, Receipt

ALIGNMENTS, RECEIPTS = "alignments", "receipts"
_PART = re.compile(r"part-\d{5,}\.(parquet|arrow|json|failed)")


@dataclass(frozen=True)
class Ledger:
    """Small enough to go with every task."""

    folder: Path
    format: str
    schema: pa.Schema
    fingerprint: str
    """On every receipt, so that a straggler from an overwritten run cannot pass for this one's."""

    def part(self, number: int) -> Path:
        """Where a part's rows are."""
        return self.folder / ALIGNMENTS / f"part-{number:05}.{self.format}"

    def write(
        self,
        partition: Partition,
        batches: Iterable[pa.RecordBatch],
        group_bytes: int = GROUP_BYTES,
    ) -> Receipt:
        """Publish a partition's rows, and then its receipt."""
        number, started = partition.number, time.perf_counter()
        methods: Counter[str] = Counter()
        temporary = temporary_in(self.folder / ALIGNMENTS)
        try:
            with pa.OSFile(os.fsencode(temporary), "wb") as file:
                write_rows(file, self.format, self.schema, _counted(batches, methods), group_bytes)
            # A task may run twice at once, and the two files may differ in their bytes.
            if isinstance(twin := self.outcome(number, thorough=True), Receipt):
                return twin
            receipt = Receipt(
                number=number,
                pairs=partition.pairs,
                rows=methods.total(),
                methods=dict(methods),
                bytes=temporary.stat().st_size,
                crc32=checksum(temporary),
                seconds=round(time.perf_counter() - started, 3),
            )
            publish(temporary, self.part(number))
        finally:
            temporary.unlink(missing_ok=True)
        self._note(receipt, "json")
        self._record(number, "failed").unlink(missing_ok=True)
        return receipt

    def note_failure(self, failure: Failure) -> None:
        """Record why a part is lacking, if the disk allows it: the next attempt needs no record."""
        with suppress(OSError):
            self._note(failure, "failed")

    def reject(self, failure: Failure) -> None:
        """Withdraw a part's receipt, so that the next attempt makes the part again."""
        with suppress(OSError):
            self._record(failure.number, "json").unlink(missing_ok=True)
        self.note_failure(failure)

    def outcome(self, number: int, *, thorough: bool = False) -> Outcome | None:
        """What became of a part, or None if nothing has. `thorough` reads all of its bytes."""
        try:
            receipt = Receipt(**self._read(number, "json"))
        except (FileNotFoundError, ValueError, TypeError):
            try:
                return Failure(**self._read(number, "failed"))
            except (FileNotFoundError, ValueError, TypeError):
                return None
        try:
            size = self.part(number).stat().st_size
        except FileNotFoundError:
            return None
        if size != receipt.bytes:
            return Failure(number=number, cause=f"damaged: {size} bytes, not {receipt.bytes}")
        if thorough and checksum(self.part(number)) != receipt.crc32:
            return Failure(number=number, cause="damaged: its checksum has changed")
        return receipt

    def count_receipts(self) -> int:
        """From one listing: a thousand shards must not each open every receipt."""
        return sum(1 for _ in (self.folder / RECEIPTS).glob("part-*.json"))

    def _record(self, number: int, ending: str) -> Path:
        return self.folder / RECEIPTS / f"part-{number:05}.{ending}"

    def _note(self, outcome: Outcome, ending: str) -> None:
        record = asdict(outcome)
        sealed = record | {"seal": self._seal(record)}
        # If a power cut tears a receipt, its seal shows it, and the part is only made again.
        publish_text(self._record(outcome.number, ending), json.dumps(sealed) + "\n", durable=False)

    def _read(self, number: int, ending: str) -> dict[str, Any]:
        record = dict(json.loads(self._record(number, ending).read_bytes()))
        if record.pop("seal", None) != self._seal(record) or record["number"] != number:
            raise ValueError("damaged, or the receipt of another part")
        return record

    def _seal(self, record: dict[str, Any]) -> str:
        return digest_of([self.fingerprint, record])


def clear_parts(folder: Path) -> None:
    """Remove every part and receipt from a run folder, and nothing that is not kband's."""
    for name in (RECEIPTS, ALIGNMENTS):
        remove_temporaries(folder / name, abandoned_only=False)
        for path in (folder / name).glob("part-*"):
            if _PART.fullmatch(path.name):
                path.unlink(missing_ok=True)


def _counted(batches: Iterable[pa.RecordBatch], methods: Counter[str]) -> Iterator[pa.RecordBatch]:
    for batch in batches:
        for entry in pc.value_counts(batch["method"]).to_pylist():
            methods[entry["values"]] += entry["counts"]
        yield batch
