"""Reads Parquet and Arrow IPC files."""

import io
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import groupby
from typing import IO, Any

import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import to_integers
from kband.base.origin import Origin
from kband.base.text import printable
from kband.sequences.readers import limits
from kband.sequences.readers.parallel import in_order, reading_threads
from kband.sequences.readers.tables.arrow_sizes import FILE_MAGIC, unpacked_size
from kband.sequences.readers.tables.columns import SAMPLE_ROWS, Columns, Slab
from kband.sequences.readers.tables.typed import Selection, read_batches

# A row group that unpacks to no more than so many batches is read whole, by any thread.
_BATCHES_HELD = 8


def read_parquet(file: IO[bytes], columns: Columns[Any]) -> Iterator[Slab]:
    """The wanted columns of a Parquet file, in bounded memory however large its row groups."""
    with _refusing_damage("Parquet", columns.origin):
        size = file.seek(0, 2)
        parquet = _Parquet(file, columns.origin)
        selection = Selection(parquet.schema, parquet.first_rows, columns)
        slabs = selection.slabs(parquet.batches(selection.names, reading_threads(columns.options)))
        yield from _within_limit(slabs, size, columns.origin)


def read_arrow(file: IO[bytes], columns: Columns[Any]) -> Iterator[Slab]:
    """The wanted columns of an Arrow IPC file or stream."""
    with _refusing_damage("Arrow", columns.origin):
        is_file = file.read(len(FILE_MAGIC)) == FILE_MAGIC
        size = file.seek(0, 2)
        if limits.expands_too_far(size, unpacked_size(file, is_file=is_file)):
            raise columns.origin.error(limits.EXPANDS_TOO_FAR)
        file.seek(0)
        if is_file:
            reader = pa.ipc.open_file(file)
            batches = map(reader.get_batch, range(reader.num_record_batches))
        else:
            batches = reader = pa.ipc.open_stream(file)
        slabs = read_batches(map(_validated, batches), reader.schema, columns)
        yield from _within_limit(slabs, size, columns.origin)


class _View(io.RawIOBase):
    """A file with a position of its own. Arrow seeks without a lock when it opens one."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._position = file, 0

    def readable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        start = (0, self._position, os.fstat(self._file.fileno()).st_size)[whence]
        self._position = start + offset
        return self._position

    def read(self, size: int = -1) -> bytes:
        data = b""
        while more := os.pread(self._file.fileno(), size - len(data), self._position):
            data, self._position = data + more, self._position + len(more)
        return data


class _FirstRead(Exception):
    pass


class _Unreadable(_View):
    def read(self, size: int = -1) -> bytes:
        raise _FirstRead


class _Parquet:
    def __init__(self, file: IO[bytes], origin: Origin) -> None:
        import pyarrow.parquet as pq

        self._file, self._origin = file, origin
        self._metadata = pq.read_metadata(file)
        self._reader = partial(
            pq.ParquetFile,
            metadata=self._metadata,
            buffer_size=1 << 20,
            pre_buffer=False,
            page_checksum_verification=True,
        )
        self.schema = self._open().schema_arrow

    def first_rows(self, names: list[str]) -> pa.RecordBatch | None:
        """Some rows of these columns, if the file has any."""
        for group in range(self._metadata.num_row_groups):
            rows = min(self._rows_at_once(group, names)[0], SAMPLE_ROWS)
            for batch in self._read(group, rows, names):
                return batch
        return None

    def batches(self, names: list[str], threads: int) -> Iterator[pa.RecordBatch]:
        """All rows. Small row groups are read side by side, and large ones a column a thread."""
        groups = range(self._metadata.num_row_groups)
        plans = ((group, *self._rows_at_once(group, names)) for group in groups)
        for is_small, alike in groupby(plans, key=lambda plan: plan[2]):
            if is_small:
                tasks = (partial(self._read_whole, group, rows, names) for group, rows, _ in alike)
                yield from (batch for some in in_order(tasks, threads) for batch in some)
            else:
                for group, rows, _ in alike:
                    yield from self._read(group, rows, names, threads=threads > 1)

    def _open(self, **options: Any) -> Any:
        return self._reader(pa.PythonFile(_View(self._file), "r"), **options)

    def _read_whole(self, group: int, rows: int, names: Sequence[str]) -> list[pa.RecordBatch]:
        return list(self._read(group, rows, names))

    def _read(
        self, group: int, rows: int, names: Sequence[str], *, threads: bool = False
    ) -> Iterator[pa.RecordBatch]:
        yield from self._open().iter_batches(rows, [group], names, use_threads=threads)

    def _chunks(self, group: int, names: list[str]) -> dict[str, Any]:
        """The metadata of these columns in a row group.

        pyarrow ends the process if it is asked for metadata that is damaged. Its reader raises an
        error instead, before it reads a page. So the reader is run that far first.
        """
        reader = self._reader(pa.PythonFile(_Unreadable(self._file), "r"))
        with suppress(_FirstRead):
            next(reader.iter_batches(1, [group], names, use_threads=False), None)
        paths = (column.path for column in self._metadata.schema)
        about, selected = self._metadata.row_group(group), set(names)
        return {path: about.column(place) for place, path in enumerate(paths) if path in selected}

    def _rows_at_once(self, group: int, names: list[str]) -> tuple[int, bool]:
        """How many rows of a row group make a batch, and whether all may be held at once."""
        about, named = self._metadata.row_group(group), self._chunks(group, names)
        chunks = named.values()
        size = sum(chunk.total_uncompressed_size for chunk in chunks)
        if limits.expands_too_far(sum(chunk.total_compressed_size for chunk in chunks), size):
            raise self._origin.error(limits.EXPANDS_TOO_FAR)
        # A genome that fills a whole column counts only once in that size, whether a dictionary or
        # a shared prefix repeats it. The first row brings the dictionary along.
        texts = {name: c.encodings for name, c in named.items() if c.physical_type == "BYTE_ARRAY"}
        plain = [name for name, used in texts.items() if not any("DELTA" in way for way in used)]
        probe = self._open(read_dictionary=plain).iter_batches(1, [group], list(texts), False)
        longest = [1, *map(_longest, next(probe, []))]
        typical = limits.BATCH_BYTES * about.num_rows // (size + 1)
        rows = min(limits.BATCH_ROWS, typical, 16 * limits.BATCH_BYTES // max(longest))
        bound = max(size, about.num_rows * sum(longest))
        return max(1, rows), bound <= _BATCHES_HELD * limits.BATCH_BYTES


def _longest(column: pa.Array) -> int:
    if not pa.types.is_dictionary(column.type):
        return int(column.nbytes)
    return int(to_integers(pc.binary_length(column.dictionary)).max(initial=0))


def _within_limit(slabs: Iterable[Slab], size: int, origin: Origin) -> Iterator[Slab]:
    """Count what a file of this size decodes to, with each use of a dictionary's value."""
    decoded = 0
    for numbers, cells in slabs:
        decoded += sum(array.nbytes - 8 * len(array) for array in cells.values())
        if limits.expands_too_far(size, decoded):
            raise origin.error(limits.EXPANDS_TOO_FAR)
        yield numbers, cells


def _validated(batch: pa.RecordBatch) -> pa.RecordBatch:
    """The IPC reader trusts the offsets in a file."""
    batch.validate(full=True)
    return batch


@contextmanager
def _refusing_damage(kind: str, origin: Origin) -> Iterator[None]:
    try:
        yield
    except MemoryError as error:
        raise origin.error(f"a part of this {kind} file is damaged, or too large") from error
    except (pa.ArrowException, OSError, UnicodeError) as error:
        cause = f"this {kind} file is truncated or damaged ({printable(error, 200)})"
        raise origin.error(cause) from error
