"""A run folder, opened for reading."""

import os
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Self

import pyarrow as pa

from kband.base.errors import ConfigError, RunError
from kband.base.text import command, printable
from kband.base.urls import Url
from kband.config import Config
from kband.config.values import as_path, suggestion
from kband.pairs.inputs import Inputs
from kband.pairs.pairing import Pairing
from kband.pairs.partitions import Partition
from kband.results.results import Results
from kband.runs import merge
from kband.runs.ledger import DamagedPart, Ledger, count_methods
from kband.runs.manifest import Manifest
from kband.runs.receipts import Failure, Receipt
from kband.runs.run_inputs import RunInputs
from kband.runs.status import Status, status_of
from kband.scoring.scoring import Scoring

if TYPE_CHECKING:
    import pyarrow.dataset


class Run:
    """A run's rows and state. Reading an incomplete or damaged run raises `RunError`."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = as_path("a run folder", path)
        self.manifest = Manifest.load(self.path)
        self.schema: pa.Schema = self.manifest.schema
        self.ledger = Ledger.of(self.path.absolute(), self.manifest)
        self.stored = RunInputs.of(self.ledger.folder, self.manifest)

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
        for name in ("inputs", "_segment_pairings"):
            vars(self).pop(name, None)
        self.stored.drop_cache()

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
        """The sequences as they were read, with any that were added after them."""
        return self.stored.whole()

    @property
    def has_grown(self) -> bool:
        """Whether sequences were added to the run."""
        return len(self.manifest.segments) > 1

    @property
    def has_outdated_rows(self) -> bool:
        """Whether its parts may hold rows that added targets have pushed out of `top`."""
        return self.has_grown and self.config.top is not None

    def before_segment(self, segment: int) -> "Run":
        """This run as it was before a segment was added."""
        earlier = Run(self.path)
        earlier.manifest = replace(self.manifest, segments=self.manifest.segments[:segment])
        earlier.stored = self.stored.before_segment(segment)
        return earlier

    def status(self) -> Status:
        """Which parts are done, missing and failed. This looks at their sizes, not their bytes."""
        return self.recounted(
            status_of(self.manifest.plan, self.ledger.outcomes(self.manifest.plan))
        )

    def recounted(self, status: Status) -> Status:
        """The status that the receipts give, without outdated rows once the run is complete."""
        if not (status.complete and self.has_outdated_rows):
            return status
        methods: Counter[str] = Counter()
        for batch in self.batches(["method"]):
            methods.update(count_methods(batch))
        kept = methods.total()
        return replace(
            status, kept=kept, dropped=status.pairs - kept, methods=dict(methods.most_common())
        )

    def table(self, columns: Sequence[str] | None = None) -> pa.Table:
        """All rows in memory, ordered by query, then target."""
        batches = self.batches(columns)
        names = self.schema.names if columns is None else columns
        return pa.Table.from_batches(batches, pa.schema(map(self.schema.field, names)))

    def dataset(self) -> "pyarrow.dataset.Dataset":
        """The rows as a lazy Arrow dataset, to filter and project without loading them all.

        In a run that has grown, the rows of the added pairs come last.
        """
        import pyarrow.dataset as ds

        if self.has_outdated_rows:
            return ds.dataset(self.table())
        # Parquet checks each page as it is read. Arrow has no such thing, so it is checked now.
        is_parquet = self.ledger.format == "parquet"
        self._receipts(thorough=not is_parquet)
        format = (
            ds.ParquetFileFormat(page_checksum_verification=True)
            if is_parquet
            else ds.IpcFileFormat()
        )
        system, root = None, str(self.ledger.folder)
        if isinstance(self.ledger.folder, Url):
            system, root = self.ledger.folder.ask(lambda *found: found)
        parts = (self.ledger.part(partition.number) for partition in self.manifest.plan)
        paths = [f"{root}/{part.parent.name}/{part.name}" for part in parts]
        return ds.dataset(paths, self.schema, format, system)

    def batches(
        self, columns: Sequence[str] | None = None, query: int | None = None
    ) -> Iterator[pa.RecordBatch]:
        """The rows in order, a batch at a time; with `query`, at least the rows of that query."""
        for name in set(columns or ()) - set(self.schema.names):
            raise ConfigError(f"there is no column {name!r}{suggestion(name, self.schema.names)}")
        if twice := [name for name, count in Counter(columns or ()).items() if count > 1]:
            raise ConfigError(f"the column {twice[0]!r} is named twice")
        receipts = self._receipts()
        queries = None if query is None else range(query, query + 1)
        plans = self.partitions_with(queries)
        if not self.has_grown:
            return self._read(plans[0], receipts, columns)
        names = list(self.schema.names if columns is None else columns)
        needed = list(dict.fromkeys([*names, *merge.NEEDED]))
        segments = [self._read(plan, receipts, needed) for plan in plans]
        return (rows.select(names) for rows in merge.merged(segments, self.config.top, queries))

    def partitions_with(self, queries: range | None) -> list[Sequence[Partition]]:
        """For each segment, the partitions that hold pairs of these queries, or of any."""
        plans: list[Sequence[Partition]] = [segment.plan for segment in self.manifest.segments]
        if queries is None:
            return plans
        for index, (plan, pairing) in enumerate(zip(plans, self._segment_pairings, strict=True)):
            ends = (min(query, pairing.queries) for query in (queries.start, queries.stop))
            start, stop = map(pairing.start_of, ends)
            first = bisect_right(plan, start, key=attrgetter("stop"))
            plans[index] = plan[first : bisect_left(plan, stop, key=attrgetter("start"))]
        return plans

    def damaged_inputs(self) -> list[str]:
        """The stored input files that are missing or have changed."""
        return [
            f"{self.manifest.segments[segment].inputs_folder}/{name}" if segment else name
            for segment, names in self.stored.damaged().items()
            for name in names
        ]

    def results(self) -> Results:
        """The rows with their sequences and scoring, for an export."""
        if damaged := self.damaged_inputs():
            raise RunError(f"{printable(self.path)}: the stored inputs are damaged: {damaged[0]}")
        return self.as_results(self.batches())

    def as_results(self, batches: Iterable[pa.RecordBatch]) -> Results:
        """Like `results`, for rows of this run that come from elsewhere than its parts."""
        return Results(batches, self.schema, self.inputs, self.scoring, self.config)

    @cached_property
    def _segment_pairings(self) -> list[Pairing]:
        return self.stored.segment_pairings()

    def _read(
        self,
        plan: Sequence[Partition],
        receipts: Mapping[int, Receipt],
        columns: Sequence[str] | None,
    ) -> Iterator[pa.RecordBatch]:
        for partition in plan:
            try:
                yield from self.ledger.read(receipts[partition.number], columns)
            except (DamagedPart, FileNotFoundError) as error:
                # In an object store only sizes are checked on resuming, so the damage is noted.
                if in_store := isinstance(self.path, Url):
                    self.ledger.reject(Failure(number=partition.number, cause=f"damaged: {error}"))
                self._receipts(thorough=not in_store)
                raise RunError(f"{printable(self.path)} changed while it was read") from error

    def _receipts(self, *, thorough: bool = False) -> dict[int, Receipt]:
        """The receipt of every part. Raises `RunError` unless the run is complete."""
        outcomes = self.ledger.outcomes(self.manifest.plan, thorough=thorough)
        if not (status := status_of(self.manifest.plan, outcomes)).complete:
            lines = [f"{printable(self.path)} is {status}", *status.failures()]
            raise RunError("\n  ".join(lines) + f"\nTo finish it: {resume_command(self.path)}")
        return {each.number: each for each in outcomes if isinstance(each, Receipt)}


def resume_command(folder: Path) -> str:
    """The command that carries on the run in this folder, safe to paste into a shell."""
    return command("run", folder)
