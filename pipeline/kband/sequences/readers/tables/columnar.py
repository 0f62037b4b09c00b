"""Tables that carry their types: Parquet, Arrow IPC, and Arrow data in memory."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import pairwise
from typing import IO, TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import (
    Integers,
    first_true,
    from_strings,
    is_ascii,
    text_lengths,
    to_integers,
)
from kband.base.origin import Origin
from kband.base.text import decode_bytes, printable
from kband.sequences.readers import limits
from kband.sequences.readers.tables.columns import Columns, Slab

if TYPE_CHECKING:
    import pyarrow.parquet as pq

_ARROW_FILE = b"ARROW1"


def read_parquet(file: IO[bytes], columns: Columns) -> Iterator[Slab]:
    """The wanted columns of a Parquet file, in bounded memory however large its row groups."""
    import pyarrow.parquet as pq

    with _refusing_damage("Parquet", columns.origin):
        metadata = pq.read_metadata(file)
        names = metadata.schema.to_arrow_schema().names
        wanted = {role: names[position] for role, position in columns.require(names).items()}
        selected = sorted(set(wanted.values()))
        options = {"metadata": metadata, "buffer_size": 1 << 20, "pre_buffer": False}
        reader = pq.ParquetFile(file, page_checksum_verification=True, **options)
        flat = [leaf.path for leaf in metadata.schema if leaf.path in selected]
        probe = pq.ParquetFile(file, read_dictionary=flat, **options)
        done = 0
        for group in range(metadata.num_row_groups):
            rows = _rows_at_once(probe, group, selected, columns.origin)
            batches = reader.iter_batches(rows, [group], selected, use_threads=False)
            yield from _slabs_of_batches(batches, wanted, done, columns.origin)
            done += metadata.row_group(group).num_rows


def _rows_at_once(probe: "pq.ParquetFile", group: int, names: list[str], origin: Origin) -> int:
    """How many rows of a row group make a batch. `probe` reads text as dictionaries."""
    about = probe.metadata.row_group(group)
    chunks = [c for c in map(about.column, range(about.num_columns)) if c.path_in_schema in names]
    size = sum(chunk.total_uncompressed_size for chunk in chunks)
    if limits.expands_too_far(sum(chunk.total_compressed_size for chunk in chunks), size):
        raise origin.error(limits.EXPANDS_TOO_FAR)
    # A genome that fills a whole column counts only once in that size, but the first row brings
    # the dictionary along.
    longest = 1
    for column in next(probe.iter_batches(1, [group], names, use_threads=False), []):
        if pa.types.is_dictionary(column.type):
            lengths = to_integers(pc.binary_length(column.dictionary))
            longest = max(longest, lengths.max(initial=0))
    typical = limits.BATCH_BYTES * about.num_rows // (size + 1)
    return max(1, min(limits.BATCH_ROWS, typical, 16 * limits.BATCH_BYTES // int(longest)))


def read_arrow(file: IO[bytes], columns: Columns) -> Iterator[Slab]:
    """The wanted columns of an Arrow IPC file or stream."""
    with _refusing_damage("Arrow", columns.origin):
        is_file = file.read(len(_ARROW_FILE)) == _ARROW_FILE
        file.seek(0)
        if is_file:
            reader = pa.ipc.open_file(file)
            batches = map(reader.get_batch, range(reader.num_record_batches))
        else:
            batches = reader = pa.ipc.open_stream(file)
        yield from read_batches(map(_validated, batches), reader.schema, columns)


def read_batches(
    batches: Iterable[pa.RecordBatch], schema: pa.Schema, columns: Columns
) -> Iterator[Slab]:
    """The wanted columns of record batches."""
    wanted = {role: schema.names[at] for role, at in columns.require(schema.names).items()}
    return _slabs_of_batches(batches, wanted, 0, columns.origin)


def slabs_of(arrays: dict[str, pa.Array], first: int, origin: Origin) -> Iterator[Slab]:
    """Arrays of one length and any fitting type, as text, in slices of a bounded size."""
    texts = {role: _as_text(array, role, origin) for role, array in arrays.items()}
    if not (rows := len(next(iter(texts.values())))):
        return
    sizes = np.cumsum(sum(map(_sizes, texts.values())) + limits.BATCH_BYTES // limits.BATCH_ROWS)
    cuts = np.flatnonzero(np.diff(sizes // limits.BATCH_BYTES)) + 1
    for start, stop in pairwise([0, *cuts.tolist(), rows]):
        numbers = np.arange(first + start, first + stop)
        plain = {role: _decoded(array[start:stop]) for role, array in texts.items()}
        yield numbers, {role: _filled(a, role, numbers, origin) for role, a in plain.items()}


def _slabs_of_batches(
    batches: Iterable[pa.RecordBatch], wanted: dict[str, str], done: int, origin: Origin
) -> Iterator[Slab]:
    for batch in batches:
        yield from slabs_of({role: batch[name] for role, name in wanted.items()}, done + 1, origin)
        done += batch.num_rows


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


def _as_text(array: pa.Array, role: str, origin: Origin) -> pa.Array:
    """A `large_string` array, or a dictionary of one."""
    kind = array.type
    if isinstance(kind, pa.BaseExtensionType):
        return _as_text(array.storage, role, origin)
    if pa.types.is_dictionary(kind):
        values = _as_text(array.dictionary, role, origin)
        return pa.DictionaryArray.from_arrays(array.indices, values)
    is_text = "string" in str(kind) or "binary" in str(kind) or pa.types.is_null(kind)
    if pa.types.is_nested(kind) or not (is_text or role.endswith("id") or not len(array)):
        raise origin.error(f"the {role} column holds {printable(kind, 80)}, not text")
    if pa.types.is_floating(kind):
        # Whole numbers become floats in a column with a blank, and must not read as 1e+15.
        with suppress(pa.ArrowInvalid):
            array = array.cast(pa.int64())
    if not is_text:
        return array.cast(pa.large_string())
    # By way of bytes, because nothing has yet checked that a string column is UTF-8.
    binary = array.cast(pa.large_binary())
    if is_ascii(binary):
        return binary.view(pa.large_string())
    try:
        return binary.cast(pa.large_string())
    except pa.ArrowInvalid:
        texts = [None if value is None else decode_bytes(value) for value in binary.to_pylist()]
        return pa.array(texts, pa.large_string())


def _sizes(array: pa.Array) -> Integers:
    if not pa.types.is_dictionary(array.type):
        return text_lengths(array)
    lengths = np.append(text_lengths(array.dictionary), 0)
    return lengths.take(to_integers(array.indices), mode="clip")


def _decoded(array: pa.Array) -> pa.Array:
    return array.dictionary_decode() if pa.types.is_dictionary(array.type) else array


def _filled(array: pa.Array, role: str, numbers: Integers, origin: Origin) -> pa.Array:
    if role.endswith("id"):
        blank = from_strings([""])[0]
        return pc.utf8_trim_whitespace(pc.coalesce(array, blank) if array.null_count else array)
    if array.null_count and (row := first_true(array.is_null())) is not None:
        raise origin.error(f"the {role} is null", numbers[row])
    return array
