"""Ids for sequences that have none, and ids that several sequences share."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from kband import _kernels
from kband.base.arrays import repeated_positions, take, text_array, text_lengths, text_parts


def filled_ids(ids: pa.Array | None, first: int, count: int) -> pa.Array:
    """The ids of `count` sequences, with the position, from `first`, where one is missing."""
    if ids is not None and text_lengths(ids).all():
        return ids
    numbers = _kernels.count_from(first, count)
    positions = text_array(numbers.offsets, numbers.bytes)
    if ids is None:
        return positions
    return pc.if_else(pc.binary_length(ids).cast(pa.bool_()), ids, positions)


def hash_ids(ids: pa.Array) -> NDArray[np.uint64]:
    """A hash of each id.

    Sorting these finds repeats in 8 bytes an id, a tenth of what a hash table of the ids takes.
    """
    hashes = np.empty(len(ids), np.uint64)
    _kernels.hash_texts(*text_parts(ids), hashes)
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
