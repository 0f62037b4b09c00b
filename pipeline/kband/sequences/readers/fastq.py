"""Reads FASTQ, wrapped or not. The qualities only have to be as long as the sequence."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow.compute as pc

from kband import _kernels
from kband._kernels import FastqFault
from kband.base.arrays import Bytes, text_parts
from kband.base.errors import InputError
from kband.base.origin import Origin
from kband.base.text import quoted
from kband.base.text_files import Block
from kband.config.inputs import InputOptions
from kband.sequences.readers import limits
from kband.sequences.readers.batch import Checker, Piece, Sides, too_long
from kband.sequences.readers.cleaning import clean_letters, count_letters
from kband.sequences.readers.lines import array_of, check_headers, plainly_spaced

_CAUSES = {
    FastqFault.NO_HEADER: "expected a '@' header, found {found}",
    FastqFault.HEADER_FOR_PLUS: "a header comes where the '+' line is due",
    FastqFault.NO_PLUS: "truncated: this record has no '+' line",
    FastqFault.QUALITY_COUNT: (
        "truncated or damaged: this record's qualities do not match its {letters} letters in number"
    ),
}


def read_fastq(blocks: Iterable[Block], origin: Origin, options: InputOptions) -> Iterator[Piece]:
    """The records of a FASTQ file."""
    line, rest, fault = 0, b"", None
    for block in blocks:
        line = line or block.line
        data = rest + plainly_spaced(block.data)
        text = np.frombuffer(data, np.uint8)
        end = _kernels.fastq_end(text)
        if end.bytes:
            yield partial(_check, text[: end.bytes], line, origin, options)
        rest = data[end.bytes :]
        fault = None if end.fault == FastqFault.NONE else _error(end, rest, line, origin)
        if fault and (not end.cut_short or end.letters > limits.LONGEST_SEQUENCE):
            raise fault
        if len(rest) > 4 * limits.LONGEST_SEQUENCE + 2 * limits.LONGEST_HEADER:
            raise too_long(origin, line + end.line)
        line += end.lines
    if fault:
        raise fault


def _error(end: _kernels.FastqEnd, rest: bytes, line: int, origin: Origin) -> InputError:
    if end.letters > limits.LONGEST_SEQUENCE:
        return too_long(origin, line + end.lines)
    found = quoted(rest[:400].partition(b"\n")[0].decode(errors="ignore"))
    return origin.error(
        _CAUSES[end.fault].format(found=found, letters=end.letters), line + end.line
    )


def _check(text: Bytes, line: int, origin: Origin, options: InputOptions) -> Sides:
    records = _kernels.split_fastq(text, whole_headers=options.full_header)
    check_headers(records, line, origin)
    checker = Checker(array_of(records.ids), records.lines + line, origin, options)
    batch = checker.batch(clean_letters(array_of(records.sequences)), after=1)
    if "." in batch.symbols and options.dots is None:  # a read has no gaps
        letters = pc.replace_substring(batch.letters, ".", "N")
        notice = "'.' was read as N, a base that was not called", batch.symbols["."]
        counts = count_letters(text_parts(letters)[1])
        batch = replace(batch, letters=letters, counts=counts, notices=[*batch.notices, notice])
    return (replace(batch, described=records.described),)
