"""Aligns the regions that a list of pairs names, and places the rows on the whole sequences."""

from collections.abc import Callable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import from_integers, from_strings, take, to_integers
from kband.config.alignment import AlignmentOptions
from kband.pairs.cuts import Cut, cuts_of
from kband.pairs.inputs import Inputs
from kband.pairs.regions import Regions
from kband.results.best_rows import best_rows

Align = Callable[[Inputs, int, int], Iterator[pa.RecordBatch]]

_STRANDS = from_strings("+-")


def region_rows(
    align: Align, inputs: Inputs, regions: Regions, pairs: range, options: AlignmentOptions
) -> Iterator[pa.RecordBatch]:
    """The kept rows of these pairs. `align` gives those of a range of whole sequences.

    It applies the filters to the regions. Two of them are about the whole query, and so are applied
    again here: its coverage, which is never more than its region's, and its best rows.
    """
    batches = (
        _covering(_placed(batch, cut, inputs), options.least_coverage)
        for cut in cuts_of(inputs, regions, pairs.start, pairs.stop)
        for batch in align(cut.inputs, 0, len(cut.regions))
    )
    return best_rows(batches, options.top, ["query_index"]) if options.top else batches


def _placed(batch: pa.RecordBatch, cut: Cut, inputs: Inputs) -> pa.RecordBatch:
    pair = to_integers(batch["query_index"])
    query, target, regions = cut.query[pair], cut.target[pair], cut.regions[pair]
    values = {
        "query_index": query,
        "target_index": target,
        "query_length": inputs.queries.lengths(query),
        "target_length": inputs.targets.lengths(target),
    }
    if not batch["cigar"].null_count:
        start, end = to_integers(batch["query_start"]), to_integers(batch["query_end"])
        low, high = regions.starts("query"), regions.ends("query")
        values["query_start"] = np.where(regions.minus, high - end, low + start)
        values["query_end"] = np.where(regions.minus, high - start, low + end)
        for name in ("target_start", "target_end"):
            values[name] = regions.starts("target") + to_integers(batch[name])
    columns = {name: from_integers(numbers) for name, numbers in values.items()}
    turned = to_integers(pc.starts_with(batch["strand"], "-"))
    columns["strand"] = take(_STRANDS, turned ^ regions.minus)
    arrays = [columns.get(field.name, batch[field.name]).cast(field.type) for field in batch.schema]
    return pa.RecordBatch.from_arrays(arrays, schema=batch.schema)


def _covering(batch: pa.RecordBatch, least: float | None) -> pa.RecordBatch:
    if least is None:
        return batch
    spans = to_integers(batch["query_end"]) - to_integers(batch["query_start"])
    shares = spans / to_integers(batch["query_length"])
    return batch.take(from_integers(np.flatnonzero(shares >= least)))
