"""Expands CIGARs into one operation a column, and into gapped sequences."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from kband.base.arrays import Bytes, text_array, to_integers
from kband.pairs.inputs import Inputs
from kband.sequences.sequences import Sequences
from kband.sequences.strands import reverse_complement

_COUNTED = ("matches", "mismatches", "insertions", "deletions")
_LENGTHS_ONLY = str.maketrans("=XID", "    ")


def columns(cigar: str) -> Bytes:
    """The operation of each alignment column, as an ASCII code: `2=1X` gives the bytes `==X`."""
    codes = np.frombuffer(cigar.encode(), np.uint8)
    lengths = np.fromstring(cigar.translate(_LENGTHS_ONLY), np.int64, sep=" ")
    return np.repeat(codes[codes > ord("9")], lengths)


def gapped(cigar: str, query: str, target: str) -> tuple[Bytes, Bytes]:
    """The letters that a CIGAR spans, with `-` in the gaps."""
    operations = columns(cigar)
    return _spread(query, operations != ord("D")), _spread(target, operations != ord("I"))


def gapped_rows(batch: pa.RecordBatch, inputs: Inputs) -> tuple[pa.Array, pa.Array]:
    """The gapped query and target of each row, on the target's strand."""
    strands = batch["strand"].to_pylist()
    queries = (
        reverse_complement(span) if strand == "-" else span
        for span, strand in zip(_spans(batch, "query", inputs.queries), strands, strict=True)
    )
    targets = _spans(batch, "target", inputs.targets)
    # The rows are joined and expanded as one long alignment, then cut apart again.
    spelled = gapped("".join(batch["cigar"].to_pylist()), "".join(queries), "".join(targets))
    widths = sum(to_integers(batch[name]) for name in _COUNTED)
    offsets = np.concatenate([[0], np.cumsum(widths)])
    return text_array(offsets, spelled[0]), text_array(offsets, spelled[1])


def _spans(batch: pa.RecordBatch, side: str, sequences: Sequences) -> Iterator[str]:
    origin = sequences.offsets[to_integers(batch[f"{side}_index"])]
    starts, ends = (origin + to_integers(batch[f"{side}_{end}"]) for end in ("start", "end"))
    data = sequences.data.data
    return (str(data[start:end], "ascii") for start, end in zip(starts, ends, strict=True))


def _spread(letters: str, filled: NDArray[np.bool_]) -> Bytes:
    line = np.full(len(filled), ord("-"), np.uint8)
    line[filled] = np.frombuffer(letters.encode(), np.uint8)
    return line
