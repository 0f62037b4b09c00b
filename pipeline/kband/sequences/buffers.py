"""The stored form of the inputs: each Arrow buffer is a flat file, or a piece of memory.

A file that is one buffer can be appended to while reading and mapped as one array afterwards,
which an Arrow IPC file allows only at the price of a second copy.
"""

import mmap
from pathlib import Path
from typing import Any, Protocol

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from kband.base.arrays import Integers, text_array
from kband.base.mapping import map_file
from kband.sequences.sequences import Sequences

_SMALL_FILE = 32 << 20


class Buffers(Protocol):
    """Named buffers to read."""

    def view(self, name: str) -> Any:
        """The buffer's bytes, without a copy."""


class GrowingBuffers(Buffers, Protocol):
    """Named buffers to fill, and then to read."""

    def append(self, name: str, values: NDArray[Any]) -> None:
        """Add to a buffer, which starts empty. The values must not change afterwards."""


def integers_in(buffers: Buffers, name: str) -> Integers:
    """A buffer of little-endian 64-bit integers."""
    return np.frombuffer(buffers.view(name), np.int64)


def texts_in(buffers: Buffers, name: str) -> pa.Array:
    """The `large_string` array of a buffer and its offsets."""
    return text_array(integers_in(buffers, f"{name}.offsets"), buffers.view(name))


def sequences_in(buffers: Buffers, side: str) -> Sequences:
    """The queries or the targets."""
    return Sequences(texts_in(buffers, f"{side}.ids"), texts_in(buffers, f"{side}.letters"))


class MemoryBuffers:
    """Buffers that last as long as the arrays made of them."""

    def __init__(self) -> None:
        self._pieces: dict[str, list[NDArray[Any]]] = {}

    def append(self, name: str, values: NDArray[Any]) -> None:
        pieces = self._pieces.setdefault(name, [])
        if pieces and not len(pieces[-1]):
            pieces.pop()
        if pieces and (joined := _joined(pieces[-1], values)) is not None:
            pieces[-1] = joined
        else:
            pieces.append(values)

    def view(self, name: str) -> NDArray[Any]:
        pieces = self._pieces[name]
        if len(pieces) > 1:
            pieces[:] = [np.concatenate(pieces)]
        return pieces[0]


def _joined(first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any] | None:
    """Both without a copy, if they are neighbours in one array, as slices of a caller's are."""
    whole = first.base
    if not isinstance(whole, np.ndarray) or whole.dtype != first.dtype:
        return None
    start = (first.ctypes.data - whole.ctypes.data) // whole.itemsize
    joined = whole[start : start + len(first) + len(second)]
    halves = zip(np.split(joined, [len(first)]), (first, second), strict=True)
    return (
        joined if all(a.__array_interface__ == b.__array_interface__ for a, b in halves) else None
    )


class MappedFiles:
    """The buffers in a folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.large: list[mmap.mmap] = []

    def view(self, name: str) -> mmap.mmap | bytes:
        mapping = map_file(self.folder / name)
        if isinstance(mapping, mmap.mmap) and len(mapping) > _SMALL_FILE:
            self.large.append(mapping)
        return mapping
