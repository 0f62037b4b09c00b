"""The parts of a run and their receipts. Any number of processes may write them, without locks."""

import json
import os
import re
import time
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

import pyarrow as pa
import pyarrow.compute as pc

from kband.base.atomic import publish, publish_text, remove_temporaries, temporary_in
from kband.base.storage import REQUESTS_AT_ONCE, file_sizes, in_parallel, local_file
from kband.base.urls import Url
from kband.pairs.partitions import Partition
from kband.results.distance import null_distances
from kband.runs.layout import ALIGNMENTS, RECEIPTS
from kband.runs.manifest import Manifest, digest_of
from kband.runs.parts import GROUP_BYTES, checksum, read_part, write_rows
from kband.runs.receipts import Failure, Outcome, Receipt

_PART = re.compile(r"part-\d{5,}\.(parquet|arrow|json|failed)")
_CHANGED = "its checksum has changed"


class DamagedPart(ValueError):
    """A part's bytes are not those that its receipt describes."""


@dataclass(frozen=True)
class Ledger:
    """Writes, checks and reads parts. It is small enough to go with every task."""

    folder: Path
    format: str
    schema: pa.Schema
    first_parts: tuple[int, ...]
    """The number of each segment's first part."""
    fingerprints: tuple[str, ...]
    """Each segment's. It seals the receipts, so that a late task of another run cannot pass."""
    digits: int
    """Of a part's number in its name: enough for the first segment's names to sort."""

    @classmethod
    def of(cls, folder: Path, manifest: Manifest) -> Self:
        """The ledger of the run in this folder."""
        return cls(
            folder,
            manifest.settings["format"],
            manifest.schema,
            tuple(segment.plan[0].number for segment in manifest.segments),
            manifest.fingerprints,
            max(5, len(str(manifest.segments[0].plan[-1].number))),
        )

    def segment_of(self, number: int) -> int:
        """The segment that a part belongs to."""
        return bisect_right(self.first_parts, number) - 1

    def part(self, number: int) -> Path:
        """The file with a part's rows."""
        return self.folder / ALIGNMENTS / self._name(number, self.format)

    def write(
        self,
        partition: Partition,
        batches: Iterable[pa.RecordBatch],
        group_bytes: int = GROUP_BYTES,
        spared: Callable[[], int] = int,
    ) -> Receipt:
        """Publish a partition's rows, then its receipt. `spared` is asked after the last row."""
        number, started = partition.number, time.perf_counter()
        tally = _Tally()
        temporary = temporary_in(self.folder / ALIGNMENTS)
        try:
            with pa.OSFile(os.fsencode(temporary), "wb") as file:
                write_rows(file, self.format, self.schema, map(tally.add, batches), group_bytes)
            # A task may run twice at once, and the two files may differ in their bytes.
            if isinstance(earlier := self.outcome(number, thorough=True), Receipt):
                return earlier
            receipt = Receipt(
                number=number,
                pairs=partition.pairs,
                rows=tally.methods.total(),
                methods=dict(tally.methods),
                null_distances=tally.null_distances,
                spared=spared(),
                bytes=temporary.stat().st_size,
                crc32=checksum(temporary),
                seconds=round(time.perf_counter() - started, 3),
            )
            publish(temporary, self.part(number))
        finally:
            temporary.unlink(missing_ok=True)
        self._note(receipt, "json")
        if earlier:
            self._record(number, "failed").unlink(missing_ok=True)
        return receipt

    def read(
        self, receipt: Receipt, columns: Sequence[str] | None = None
    ) -> Iterator[pa.RecordBatch]:
        """A finished part's rows. Raises `DamagedPart` before the first if its bytes changed."""
        with local_file(self.part(receipt.number)) as file:
            if checksum(file) != receipt.crc32:
                raise DamagedPart(_CHANGED)
            yield from read_part(file, columns)

    def note_failure(self, failure: Failure) -> None:
        """Record why a part is lacking, if the disk allows it: the next attempt needs no record."""
        with suppress(OSError):
            self._note(failure, "failed")

    def reject(self, failure: Failure) -> None:
        """Withdraw a part's receipt, so that the next attempt makes the part again."""
        with suppress(OSError):
            self._record(failure.number, "json").unlink(missing_ok=True)
        self.note_failure(failure)

    def outcome(
        self, number: int, *, thorough: bool = False, size: int | None = None
    ) -> Outcome | None:
        """What became of a part, or None if nothing has.

        `thorough` reads all of its bytes. `size` is that of its file, if a listing has given it.
        """
        try:
            receipt = Receipt(**self._read(number, "json"))
        except (FileNotFoundError, ValueError, TypeError):
            try:
                return Failure(**self._read(number, "failed"))
            except (FileNotFoundError, ValueError, TypeError):
                return None
        try:
            size = self.part(number).stat().st_size if size is None else size
            if size != receipt.bytes:
                return Failure(number=number, cause=f"damaged: {size} bytes, not {receipt.bytes}")
            if thorough:
                with local_file(self.part(number)) as file:
                    if checksum(file) != receipt.crc32:
                        return Failure(number=number, cause=f"damaged: {_CHANGED}")
        except FileNotFoundError:
            return None
        return receipt

    def outcomes(
        self,
        partitions: Sequence[Partition],
        *,
        thorough: bool = False,
        threads: int = 1,
        known: Mapping[int, Outcome | None] | None = None,
    ) -> list[Outcome | None]:
        """The `outcome` of each.

        An object store is listed once. It is then asked only for the receipts that it has, and not
        for those already `known` whose parts are still there.
        """
        numbers = [partition.number for partition in partitions]
        if not isinstance(self.folder, Url):
            return in_parallel(lambda n: self.outcome(n, thorough=thorough), numbers, threads)
        records = {name.partition(".")[0] for name in file_sizes(self.folder / RECEIPTS)}
        sizes = file_sizes(self.folder / ALIGNMENTS)

        def listed_outcome(number: int) -> Outcome | None:
            part = self.part(number)
            if part.stem not in records:
                return None
            receipt, size = known.get(number) if known else None, sizes.get(part.name)
            if isinstance(receipt, Receipt) and receipt.bytes == size:
                return receipt
            return self.outcome(number, thorough=thorough, size=size)

        return in_parallel(listed_outcome, numbers, REQUESTS_AT_ONCE)

    def count_receipts(self) -> int:
        """From one listing: a thousand shards must not each open every receipt."""
        return sum(1 for _ in (self.folder / RECEIPTS).glob("part-*.json"))

    def _name(self, number: int, ending: str) -> str:
        return f"part-{number:0{self.digits}}.{ending}"

    def _record(self, number: int, ending: str) -> Path:
        return self.folder / RECEIPTS / self._name(number, ending)

    def _note(self, outcome: Outcome, ending: str) -> None:
        record = asdict(outcome)
        sealed = record | {"seal": self._seal(outcome.number, record)}
        # If a power cut tears a receipt, its seal shows it, and the part is only made again.
        publish_text(self._record(outcome.number, ending), json.dumps(sealed) + "\n", durable=False)

    def _read(self, number: int, ending: str) -> dict[str, Any]:
        record = dict(json.loads(self._record(number, ending).read_bytes()))
        if record.pop("seal", None) != self._seal(number, record) or record["number"] != number:
            raise ValueError("damaged, or the receipt of another part")
        return record

    def _seal(self, number: int, record: dict[str, Any]) -> str:
        return digest_of([self.fingerprints[self.segment_of(number)], record])


def clear_parts(folder: Path) -> None:
    """Remove every part and receipt from a run folder, and nothing that is not kband's."""
    for name in (RECEIPTS, ALIGNMENTS):
        remove_temporaries(folder / name, abandoned_only=False)
        parts = [path for path in (folder / name).glob("part-*") if _PART.fullmatch(path.name)]
        threads = REQUESTS_AT_ONCE if isinstance(folder, Url) else 1
        in_parallel(lambda path: path.unlink(missing_ok=True), parts, threads)


class _Tally:
    """The counts on a receipt, taken as the rows are written."""

    def __init__(self) -> None:
        self.methods: Counter[str] = Counter()
        self.null_distances = 0

    def add(self, batch: pa.RecordBatch) -> pa.RecordBatch:
        self.methods.update(count_methods(batch))
        self.null_distances += null_distances(batch)
        return batch


def count_methods(batch: pa.RecordBatch) -> dict[str, int]:
    """How many of these rows each method produced."""
    return {each["values"]: each["counts"] for each in pc.value_counts(batch["method"]).to_pylist()}
