"""Finds each query's best row, SAM's primary line, in a stream of rows ordered by query."""

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from tempfile import SpooledTemporaryFile

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Marked = tuple[pa.RecordBatch, NDArray[np.bool_]]

HELD_BYTES = 32 << 20


def mark_primaries(batches: Iterable[pa.RecordBatch]) -> Iterator[Marked]:
    """Yield each batch with a flag for each row: whether it is its query's first best score.

    Only the first and the last query of a batch can have rows in other batches. Those rows are
    held until their query ends, in a temporary file if they are many.
    """
    for query, group in groupby(_cut(batches), key=_only_query):
        yield from (_mark_within if query is None else _mark_across)(group)


def _cut(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    for batch in filter(len, batches):
        query = batch["query_index"].to_numpy()
        inner = np.searchsorted(query, [query[0] + 1, query[-1]])
        for start, stop in pairwise(sorted({0, *inner, len(batch)})):
            yield batch[start:stop]


def _only_query(batch: pa.RecordBatch) -> int | None:
    first, last = (int(batch["query_index"][row].as_py()) for row in (0, -1))
    return first if first == last else None


def _mark_within(batches: Iterator[pa.RecordBatch]) -> Iterator[Marked]:
    for batch in batches:
        query = batch["query_index"].to_numpy()
        best_first = np.lexsort((-batch["score"].to_numpy(), query))
        primary = np.zeros(len(batch), np.bool_)
        primary[best_first[np.diff(query, prepend=-1) > 0]] = True
        yield batch, primary


def _mark_across(batches: Iterator[pa.RecordBatch]) -> Iterator[Marked]:
    with SpooledTemporaryFile(HELD_BYTES) as held:
        sizes = []
        best_score, best = -np.inf, (0, 0)
        for number, batch in enumerate(batches):
            scores = batch["score"].to_numpy()
            if scores.max() > best_score:
                best_score, best = scores.max(), (number, int(scores.argmax()))
            sizes.append(held.write(batch.serialize()))
        held.seek(0)
        for number, size in enumerate(sizes):
            batch = pa.ipc.read_record_batch(pa.py_buffer(held.read(size)), batch.schema)
            yield batch, (np.arange(len(batch)) == best[1]) & (number == best[0])
