"""Sequences that a Python caller holds."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from kband.base.arrays import from_strings
from kband.base.origin import Origin
from kband.base.text import decode_bytes, printable
from kband.config.inputs import InputOptions
from kband.config.values import as_path
from kband.sequences.readers import limits
from kband.sequences.readers.files import name_of
from kband.sequences.readers.formats import Sides, read_sequences, sides_of
from kband.sequences.readers.tables.columnar import read_batches, slabs_of
from kband.sequences.readers.tables.columns import Columns, Slab


def source_name(source: object, argument: str) -> str:
    """What messages call a source that was passed as this argument."""
    return name_of(Path(source)) if isinstance(source, str | os.PathLike) else argument


def read_objects(source: object, name: str, options: InputOptions) -> Iterator[Sides]:
    """The sequences in a path, an iterable, a mapping of id to sequence, a column or a table.

    `name` is what messages call the source.
    """
    origin = Origin(name, "item")
    if isinstance(source, str) and _is_sequence_not_path(source):
        raise origin.error("no such file; if this is a sequence, put it in a list")
    if isinstance(source, str | os.PathLike):
        return read_sequences(as_path(name, source), options)
    if isinstance(source, pa.Array | pa.ChunkedArray):
        return sides_of(_column_slabs(source, origin), origin)
    if hasattr(source, "columns") and hasattr(source, "__arrow_c_stream__"):
        origin = Origin(name, "row")
        return sides_of(_table_slabs(source, Columns(options, origin)), origin)
    if _is_typed_column(source):
        return sides_of(_column_slabs(pa.chunked_array(source), origin), origin)
    if isinstance(source, Mapping):
        return sides_of(_item_slabs(source.values(), iter(source), origin), origin)
    if isinstance(source, Set):
        raise origin.error("a set has no order; give a list")
    if not isinstance(source, Iterable) or _letters_of(source) is not None:
        raise origin.error(f"expected a path or several sequences, not {type(source).__name__}")
    return sides_of(_item_slabs(source, _labels(source), origin), origin)


def _is_sequence_not_path(text: str) -> bool:
    return bool(re.fullmatch(r"[A-Z]+\*?|[acgtun]*", text)) and not os.path.exists(text)  # noqa: PTH110


def _is_typed_column(source: Any) -> bool:
    """A pandas or Polars column that Arrow can take over with no Python object an item."""
    typed = hasattr(source, "__arrow_c_stream__") and str(getattr(source, "dtype", "")) != "object"
    return typed and _labels(source) is None


def _labels(source: Any) -> Iterator[object] | None:
    """The index of a pandas column, where it names the sequences."""
    index: Any = getattr(source, "index", None)
    return iter(index) if getattr(index, "inferred_type", None) == "string" else None


def _column_slabs(column: pa.Array | pa.ChunkedArray, origin: Origin) -> Iterator[Slab]:
    done = 0
    for chunk in getattr(column, "chunks", [column]):
        yield from slabs_of({"sequence": chunk}, done, origin)
        done += len(chunk)


def _table_slabs(table: object, columns: Columns) -> Iterator[Slab]:
    try:
        reader = pa.RecordBatchReader.from_stream(table)
    except (pa.ArrowException, ValueError) as error:
        raise columns.origin.error(f"not a table of text ({printable(error, 200)})") from error
    return read_batches(reader, reader.schema, columns)


def _item_slabs(
    source: Iterable[Any], names: Iterator[object] | None, origin: Origin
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
            texts = [_checked(item, number, origin) for number, item in enumerate(some, done)]
            slab["sequence"] = from_strings(texts)
            if names is None and any(hasattr(item, "id") for item in some):
                slab["id"] = from_strings([_id_of(item, n) for n, item in enumerate(some, done)])
        yield np.arange(done, done + len(some)), slab
        done += len(some)


def _checked(item: object, number: int, origin: Origin) -> str:
    try:
        letters = _letters_of(item)
    except ValueError as error:  # a Seq of known length and unknown content
        raise origin.error(printable(error).lower(), number) from error
    if letters is None:
        kind = "null" if item is None or isinstance(item, float) else type(item).__name__
        raise origin.error(f"expected str, bytes, Seq or SeqRecord, found {kind}", number)
    return letters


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
