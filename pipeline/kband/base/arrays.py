"""Converting between Arrow arrays and NumPy buffers.

`pyarrow.array` and its relatives import pandas where it is installed, which takes longer than a
small job.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from kband._kernels import take_texts

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Bytes = NDArray[np.uint8]


def text_array(offsets: Integers, data: Any) -> pa.Array:
    """The strings between these offsets into a buffer, without a copy."""
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.large_string(), len(offsets) - 1, buffers)


def text_parts(array: pa.Array) -> tuple[Integers, Bytes]:
    """The offsets, from 0, and the bytes of a `large_string` array."""
    offsets, data = _text_buffers(array)
    return (offsets - offsets[0] if offsets[0] else offsets), data[offsets[0] : offsets[-1]]


def _text_buffers(array: pa.Array) -> tuple[Integers, Bytes]:
    if not len(array):  # an empty array may have no buffers
        return np.zeros(1, np.int64), np.empty(0, np.uint8)
    _, offsets, data = array.buffers()
    return (
        np.frombuffer(offsets, np.int64, len(array) + 1, 8 * array.offset),
        np.frombuffer(data or b"", np.uint8),
    )


def text_lengths(array: pa.Array) -> Integers:
    """The length of each string, in bytes."""
    return np.diff(_text_buffers(array)[0])


def is_ascii(array: pa.Array) -> bool:
    """Whether all the strings are ASCII."""
    return bool(text_parts(array)[1].max(initial=0) < 128)


def from_strings(strings: Sequence[str]) -> pa.Array:
    """A `large_string` array of Python strings."""
    joined = "".join(strings)
    sized = strings if joined.isascii() else [s.encode(errors="backslashreplace") for s in strings]
    offsets = np.zeros(len(strings) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, sized), np.int64, len(sized)), out=offsets[1:])
    return text_array(offsets, joined.encode(errors="backslashreplace"))


def from_integers(values: NDArray[np.integer]) -> pa.Array:
    """An `int64` array of a NumPy array."""
    buffer = pa.py_buffer(np.ascontiguousarray(values, np.int64))
    return pa.Array.from_buffers(pa.int64(), len(values), [None, buffer])


def to_integers(array: pa.Array) -> Integers:
    """The values of an array of integers or booleans; what a null gives is undefined."""
    wide = array.cast(pa.int64())
    return np.frombuffer(wide.buffers()[1], np.int64, len(wide), 8 * wide.offset)


def from_floats(values: Floats) -> pa.Array:
    """A `float64` array of a NumPy array, with null for NaN."""
    valid = pa.py_buffer(np.packbits(~np.isnan(values), bitorder="little"))
    buffer = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.float64(), len(values), [valid, buffer])


def to_floats(array: pa.Array) -> Floats:
    """The values of an array of numbers, with NaN for null."""
    wide = array.cast(pa.float64())
    values = np.frombuffer(wide.buffers()[1], np.float64, len(wide), 8 * wide.offset)
    return np.where(to_integers(wide.is_null()), np.nan, values) if wide.null_count else values


def take(array: pa.Array, positions: NDArray[np.integer]) -> pa.Array:
    """The values at these positions."""
    if isinstance(array, pa.LargeStringArray) and not array.null_count:
        found = take_texts(*_text_buffers(array), np.ascontiguousarray(positions, np.int64))
        return text_array(found.offsets, found.bytes)
    return array.take(from_integers(positions))


def first_true(flags: NDArray[np.bool_] | pa.Array) -> int | None:
    """The position of the first true value, or None."""
    values = flags if isinstance(flags, np.ndarray) else to_integers(flags)
    return int(values.argmax()) if values.any() else None


def repeated_positions(array: pa.Array) -> Integers:
    """The first position of each value that occurs more than once."""
    codes = to_integers(array.dictionary_encode().indices)
    _, firsts, counts = np.unique(codes, return_index=True, return_counts=True)
    return firsts[counts > 1]
