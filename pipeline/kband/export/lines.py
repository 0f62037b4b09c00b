"""Joins Arrow columns into lines of text, without making a Python object for each row."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import pairwise
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import from_strings, text_parts

Field: TypeAlias = pa.Array | str
"""A column, or the same text on every line."""

PIECE_LETTERS = 1 << 21


def text(field: Field) -> pa.Array | pa.Scalar:
    """A field as Arrow text; a null becomes empty."""
    if isinstance(field, str):
        return _constant(field)
    return pc.coalesce(field.cast(pa.large_string()), text(""))


@cache
def _constant(field: str) -> pa.Scalar:
    return from_strings([field])[0]


def joined(*fields: Field, separator: str = "") -> pa.Array:
    """The fields of each row as one string."""
    return pc.binary_join_element_wise(*map(text, fields), text(separator))


def lines(*fields: Field, separator: str = "\t") -> memoryview:
    """One line a row, as UTF-8."""
    rows = joined(*fields[:-1], joined(fields[-1], "\n"), separator=separator)
    return text_parts(rows)[1].data


def pieces(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """The same rows, in batches whose gapped sequences have about `PIECE_LETTERS` letters."""
    for batch in batches:
        lengths = batch["query_length"].to_numpy().astype(np.int64)
        letters = np.cumsum(lengths + batch["deletions"].to_numpy())
        starts = np.flatnonzero(np.diff(letters // PIECE_LETTERS, prepend=-1))
        for start, stop in pairwise([*starts, len(batch)]):
            yield batch[start:stop]
