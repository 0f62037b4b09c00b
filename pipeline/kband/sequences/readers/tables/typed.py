"""Turns the columns of a table that has types, in a file or in memory, into text."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import (
    Integers,
    from_integers,
    from_strings,
    is_ascii,
    take,
    text_lengths,
    to_integers,
)
from kband.base.origin import Origin
from kband.base.text import decode_bytes, printable, quoted
from kband.sequences.readers import limits
from kband.sequences.readers.tables.columns import (
    SAMPLE_ROWS,
    SEQUENCE_ROLES,
    Columns,
    Sample,
    Slab,
)
from kband.sequences.readers.tables.names import marks_row_names

_SAMPLED_LETTERS = 1000


def read_batches(
    batches: Iterable[pa.RecordBatch], schema: pa.Schema, columns: Columns[Any]
) -> Iterator[Slab]:
    """The wanted columns of record batches."""
    source = filter(len, batches)
    first = next(source, None)
    selection = Selection(schema, lambda _: first, columns)
    if first is not None:
        yield from selection.slabs(chain([first], source))


class Selection:
    """The wanted columns of a table. `first_rows` reads some rows of the named columns."""

    def __init__(
        self,
        schema: pa.Schema,
        first_rows: Callable[[list[str]], pa.RecordBatch | None],
        columns: Columns[Any],
    ) -> None:
        self._origin = columns.origin
        index, self._ranges = _pandas_index(schema)
        names: list[str] = [*schema.names, *self._ranges]
        uses = Counter(names)
        flat = [f.name for f in schema if not pa.types.is_nested(f.type) and uses[f.name] == 1]

        def read() -> list[list[str]]:
            batch = first_rows(flat)
            present = set() if batch is None else {*flat, *self._ranges}
            return [_sampled(self._column(batch, n, 0)) if n in present else [] for n in names]

        marked = (at for at, name in enumerate(names) if name in index or marks_row_names(name))
        roles, self._keys = columns.choose(Sample(names, read, next(marked, None)))
        self._wanted = {role: names[position] for role, position in roles.items()}
        if twice := [name for name in self._wanted.values() if uses[name] > 1]:
            raise self._origin.error(f"two columns are called {quoted(twice[0])}: rename one")
        self.names = sorted({*self._wanted.values()} - self._ranges.keys())
        """The stored columns that `slabs` needs."""

    def slabs(self, batches: Iterable[pa.RecordBatch]) -> Iterator[Slab]:
        """The rows of these batches, counted from 1."""
        done = 0
        for batch in batches:
            arrays = {role: self._column(batch, name, done) for role, name in self._wanted.items()}
            for role, value in self._keys.items():
                arrays[role] = take(from_strings([value]), np.zeros(batch.num_rows, np.int64))
            yield from slabs_of(arrays, done + 1, self._origin)
            done += batch.num_rows

    def _column(self, batch: pa.RecordBatch, name: str, done: int) -> pa.Array:
        if name not in self._ranges:
            return batch[name]
        start, step = self._ranges[name]
        return from_integers(start + step * np.arange(done, done + batch.num_rows))


def slabs_of(arrays: dict[str, pa.Array], first: int, origin: Origin) -> Iterator[Slab]:
    """Arrays of one length and any fitting type, as text, in slices of a bounded size."""
    for role, array in arrays.items():
        kind = _value_type(array.type)
        if pa.types.is_nested(kind) or (
            role in SEQUENCE_ROLES and len(array) and not _is_text(kind)
        ):
            raise origin.error(f"the {role} column holds {printable(kind, 80)}, not text")
    texts = {role: _as_text(array) for role, array in arrays.items()}
    if not (rows := len(next(iter(texts.values())))):
        return
    sizes = np.cumsum(sum(map(_sizes, texts.values())) + limits.BATCH_BYTES // limits.BATCH_ROWS)
    cuts = np.flatnonzero(np.diff(sizes // limits.BATCH_BYTES)) + 1
    for start, stop in pairwise([0, *cuts.tolist(), rows]):
        plain = {role: _decoded(array[start:stop]) for role, array in texts.items()}
        cells = {role: a if role in SEQUENCE_ROLES else _trimmed(a) for role, a in plain.items()}
        yield np.arange(first + start, first + stop), cells


def _pandas_index(schema: pa.Schema) -> tuple[list[str], dict[str, tuple[int, int]]]:
    """The columns that were a frame's index; and the start and step of one that is a named range.

    pandas stores no column for an index such as 101, 102, 103.
    """
    with suppress(ValueError, LookupError, TypeError):
        levels = schema.pandas_metadata["index_columns"]
        ranges = {
            str(level["name"]): (int(level["start"]), int(level["step"]))
            for level in levels
            if isinstance(level, dict) and level["name"] not in (None, *schema.names)
        }
        return [level for level in levels if isinstance(level, str)], ranges
    return [], {}


def _sampled(array: pa.Array) -> list[str]:
    if pa.types.is_nested(_value_type(array.type)):
        return []
    try:
        values = (value.as_py() or "" for value in _as_text(array[:SAMPLE_ROWS]))
    except pa.ArrowNotImplementedError:  # a type that has no text
        return []
    return [value[:_SAMPLED_LETTERS].strip() for value in values]


def _value_type(kind: pa.DataType) -> pa.DataType:
    if isinstance(kind, pa.BaseExtensionType):
        return _value_type(kind.storage_type)
    return _value_type(kind.value_type) if pa.types.is_dictionary(kind) else kind


def _is_text(kind: pa.DataType) -> bool:
    return "string" in str(kind) or "binary" in str(kind) or pa.types.is_null(kind)


def _as_text(array: pa.Array) -> pa.Array:
    """A `large_string` array, or a dictionary of one."""
    kind = array.type
    if isinstance(kind, pa.BaseExtensionType):
        return _as_text(array.storage)
    if pa.types.is_dictionary(kind):
        return pa.DictionaryArray.from_arrays(array.indices, _as_text(array.dictionary))
    if pa.types.is_floating(kind):
        # Whole numbers become floats in a column with a blank, and must not read as 1e+15.
        with suppress(pa.ArrowInvalid):
            array = array.cast(pa.int64())
    if not _is_text(kind):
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


def _trimmed(array: pa.Array) -> pa.Array:
    blank = from_strings([""])[0]
    return pc.utf8_trim_whitespace(pc.coalesce(array, blank) if array.null_count else array)
