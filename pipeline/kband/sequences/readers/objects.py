"""Reads the sequences that a Python caller holds."""

import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import from_strings
from kband.base.origin import Origin
from kband.base.text import decode_bytes, printable
from kband.config.inputs import InputOptions
from kband.config.paths import path_of
from kband.config.values import as_path
from kband.sequences.readers import limits
from kband.sequences.readers.batch import SKIP_HINT, Sides
from kband.sequences.readers.files import name_of
from kband.sequences.readers.formats import read_sequences
from kband.sequences.readers.tables.columns import Slab
from kband.sequences.readers.tables.sequence_table import SequenceTable
from kband.sequences.readers.tables.typed import read_batches, slabs_of

_INDEX = "__index_level_0__"


def source_name(source: object, argument: str) -> str:
    """What messages call a source that was passed as this argument."""
    return name_of(path_of(source)) if isinstance(source, str | os.PathLike) else argument


def read_objects(
    source: Any, name: str, options: InputOptions, *, counted: bool = False
) -> Iterator[Sides]:
    """The sequences in a path, an iterable, a mapping of id to sequence, a column or a table.

    `name` is what messages call the source. `counted` is as for `read_sequences`.
    """
    if isinstance(source, str) and _is_sequence_not_path(source):
        raise Origin(name).error("no such file; if this is a sequence, put it in a list")
    if isinstance(source, str | os.PathLike):
        return read_sequences(as_path(name, source), options, counted=counted)
    if hasattr(type(source), "__dask_graph__"):
        source = source.compute()
    is_table = any(hasattr(type(source), mark) for mark in ("columns", "schema"))
    table = SequenceTable(options, Origin(name, "row" if is_table else "item"), counted=counted)
    slabs = _table_slabs(source, table) if is_table else _slabs(source, table.origin, options)
    return (piece() for piece in table.convert(slabs))


def _is_sequence_not_path(text: str) -> bool:
    return bool(re.fullmatch(r"[A-Z]+\*?|[acgtun]*", text)) and not os.path.exists(text)  # noqa: PTH110


def _slabs(source: Any, origin: Origin, options: InputOptions) -> Iterator[Slab]:
    if isinstance(source, pa.Array | pa.ChunkedArray):
        return _column_slabs(source, origin)
    if _is_typed_column(source):
        return _column_slabs(pa.chunked_array(source), origin)
    if isinstance(source, Mapping):
        return _item_slabs(source.values(), iter(source), origin, options)
    if isinstance(source, Set):
        raise origin.error("a set has no order; give a list")
    if not isinstance(source, Iterable) or _letters_of(source) is not None:
        raise origin.error(f"expected a path or several sequences, not {type(source).__name__}")
    return _item_slabs(source, _labels(source), origin, options)


def _is_typed_column(source: Any) -> bool:
    """A pandas or Polars column that Arrow can take over with no Python object an item."""
    typed = hasattr(source, "__arrow_c_stream__") and str(getattr(source, "dtype", "")) != "object"
    return typed and _labels(source) is None


def _labels(source: Any) -> Iterator[object] | None:
    """The index of a pandas column, where it names the sequences."""
    index: Any = getattr(source, "index", None)
    kind = getattr(getattr(index, "categories", index), "inferred_type", None)
    return iter(index) if kind in ("string", "mixed-integer") else None


def _column_slabs(column: pa.Array | pa.ChunkedArray, origin: Origin) -> Iterator[Slab]:
    done = 0
    for chunk in getattr(column, "chunks", [column]):
        yield from slabs_of({"sequence": chunk}, done, origin)
        done += len(chunk)


def _table_slabs(source: Any, table: SequenceTable) -> Iterator[Slab]:
    if hasattr(type(source), "iloc"):
        source = _from_pandas(source)
    elif hasattr(source, "scanner"):  # an Arrow dataset
        source = source.scanner().to_reader()
    try:
        reader = pa.RecordBatchReader.from_stream(source)
    except (pa.ArrowException, ValueError, TypeError) as error:
        cause = f"this {type(source).__name__} gives no Arrow table ({printable(error, 200)})"
        raise table.origin.error(f"{cause}; if it is lazy, collect it first") from error
    return read_batches(reader, reader.schema, table)


def _from_pandas(frame: Any) -> pa.Table:
    """A column at a time, as Arrow refuses a whole frame for one column of mixed types."""
    names = [str(name) for name in frame.columns]
    columns = [frame.iloc[:, position] for position in range(len(names))]
    index = []
    for level, name in enumerate(frame.index.names):
        label = _INDEX if name is None else str(name)
        if label not in names:
            index.append(label)
            names.append(label)
            columns.append(frame.index.get_level_values(level))
    table = pa.table([_from_pandas_column(column) for column in columns], names)
    return table.replace_schema_metadata({"pandas": json.dumps({"index_columns": index})})


def _from_pandas_column(column: Any) -> pa.Array:
    try:
        return pa.array(column, from_pandas=True)
    except (pa.ArrowException, ValueError, TypeError, OverflowError):
        cells = zip(column, column.isna(), strict=True)
        return _nullable([None if missing else _cell_text(cell) for cell, missing in cells])


def _cell_text(cell: object) -> str:
    return _letters_of(cell) or _text_of(cell)


def _nullable(texts: list[str | None]) -> pa.Array:
    array = from_strings([text or "" for text in texts])
    if None not in texts:
        return array
    return pc.if_else(pa.array([text is None for text in texts]), None, array)


def _item_slabs(
    source: Iterable[Any], names: Iterator[object] | None, origin: Origin, options: InputOptions
) -> Iterator[Slab]:
    items = iter(source)
    done = 0
    while some := list(islice(items, limits.BATCH_ROWS // 4)):
        slab = {}
        if names is not None:
            slab["id"] = from_strings([_text_of(name) for name in islice(names, len(some))])
        try:
            slab["sequence"] = from_strings(some)
        except TypeError:
            numbered = list(enumerate(some, done))
            slab["sequence"] = _nullable([_checked(it, n, origin, options) for n, it in numbered])
            if names is None and any(hasattr(item, "id") for item in some):
                slab["id"] = from_strings([_id_of(item, number) for number, item in numbered])
        yield np.arange(done, done + len(some)), slab
        done += len(some)


def _checked(item: object, number: int, origin: Origin, options: InputOptions) -> str | None:
    """An item's letters, or None if it has none and is to be skipped."""
    try:
        if (letters := _letters_of(item)) is not None:
            return letters
        kind = "null" if item is None or isinstance(item, float) else type(item).__name__
        cause = f"expected str, bytes, Seq or SeqRecord, found {kind}"
    except ValueError as error:  # a Seq of known length and unknown content
        cause = printable(error).lower()
    if not options.skip_invalid:
        raise origin.error(f"{cause}; {SKIP_HINT}", number)
    return None


def _letters_of(item: object) -> str | None:
    if isinstance(item, str | bytes | bytearray):
        return _text_of(item)
    if hasattr(item, "reverse_complement"):  # Biopython's types, without importing it
        sequence = getattr(item, "seq", item)
        return None if sequence is None else str(sequence)
    return None


def _id_of(item: object, number: int) -> str:
    name = getattr(item, "id", None)
    return str(number) if name in (None, "<unknown id>") else _text_of(name)


def _text_of(value: object) -> str:
    return decode_bytes(bytes(value)) if isinstance(value, bytes | bytearray) else str(value)
