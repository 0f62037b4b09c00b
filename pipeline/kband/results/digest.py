"""A hash of rows that depends on their values and order alone, not on how they are batched."""

import hashlib
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


class RowDigest:
    """A SHA-256 of all columns except `method`, which may differ from machine to machine."""

    def __init__(self, columns: Iterable[str]) -> None:
        # Three streams a column: which values are null, the lengths of strings, and the values.
        self._streams = {
            name: [hashlib.sha256() for _ in range(3)] for name in columns if name != "method"
        }

    def update(self, batch: pa.RecordBatch) -> None:
        """Add the next rows to the hash."""
        for name, (nulls, lengths, values) in self._streams.items():
            nulls.update(_bytes(batch[name].is_null()))
            column = batch[name].drop_null()
            if not pa.types.is_string(column.type):
                values.update(_bytes(column))
            elif len(column):
                _, offsets, letters = column.buffers()
                bounds = np.frombuffer(offsets, np.int32)[column.offset :][: len(column) + 1]
                lengths.update(_bytes(pc.binary_length(column)))
                values.update(memoryview(letters or b"")[bounds[0] : bounds[-1]])

    def hexdigest(self) -> str:
        """The digest of the rows so far."""
        streams = (stream for column in self._streams.values() for stream in column)
        return hashlib.sha256(b"".join(stream.digest() for stream in streams)).hexdigest()


def _bytes(column: pa.Array) -> bytes:
    numbers = np.from_dlpack(column.cast(pa.int8()) if column.type == pa.bool_() else column)
    # Adding zero turns -0.0 into 0.0.
    return (numbers + 0).astype(numbers.dtype.newbyteorder("<"), copy=False).tobytes()
