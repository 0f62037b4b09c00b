"""The rows of a run's segments, merged into those of one run on the joined input.

Each segment's rows are ordered by query, then target, and a query's targets in a later segment
all come after those in an earlier one. So a stable merge by query alone orders all rows.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pyarrow as pa

from kband.base.arrays import Integers, from_integers, to_integers

NEEDED = ("query_index", "score")
"""The columns that merging reads."""

Batches = Iterable[pa.RecordBatch]


def merged(
    segments: Sequence[Batches], top: int | None, queries: range | None = None
) -> Iterator[pa.RecordBatch]:
    """The rows in order: with `top`, each query's best; with `queries`, only the rows of those."""
    if queries is not None:
        segments = [(_within(batch, queries) for batch in batches) for batches in segments]
    in_order = _by_query(segments)
    return in_order if top is None else _best(in_order, top)


def _by_query(segments: Sequence[Batches]) -> Iterator[pa.RecordBatch]:
    streams = [filter(len, batches) for batches in segments]
    heads = [next(stream, None) for stream in streams]
    while live := [(index, head) for index, head in enumerate(heads) if head is not None]:
        # The batch that ends first is taken whole. Its segment may have more rows of its last
        # query, so the later segments' rows of that query wait.
        last, first_to_end = min((_queries(head)[-1], index) for index, head in live)
        pieces = []
        for index, head in live:
            count = int(_queries(head).searchsorted(last + (index <= first_to_end)))
            if count:
                pieces.append(head.slice(0, count))
                heads[index] = (
                    head.slice(count) if count < len(head) else next(streams[index], None)
                )
        if len(pieces) == 1:
            yield pieces[0]
        else:
            rows = pa.concat_batches(pieces)
            yield rows.take(from_integers(_queries(rows).argsort(kind="stable")))


def _best(batches: Batches, top: int) -> Iterator[pa.RecordBatch]:
    """The best of all targets are among the best of each segment. A tie goes to the first."""
    held: list[pa.RecordBatch] = []
    for batch in batches:
        rows = pa.concat_batches([*held, batch])
        query = _queries(rows)
        by_score = np.lexsort((np.negative(np.from_dlpack(rows["score"])), query))
        rank = np.arange(len(rows)) - query.searchsorted(query)
        rows = rows.take(from_integers(np.sort(by_score[rank < top])))
        # The last query may go on in the next batch.
        settled = int(_queries(rows).searchsorted(query[-1]))
        held = [rows.slice(settled)]
        if settled:
            yield rows.slice(0, settled)
    yield from held


def _within(batch: pa.RecordBatch, queries: range) -> pa.RecordBatch:
    if not len(batch):
        return batch
    start, stop = _queries(batch).searchsorted([queries.start, queries.stop]).tolist()
    return batch.slice(start, stop - start)


def _queries(batch: pa.RecordBatch) -> Integers:
    return to_integers(batch["query_index"])
