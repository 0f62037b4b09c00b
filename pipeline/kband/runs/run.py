"""A run folder, opened for reading."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

import pyarrow as pa

from kband.base.errors import ConfigError, RunError
from kband.base.text import command, printable
from kband.config import Config
from kband.config.values import as_path, suggestion
from kband.pairs.inputs import Inputs
from kband.pairs.partitions import Partition
from kband.results.results import Results
from kband.runs.ledger import Ledger
from kband.runs.manifest import Manifest
from kband.runs.parts import read_part
from kband.runs.receipts import Receipt
from kband.runs.status import Status, status_of
from kband.runs.stored_inputs import damaged_inputs, open_inputs
from kband.scoring.scoring import Scoring

if TYPE_CHECKING:
    import pyarrow.dataset

INPUTS, LOGS = "inputs", "worker-logs"


class Run:
    """A run's rows and state. Reading an incomplete or damaged run raises `RunError`."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = as_path("a run folder", path)
        self.manifest = Manifest.load(self.path)
        self.schema: pa.Schema = self.manifest.schema
        format = self.manifest.settings["format"]
        self.ledger = Ledger(self.path.absolute(), format, self.schema, self.manifest.fingerprint)

    def __repr__(self) -> str:
        return f"<Run {str(self.path)!r}, {self.status()}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Unmap the stored inputs, so that the folder can be moved or removed.

        The run can still be read: that maps them again.
        """
        vars(self).pop("inputs", None)

    @cached_property
    def config(self) -> Config:
        """The settings of the run, resolved."""
        return Config(**self.manifest.settings, output=self.ledger.folder)

    @cached_property
    def scoring(self) -> Scoring:
        """The scoring in force."""
        return Scoring.from_json(self.manifest.scoring)

    @cached_property
    def inputs(self) -> Inputs:
        """The sequences, as they were read."""
        return open_inputs(self.ledger.folder / INPUTS).paired_for(self.config)

    def status(self) -> Status:
        """Which parts are done, missing and failed. This looks at sizes, and reads no rows."""
        return self._status(thorough=False)

    def table(self, columns: Sequence[str] | None = None) -> pa.Table:
        """All rows in memory, ordered by query, then target."""
        batches = self.batches(columns)
        names = self.schema.names if columns is None else columns
        return pa.Table.from_batches(batches, pa.schema(map(self.schema.field, names)))

    def dataset(self) -> "pyarrow.dataset.Dataset":
        """The rows as a lazy Arrow dataset, to filter and project without loading them all."""
        import pyarrow.dataset as ds

        # Parquet checks each page as it is read. Arrow has no such thing, so it is checked now.
        if self.ledger.format == "parquet":
            self._require(self.status())
            format = ds.ParquetFileFormat(page_checksum_verification=True)
        else:
            self._require(self._status(thorough=True))
            format = ds.IpcFileFormat()
        parts = [str(self.ledger.part(partition.number)) for partition in self.manifest.plan]
        return ds.dataset(parts, self.schema, format)

    def batches(
        self, columns: Sequence[str] | None = None, query: int | None = None
    ) -> Iterator[pa.RecordBatch]:
        """The rows in order, a batch at a time; with `query`, of the parts that hold that query."""
        for name in set(columns or ()) - set(self.schema.names):
            raise ConfigError(f"there is no column {name!r}{suggestion(name, self.schema.names)}")
        if twice := [name for name, count in Counter(columns or ()).items() if count > 1]:
            raise ConfigError(f"the column {twice[0]!r} is named twice")
        self._require(self.status())
        plan: Sequence[Partition] = self.manifest.plan
        if query is not None:
            start, stop = (self.inputs.pairing.start_of(index) for index in (query, query + 1))
            plan = [each for each in plan if each.start < stop and start < each.stop]
        return (batch for partition in plan for batch in self._read(partition, columns))

    def results(self) -> Results:
        """The rows with their sequences and scoring, for an export."""
        if damaged := damaged_inputs(self.ledger.folder / INPUTS):
            raise RunError(f"{printable(self.path)}: the stored inputs are damaged: {damaged[0]}")
        return self.as_results(self.batches())

    def as_results(self, batches: Iterable[pa.RecordBatch]) -> Results:
        """Like `results`, for rows of this run that come from elsewhere than its parts."""
        return Results(batches, self.schema, self.inputs, self.scoring, self.config)

    def _read(
        self, partition: Partition, columns: Sequence[str] | None
    ) -> Iterator[pa.RecordBatch]:
        outcome = self.ledger.outcome(partition.number, thorough=True)
        if not isinstance(outcome, Receipt):
            self._require(self._status(thorough=True))
        return read_part(self.ledger.part(partition.number), columns)

    def _status(self, *, thorough: bool) -> Status:
        plan = self.manifest.plan
        return status_of(plan, (self.ledger.outcome(p.number, thorough=thorough) for p in plan))

    def _require(self, status: Status) -> None:
        if not status.complete:
            lines = [f"{printable(self.path)} is {status}", *status.failures()]
            raise RunError("\n  ".join(lines) + f"\nTo finish it: {resume_command(self.path)}")


def resume_command(folder: Path) -> str:
    """The command that carries on the run in this folder, safe to paste into a shell."""
    return command("run", folder)
