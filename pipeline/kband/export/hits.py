"""The formats that list alignments: PAF, BLAST tabular and aligned FASTA."""

import warnings
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from kband.base.errors import KbandWarning
from kband.export import ids
from kband.export.lines import Field, joined, lines, pieces, text
from kband.results.cigar import gapped_rows
from kband.results.results import Results

UNKNOWN_QUALITY = "255"


def write_paf(results: Results, file: BinaryIO) -> None:
    for batch in _hits(results, "PAF"):
        file.write(
            lines(
                ids.as_words(batch["query_id"]),
                *batch.select(["query_length", "query_start", "query_end", "strand"]).columns,
                ids.as_words(batch["target_id"]),
                *batch.select(["target_length", "target_start", "target_end", "matches"]).columns,
                pc.add(batch["matches"], edits(batch)),
                UNKNOWN_QUALITY,
                joined("NM:i:", edits(batch)),
                score_tags(batch),
                joined("cg:Z:", batch["cigar"]),
            )
        )


def write_blast(results: Results, file: BinaryIO) -> None:
    """The first ten columns of BLAST's `-outfmt 6`."""
    for batch in _hits(results, "BLAST tabular"):
        file.write(lines(*_blast_fields(batch)))


def write_blast6(results: Results, file: BinaryIO) -> None:
    """All twelve columns. Without statistics the last two are -1 and 0, as in vsearch."""
    for batch in _hits(results, "BLAST tabular"):
        statistics: list[Field] = ["-1", "0"]
        if "evalue" in batch.column_names:
            bits = batch["bit_score"].cast(pa.decimal128(18, 1))
            statistics = [_three_digits(batch["evalue"].to_numpy()), bits]
        file.write(lines(*_blast_fields(batch), *statistics))


def write_fasta(results: Results, file: BinaryIO) -> None:
    """Two records a pair, the query first, each on one line."""
    for batch in pieces(results.batches):
        queries, targets = gapped_rows(batch, results.inputs)
        query_title = joined(_title(batch, "query"), " strand=", batch["strand"])
        file.write(lines(query_title, queries, _title(batch, "target"), targets, separator="\n"))


def edits(batch: pa.RecordBatch) -> pa.Array:
    """The number of mismatched, inserted and deleted letters in each row."""
    gaps = pc.add(batch["insertions"].cast(pa.int64()), batch["deletions"])
    return pc.add(gaps, batch["mismatches"])


def score_tags(batch: pa.RecordBatch) -> pa.Array:
    """The `AS` tag, a 32-bit integer. Where that rounds the score, `sc` follows with all of it."""
    scores = batch["score"].to_numpy()
    whole = np.rint(scores).clip(-(2**31), 2**31 - 1).astype(np.int32)
    tags = joined("AS:i:", pa.array(whole))
    if (whole == scores).all():
        return tags
    return pc.if_else(whole == scores, tags, joined(tags, "\tsc:f:", text(batch["score"])))


def is_hit(batch: pa.RecordBatch) -> pa.Array:
    """Whether each row aligns at least one letter of both sequences."""
    return pc.and_(
        pc.less(batch["query_start"], batch["query_end"]),
        pc.less(batch["target_start"], batch["target_end"]),
    )


def _hits(results: Results, format: str) -> Iterator[pa.RecordBatch]:
    left_out = 0
    for batch in results.batches:
        hits = batch.filter(is_hit(batch))
        left_out += len(batch) - len(hits)
        yield hits
    if left_out:
        warnings.warn(
            f"nothing aligns in {left_out:,} of the pairs, and {format} has no line for those",
            KbandWarning,
            stacklevel=2,
        )


def _title(batch: pa.RecordBatch, side: str) -> pa.Array:
    first, last = pc.add(batch[f"{side}_start"], 1), batch[f"{side}_end"]
    return joined(">", ids.as_words(batch[f"{side}_id"]), " ", first, "-", last)


def _blast_fields(batch: pa.RecordBatch) -> list[pa.Array]:
    length = pc.add(batch["matches"], edits(batch))
    percent = pc.divide(pc.multiply(batch["matches"], 100.0), length)
    forward = pc.equal(batch["strand"], "+")
    first, last = pc.add(batch["target_start"], 1), batch["target_end"]
    return [
        ids.for_tsv(batch["query_id"]),
        ids.for_tsv(batch["target_id"]),
        percent.cast(pa.decimal128(6, 3)),
        length,
        batch["mismatches"],
        batch["gap_opens"],
        pc.add(batch["query_start"], 1),
        batch["query_end"],
        pc.if_else(forward, first, last),
        pc.if_else(forward, last, first),
    ]


def _three_digits(evalues: NDArray[np.float64]) -> pa.Array:
    """As `1.23e-45`; one too small for a float's full precision is `0.0`."""
    tiny = evalues < 1e-300
    evalues = np.where(tiny, 1, evalues)
    # What would round to 10.00 is 1.00 of the next power.
    powers = np.floor(np.log10(evalues / 0.9995))
    digits = pa.array(np.maximum(evalues / 10**powers, 1)).cast(pa.decimal128(3, 2))
    return pc.if_else(tiny, text("0.0"), joined(digits, "e", pa.array(powers.astype(np.int64))))
