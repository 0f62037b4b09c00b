"""The `distance` column: a model's distance over the sites of each alignment.

A site is an `=` or `X` column whose two letters are both unambiguous.
"""

import warnings
from functools import cache

import numpy as np
import pyarrow as pa

from kband import _kernels
from kband.base.arrays import Bytes, Floats, text_parts
from kband.base.errors import KbandWarning
from kband.base.text import counted
from kband.config.alignment import Alphabet, DistanceModel
from kband.pairs.inputs import Inputs
from kband.results.rows import Rows
from kband.scoring.distance_models import MODELS, Counted
from kband.sequences.letters import PLAIN, letters_by_byte


def distances(found: Rows, inputs: Inputs, alphabet: Alphabet, name: DistanceModel) -> Floats:
    """The distance of each traced row; NaN where the pair is saturated or has no site."""
    model = MODELS[name]
    bins, bin_count = _bins(alphabet, model.counted)
    counts = np.empty((len(found), bin_count), np.int32)
    _kernels.count_columns(
        _kernels.Side(inputs.queries.offsets, inputs.queries.data, found.query),
        _kernels.Side(inputs.targets.offsets, inputs.targets.data, found.target),
        found.figure("query_start"),
        found.figure("query_end"),
        found.figure("target_start"),
        found.minus,
        *text_parts(found.cigar),
        bins,
        counts,
    )
    with np.errstate(invalid="ignore"):
        return model.formula(counts.astype(np.float64))


def null_distances(rows: pa.RecordBatch | pa.Table) -> int:
    """How many rows have a null distance; 0 if there is no such column."""
    return int(rows["distance"].null_count) if "distance" in rows.column_names else 0


def warn_of_null_distances(count: int) -> None:
    """The one warning of a job whose rows have `count` null distances."""
    if count:
        warnings.warn(
            f"the distance is null for {counted(count, 'pair')}: too different for the model "
            "(saturated), or with no unambiguous letters aligned. --distance p does not saturate",
            KbandWarning,
            stacklevel=2,
        )


@cache
def _bins(alphabet: Alphabet, counted: Counted) -> tuple[Bytes, int]:
    """The table of bins that `count_columns` takes, and the number of bins."""
    plain = PLAIN[alphabet]
    forward, complement = (
        np.array([plain.find(letter) for letter in strand]) for strand in letters_by_byte(alphabet)
    )
    query, target = np.array([forward, complement])[:, :, None], forward
    bins, count = (4 * query + target, 16) if counted == "base pairs" else (query != target, 2)
    return np.where((query < 0) | (target < 0), count, bins).astype(np.uint8).ravel(), count
