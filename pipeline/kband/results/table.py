"""Converts the kernels' NumPy arrays to an Arrow record batch of result columns."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from kband.base.arrays import from_floats, from_strings, take
from kband.config.alignment import AlignmentOptions
from kband.pairs.inputs import Inputs
from kband.results.columns import COORDINATES, COUNTS, schema_for
from kband.results.distance import distances
from kband.results.evalues import bit_scores, evalues
from kband.results.identity import identity
from kband.results.rows import METHODS, Rows
from kband.scoring.scoring import Scoring
from kband.scoring.whole_numbers import whole_numbers

_NAMES = {method.value: name for name, method in METHODS.items()}
_METHODS = from_strings([_NAMES.get(number, "") for number in range(max(_NAMES) + 1)])
_STRANDS = from_strings("+-")


def record_batch(
    found: Rows, inputs: Inputs, scoring: Scoring, options: AlignmentOptions
) -> pa.RecordBatch:
    """The rows, in the columns that the options ask for."""
    columns = {
        "query_index": _numbers(found.query),
        "target_index": _numbers(found.target),
        "query_id": take(inputs.queries.ids, found.query),
        "target_id": take(inputs.targets.ids, found.target),
        "query_length": _numbers(inputs.queries.lengths(found.query)),
        "target_length": _numbers(inputs.targets.lengths(found.target)),
        "score": _numbers(whole_numbers(scoring).as_floats(found.score)),
        "k": _numbers(found.k),
        "method": take(_METHODS, found.method),
        "exact": pa.Array.from_buffers(pa.bool_(), len(found), [None, _bits(found.exact)]),
        "strand": take(_STRANDS, found.minus.view(np.uint8)),
    }
    if found.cigar is not None:
        columns["cigar"] = found.cigar
        columns |= {name: _numbers(found.figure(name)) for name in COORDINATES + COUNTS}
        columns["identity"] = from_floats(identity(found, inputs, options.identity))
    if model := options.distance:
        columns["distance"] = from_floats(distances(found, inputs, scoring.alphabet, model))
    if options.has_evalues:
        columns["bit_score"] = _numbers(bit_scores(found, scoring))
        columns["evalue"] = _numbers(evalues(found, inputs, scoring))
    schema = schema_for(options)
    arrays = [
        columns[name].cast(kind) if name in columns else pa.nulls(len(found), kind)
        for name, kind in zip(schema.names, schema.types, strict=True)
    ]
    return pa.RecordBatch.from_arrays(arrays, schema=schema)


# Built from buffers, as `pyarrow.array` would import pandas.
def _numbers(values: NDArray[Any]) -> pa.Array:
    buffers = [None, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def _bits(flags: NDArray[np.bool_]) -> pa.Buffer:
    return pa.py_buffer(np.packbits(flags, bitorder="little"))
