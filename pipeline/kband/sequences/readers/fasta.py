"""Reads FASTA in pieces of whole records, with no Python object for a record."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
import pyarrow.compute as pc

from kband import _kernels
from kband.base.arrays import Bytes, Integers, first_true, take, text_lengths
from kband.base.origin import Origin
from kband.base.text_files import Block
from kband.config.inputs import InputOptions
from kband.sequences.readers import limits
from kband.sequences.readers.batch import Checker, Piece, Sides, too_long
from kband.sequences.readers.cleaning import as_clean, clean_letters
from kband.sequences.readers.lines import array_of, check_headers, plainly_spaced

# Headers may hold '>' (5'->3', c.35G>A), but not straight after what reads as a sequence.
_RUN_TOGETHER = r"(?i)([ACGTUN]{12}|[A-Z]{30})\*?\s*>"
_SEQUENCE_AT_END = r"(?i)([ACGTUN]{12}|[A-Z]{30})\*?$"
_SEQUENCE_LINE = re.compile(rb"(?i:[ACGTUN\-\s\d]*[ACGTUN]{4}[ACGTUN\-\s\d]*|[A-Z*\-]{25,})")


def read_fasta(blocks: Iterable[Block], origin: Origin, options: InputOptions) -> Iterator[Piece]:
    """The records of a FASTA file."""
    for line, parts in _whole_records(_after_title(iter(blocks), origin), origin):
        yield partial(_check, parts, line, origin, options)


def _after_title(blocks: Iterator[Block], origin: Origin) -> Iterator[Block]:
    """Text may come before the first header, but a sequence there has lost its own."""
    for line, written in blocks:
        data = plainly_spaced(written)
        header = _first_header(data)
        lines = data[:header].split(b"\n")
        for number, text in enumerate(map(bytes.strip, lines), line):
            if _SEQUENCE_LINE.fullmatch(text[:200]):
                raise origin.error("a sequence comes before the first '>' header", number)
            if text and not text.startswith((b";", b"#")):
                origin.notice("the text before the first '>' header was skipped", number)
        if header is not None:
            return chain([Block(line + len(lines) - 1, data[header:])], blocks)
    return blocks


def _whole_records(
    blocks: Iterable[Block], origin: Origin
) -> Iterator[tuple[int, list[memoryview]]]:
    """The text cut at the first header of each block, with the number of each cut's first line."""
    first_line, waiting, size = 0, list[memoryview](), 0
    for line, data in blocks:
        text = memoryview(data)
        if (cut := _first_header(data)) is not None:
            if waiting:
                yield first_line, [*waiting, text[:cut]]
            first_line, waiting, size = line + data.count(b"\n", 0, cut), [], 0
            text = text[cut:]
        else:
            size += len(text)
        if size > 2 * limits.LONGEST_SEQUENCE:  # so that a record without end is not held
            start = waiting[0].tobytes()
            raise too_long(origin, first_line + start.count(b"\n", 0, start.rfind(b">")))
        waiting.append(text)
    if waiting:
        yield first_line, waiting


def _first_header(data: bytes) -> int | None:
    end = 0
    while (mark := data.find(b">", end)) >= 0:
        start, end = data.rfind(b"\n", 0, mark) + 1, data.index(b"\n", mark)
        if not data[start:mark].strip():
            return start
    return None


def _check(parts: list[memoryview], line: int, origin: Origin, options: InputOptions) -> Sides:
    text = [np.frombuffer(part, np.uint8) for part in parts]
    parts.clear()  # a chromosome's text is not to outlast this call
    if any(part.max(initial=0) > 127 for part in text):
        text = [np.frombuffer(plainly_spaced(part.tobytes()), np.uint8) for part in text]
    records = _kernels.split_fasta(text, whole_headers=options.full_header)
    check_headers(records, line, origin)
    numbers = records.lines + line
    if records.marked_twice:
        cause = "two records were run together: each header needs a line of its own"
        _refuse_header(text, np.arange(len(numbers)), _RUN_TOGETHER, cause, line, origin)
    if (cleaned := as_clean(array_of(records.sequences))) is None:
        records = _kernels.split_fasta(text, whole_headers=options.full_header, line_feeds=True)
        cleaned = clean_letters(array_of(records.sequences), wrapped=True)
    batch = Checker(array_of(records.ids), numbers, origin, options).batch(cleaned, after=1)
    notices = list(batch.notices)
    if len(empty := np.flatnonzero(text_lengths(batch.letters) == 0)):
        cause = "the sequence is on the header's line: it needs a line of its own"
        _refuse_header(text, empty, _SEQUENCE_AT_END, cause, line, origin)
        if not options.skip_invalid:
            notices.append(("records with no letters were kept as empty", numbers[empty[0]]))
    return (replace(batch, notices=notices, described=records.described),)


def _refuse_header(
    text: list[Bytes], rows: Integers, pattern: str, cause: str, line: int, origin: Origin
) -> None:
    """Refuse the first of these records whose header matches."""
    records = _kernels.split_fasta(text, whole_headers=True)
    found = first_true(pc.match_substring_regex(take(array_of(records.ids), rows), pattern))
    if found is not None:
        raise origin.error(cause, line + records.lines[rows[found]])
