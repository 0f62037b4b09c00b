"""Picks the best-scoring rows of each query, or of each pair, as ordered rows stream past."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pyarrow as pa

from kband.base.arrays import from_integers, to_integers


def best_rows(
    batches: Iterable[pa.RecordBatch], count: int, keys: Sequence[str]
) -> Iterator[pa.RecordBatch]:
    """The `count` best of the rows that agree in the `keys` columns. A tie goes to the earlier."""
    held: list[pa.RecordBatch] = []  # of the last group, which may go on in the next batch
    for batch in filter(len, batches):
        rows = pa.concat_batches([*held, batch])
        changes = np.any([np.diff(to_integers(rows[key])) for key in keys], axis=0)
        group = np.append(0, np.cumsum(changes))
        order = np.lexsort((-np.from_dlpack(rows["score"]).astype(np.float64), group))
        best = np.sort(order[np.arange(len(order)) - np.searchsorted(group, group) < count])
        is_last = group[best] == group[-1]
        held = [rows.take(from_integers(best[is_last]))]
        yield rows.take(from_integers(best[~is_last]))
    yield from held
