"""The pairs that a list names: in order, each once, and stored by position."""

from pathlib import Path

import numpy as np
import pyarrow as pa

from kband.base.origin import Origin
from kband.config.inputs import InputOptions
from kband.pairs.pair_list import read_pair_list
from kband.sequences.buffers import GrowingBuffers
from kband.sequences.readers.files import name_of

_PAIRS_AT_ONCE = 1 << 20


def store_listed(
    path: Path,
    query_ids: pa.Array,
    target_ids: pa.Array,
    options: InputOptions,
    buffers: GrowingBuffers,
) -> None:
    """Store the positions of the listed queries and targets, by query, then target."""
    origin = Origin(name_of(path))
    packed = bytearray()
    for query, target in read_pair_list(path, query_ids, target_ids, options):
        packed += (query * len(target_ids) + target).data
    if not packed:
        raise origin.error("no pairs are listed")
    keys = np.frombuffer(packed, np.int64)
    keys.sort()
    fresh = np.append(True, keys[1:] != keys[:-1])
    if not fresh.all():
        origin.notice("some pairs are listed more than once; each is aligned once")
    for start in range(0, len(keys), _PAIRS_AT_ONCE):
        some = slice(start, start + _PAIRS_AT_ONCE)
        query, target = np.divmod(keys[some][fresh[some]], len(target_ids))
        buffers.append("pairs.query", query)
        buffers.append("pairs.target", target)
