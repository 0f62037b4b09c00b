"""A matrix as TSV, CSV, PHYLIP or NumPy's `.npy`, a block of rows at a time."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import Floats, text_lengths
from kband.base.errors import KbandWarning
from kband.config.export import Format, Measure
from kband.export import ids
from kband.export.lines import lines, text
from kband.export.matrix import matrix_blocks
from kband.results.results import Results

_PHYLIP_NAME_WIDTH = 10
_PHYLIP_DECIMALS = 10


def _write_delimited(
    separator: str,
    spell: Callable[[pa.Array], pa.Array],
    measure: Measure,
    results: Results,
    file: BinaryIO,
) -> None:
    names = spell(results.inputs.queries.ids)
    heading = separator.join(["", *spell(results.inputs.targets.ids).to_pylist()])
    file.write(f"{heading}\n".encode())
    for start, block in matrix_blocks(results, measure):
        file.write(_labelled(names[start : start + len(block)], block, separator))


def _write_phylip(measure: Measure, results: Results, file: BinaryIO) -> None:
    names = ids.distinct(ids.for_phylip(results.inputs.queries.ids))
    ids.warn_of_changes(results.inputs.queries.ids, names, "PHYLIP")
    if long := np.count_nonzero(text_lengths(names) > _PHYLIP_NAME_WIDTH):
        warnings.warn(
            f"{long:,} of the ids are longer than {_PHYLIP_NAME_WIDTH} characters, and are kept "
            "whole: this is relaxed PHYLIP, which the PHYLIP package's own programs do not read",
            KbandWarning,
            stacklevel=2,
        )
    names = pc.utf8_rpad(names, _PHYLIP_NAME_WIDTH)
    file.write(f"{len(names)}\n".encode())
    for start, block in matrix_blocks(results, measure, square=True):
        file.write(_labelled(names[start : start + len(block)], block.round(_PHYLIP_DECIMALS), " "))


def _write_npy(measure: Measure, results: Results, file: BinaryIO) -> None:
    shape = (len(results.inputs.queries), len(results.inputs.targets))
    header = {"descr": np.dtype(np.float64).str, "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(file, header)
    for _, block in matrix_blocks(results, measure):
        file.write(block.tobytes())


def _labelled(names: pa.Array, block: Floats, separator: str) -> memoryview:
    # NumPy, pandas and R all read "NaN"; not all of them read "nan", "NA" or nothing.
    cells = pa.array(block.ravel(), from_pandas=True).cast(pa.large_string()).fill_null("NaN")
    rows = pa.LargeListArray.from_arrays(np.arange(len(block) + 1) * block.shape[1], cells)
    return lines(names, pc.binary_join(rows, text(separator)), separator=separator)


WRITERS: dict[Format, Callable[[Measure, Results, BinaryIO], None]] = {
    "tsv": partial(_write_delimited, "\t", ids.for_tsv),
    "csv": partial(_write_delimited, ",", ids.for_csv),
    "phylip": _write_phylip,
    "npy": _write_npy,
}
