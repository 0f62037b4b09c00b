"""SAM 1.6: targets are the references, and each query has one primary line."""

from collections.abc import Iterator
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

import kband
from kband.base.arrays import from_strings, text_array, text_parts, to_integers
from kband.export import ids
from kband.export.hits import UNKNOWN_QUALITY, edits, is_hit, score_tags
from kband.export.lines import PIECE_LETTERS, joined, lines, pieces, text
from kband.export.primary import mark_primaries
from kband.pairs.inputs import Inputs
from kband.pairs.pairing import Indices
from kband.results.cigar import gapped_rows
from kband.results.results import Results
from kband.sequences.sequences import Sequences
from kband.sequences.strands import reverse_complement

_REVERSE, _SECONDARY = 16, 256
_UNMAPPED = "4\t*\t0\t0\t*\t*\t0\t0"
_NO_MATE = "*\t0\t0"
_LINES_AT_ONCE = 1 << 16

# What BAM can store of a letter: U is T, and anything that is no IUPAC code is N.
_CODES = b"ACGTMRSVWYHKDB"
_STORED = np.full(256, ord("N"), np.uint8)
_STORED[list(_CODES + _CODES.lower() + b"Uu")] = list(_CODES * 2 + b"TT")


def write_sam(results: Results, file: BinaryIO) -> None:
    inputs = results.inputs
    queries = ids.distinct(ids.for_sam_queries(inputs.queries.ids))
    ids.warn_of_changes(inputs.queries.ids, queries, "SAM's QNAME")
    inputs.release()
    targets, references = _references(inputs.targets)
    file.writelines(_header(inputs.targets, targets, references))

    hits = (batch.filter(is_hit(batch)) for batch in pieces(results.batches))
    following = 0
    for batch, primary in mark_primaries(hits):
        query = to_integers(batch["query_index"])
        mapped = joined(
            queries.take(query),
            _flags(batch, primary),
            targets.take(batch["target_index"]),
            *_placement(batch, inputs),
            separator="\t",
        )
        # Queries without a hit get unmapped lines, in their place among the others.
        for window in _windows(inputs, min(following, query[0]), query[-1] + 1):
            inside = slice(*np.searchsorted(query, [window[0], window[-1] + 1]))
            absent, unmapped = _unmapped(inputs, queries, np.setdiff1d(window, query[inside]))
            order = np.argsort(np.concatenate([query[inside], absent]), kind="stable")
            file.write(lines(pa.concat_arrays([mapped[inside], unmapped]).take(order)))
        following = query[-1] + 1
    for window in _windows(inputs, following, len(queries)):
        file.write(lines(_unmapped(inputs, queries, window)[1]))


def _references(targets: Sequences) -> tuple[pa.Array, Indices]:
    """Each target's reference name, and the index of the first target with each name."""
    legal = ids.for_sam_targets(targets.ids)
    names = ids.distinct(legal, targets.letters)
    ids.warn_of_changes(targets.ids, names, "SAM's RNAME")
    if names is legal:
        return names, np.arange(len(names))
    codes = to_integers(names.dictionary_encode().indices)
    return names, np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))


def _header(targets: Sequences, names: pa.Array, listed: Indices) -> Iterator[bytes | memoryview]:
    yield b"@HD\tVN:1.6\tSO:unsorted\tGO:query\n"
    for start in range(0, len(listed), _LINES_AT_ONCE):
        index = listed[start : start + _LINES_AT_ONCE]
        index = index[targets.lengths(index) > 0]
        lengths = pa.array(targets.lengths(index))
        yield lines("@SQ", joined("SN:", names.take(index)), joined("LN:", lengths))
    yield f"@PG\tID:kband\tPN:kband\tVN:{kband.__version__}\n".encode()


def _windows(inputs: Inputs, start: int, stop: int) -> Iterator[Indices]:
    """The query indices from `start` up to `stop`, in groups whose letters take little memory."""
    offsets = inputs.queries.offsets
    while start < stop:
        full = int(np.searchsorted(offsets, offsets[start] + PIECE_LETTERS))
        end = min(full, start + _LINES_AT_ONCE, stop)
        yield np.arange(start, end)
        inputs.release()
        start = end


def _unmapped(inputs: Inputs, names: pa.Array, query: Indices) -> tuple[Indices, pa.Array]:
    """The unmapped lines of these queries, with their indices. A query in no pair has none."""
    query = query[inputs.pairing.first_pair(query) < inputs.pairing.first_pair(query + 1)]
    letters = _as_stored(inputs.queries.letters.take(query))
    letters = pc.if_else(pc.equal(letters, text("")), text("*"), letters)
    return query, joined(names.take(query), _UNMAPPED, letters, "*", separator="\t")


def _flags(batch: pa.RecordBatch, primary: NDArray[np.bool_]) -> pa.Array:
    reverse = pc.equal(batch["strand"], "-").to_numpy(zero_copy_only=False)
    return pa.array(_REVERSE * reverse + _SECONDARY * ~primary)


def _placement(batch: pa.RecordBatch, inputs: Inputs) -> list[pa.Array | str]:
    """The fields from POS on."""
    reverse = pc.equal(batch["strand"], "-")
    before = _clip(batch["query_start"])
    after = _clip(pc.subtract(batch["query_length"], batch["query_end"]))
    return [
        pc.add(batch["target_start"], 1),
        UNKNOWN_QUALITY,
        joined(
            pc.if_else(reverse, after, before), batch["cigar"], pc.if_else(reverse, before, after)
        ),
        _NO_MATE,
        _sequences(inputs.queries.letters.take(batch["query_index"]), reverse),
        "*",
        joined("NM:i:", _differences(batch, inputs)),
        score_tags(batch),
    ]


def _clip(letters: pa.Array) -> pa.Array:
    return pc.if_else(pc.greater(letters, 0), joined(letters, "S"), text(""))


def _sequences(letters: pa.Array, reverse: pa.Array) -> pa.Array:
    flipped = [reverse_complement(query) for query in letters.filter(reverse).to_pylist()]
    return _as_stored(pc.replace_with_mask(letters, reverse, from_strings(flipped)))


def _differences(batch: pa.RecordBatch, inputs: Inputs) -> pa.Array:
    """NM as samtools counts it: N matches nothing, and any other code only itself."""
    if inputs.letters <= set("ACGTU"):
        return edits(batch)
    # A gap becomes N too.
    (offsets, query), (_, target) = (text_parts(_as_stored(x)) for x in gapped_rows(batch, inputs))
    differs = (query != target) | (query == ord("N"))
    return pa.array(np.add.reduceat(differs, offsets[:-1], dtype=np.int64))


def _as_stored(letters: pa.Array) -> pa.Array:
    offsets, data = text_parts(letters)
    return text_array(offsets, _STORED.take(data))
