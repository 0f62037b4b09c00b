"""FASTA as it is found, a block of lines at a time and with no Python object a record."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import (
    Integers,
    first_true,
    take,
    text_array,
    text_lengths,
    text_parts,
    to_integers,
)
from kband.base.origin import Origin
from kband.base.text_files import Block
from kband.sequences.readers import limits
from kband.sequences.readers.batch import Batch, batch_of_letters, too_long
from kband.sequences.readers.cleaning import clean_letters, with_plain_spaces
from kband.sequences.readers.lines import line_array

# Headers may hold '>' (5'->3', c.35G>A), but not straight after what reads as a sequence.
_RUN_TOGETHER = r"(?i)([ACGTUN]{12}|[A-Z]{30})\*?\s*>"
_SEQUENCE_AT_END = r"(?i)([ACGTUN]{12}|[A-Z]{30})\*?$"
_SEQUENCE_LINE = re.compile(r"(?i:[ACGTUN\-\s\d]*[ACGTUN]{4}[ACGTUN\-\s\d]*|[A-Z*\-]{25,})")


@dataclass
class _Records:
    """The records that start in one block. The last may go on in later blocks."""

    headers: pa.Array
    lines: Integers
    starts: Integers
    letters: bytearray
    counts: Integers

    def extend(self, texts: pa.Array, lines: Integers, origin: Origin) -> Integers:
        """Add sequence lines, and say where among them each one's letters start."""
        cleaned, counts = clean_letters(texts, lines, origin, wrapped=True)
        offsets, data = text_parts(cleaned)
        self.letters += data.data
        self.counts += counts
        return offsets


def read_fasta(blocks: Iterable[Block], origin: Origin) -> Iterator[Batch]:
    """The records of a FASTA file. A record's id is the first word of its header."""
    records: _Records | None = None
    for block in blocks:
        lines = pc.ascii_trim_whitespace(with_plain_spaces(line_array(block)))
        header_rows, sequence_rows = _classify(lines)
        before = np.searchsorted(sequence_rows, header_rows)
        leading, own = np.split(sequence_rows, [before[0] if len(before) else len(lines)])
        if records is None:
            _check_title(take(lines, leading), leading + block.line, origin)
        else:
            records.extend(take(lines, leading), leading + block.line, origin)
            if len(records.letters) - records.starts[-1] > limits.LONGEST_SEQUENCE:
                raise too_long(origin, records.lines[-1])
        if len(header_rows):
            if records is not None:
                yield _batch(records, origin)
            headers = _headers(lines, header_rows, block.line, origin)
            counts = np.zeros(256, np.int64)
            records = _Records(headers, header_rows + block.line, before, bytearray(), counts)
            offsets = records.extend(take(lines, own), own + block.line, origin)
            records.starts = offsets[before - len(leading)]
    if records is not None:
        yield _batch(records, origin)


def _classify(lines: pa.Array) -> tuple[Integers, Integers]:
    """The positions of the headers and of the sequence lines: not blank, and no comment."""
    offsets, data = text_parts(lines)
    filled = np.flatnonzero(np.diff(offsets))
    first = data[offsets[filled]]
    header = first == ord(">")
    return filled[header], filled[~header & (first != ord(";")) & (first != ord("#"))]


def _check_title(texts: pa.Array, lines: Integers, origin: Origin) -> None:
    """Text may come before the first header, but a sequence there has lost its own."""
    for text, line in zip(texts.to_pylist(), lines, strict=True):
        if _SEQUENCE_LINE.fullmatch(text[:200]):
            raise origin.error("a sequence comes before the first '>' header", line)
        origin.notice("the text before the first '>' header was skipped", line)


def _headers(lines: pa.Array, rows: Integers, first_line: int, origin: Origin) -> pa.Array:
    if (row := first_true(text_lengths(lines)[rows] > limits.LONGEST_HEADER)) is not None:
        cause = f"a header longer than {limits.LONGEST_HEADER:,} bytes"
        raise origin.error(cause, first_line + rows[row])
    headers = pc.ascii_ltrim(take(lines, rows), "> \t")
    if (text_parts(headers)[1] == ord(">")).any():
        row = first_true(pc.match_substring_regex(headers, _RUN_TOGETHER))
        if row is not None:
            cause = "two records were run together: each header needs a line of its own"
            raise origin.error(cause, first_line + rows[row])
    return headers


def _batch(records: _Records, origin: Origin) -> Batch:
    offsets = np.append(records.starts, len(records.letters))
    if len(empty := np.flatnonzero(np.diff(offsets) == 0)):
        swallowed = pc.match_substring_regex(take(records.headers, empty), _SEQUENCE_AT_END)
        if (row := first_true(swallowed)) is not None:
            cause = "the sequence is on the header's line: it needs a line of its own"
            raise origin.error(cause, records.lines[empty[row]])
        origin.notice("records with no letters were kept as empty", records.lines[empty[0]])
    words = pc.ascii_split_whitespace(records.headers, max_splits=1)
    ids = take(words.values, to_integers(words.offsets)[:-1])
    letters = text_array(offsets, records.letters)
    return batch_of_letters(ids, letters, records.counts, records.lines, origin)
