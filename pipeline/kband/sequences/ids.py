"""Ids for sequences that have none, and ids that several sequences share."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from kband.base.arrays import from_integers, repeated_positions, take, text_lengths, text_parts

_BYTES_AT_ONCE = 1 << 16
_BASE = 0x9E3779B97F4A7C15


def filled_ids(ids: pa.Array | None, first: int, count: int) -> pa.Array:
    """The ids of `count` sequences, with the position, from `first`, where one is missing."""
    if ids is not None and text_lengths(ids).all():
        return ids
    positions = from_integers(np.arange(first, first + count)).cast(pa.large_string())
    if ids is None:
        return positions
    return pc.if_else(pc.binary_length(ids).cast(pa.bool_()), ids, positions)


def hash_ids(ids: pa.Array) -> NDArray[np.uint64]:
    """A polynomial hash of each id; none may be empty.

    Sorting these finds repeats in 8 bytes an id, a tenth of what a hash table of the ids takes.
    """
    offsets, data = text_parts(ids)
    lengths = np.diff(offsets)
    powers = np.full(lengths.max(), _BASE, np.uint64).cumprod()
    hashes = np.empty(len(ids), np.uint64)
    step = 1 + _BYTES_AT_ONCE // len(powers)
    for start in range(0, len(ids), step):
        starts, sizes = offsets[:-1][start : start + step], lengths[start : start + step]
        piece = data[starts[0] : starts[-1] + sizes[-1]]
        place = np.arange(len(piece)) - np.repeat(starts - starts[0], sizes)
        hashes[start : start + step] = np.add.reduceat(powers[place] * piece, starts - starts[0])
    return hashes


def find_repeat(ids: pa.Array, hashes: NDArray[np.uint64]) -> str | None:
    """An id that occurs twice, given `hash_ids` of them all."""
    ordered = np.sort(hashes)
    shared = ordered[1:][ordered[1:] == ordered[:-1]]
    del ordered
    while len(shared):
        suspects = take(ids, np.flatnonzero(hashes == shared[0])[:1000])
        if len(repeats := repeated_positions(suspects)):
            return str(suspects[repeats[0]].as_py())
        shared = shared[shared != shared[0]]
    return None
