"""Blocks of text, as the readers of each format need them."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa

from kband import _kernels
from kband.base.arrays import first_true, text_array, text_parts
from kband.base.origin import Origin
from kband.base.text_files import Block
from kband.sequences.readers import limits
from kband.sequences.readers.cleaning import with_plain_spaces


def numbered_lines(blocks: Iterable[Block], origin: Origin) -> Iterator[tuple[int, str]]:
    """Each line, without its line feed, and its number."""
    for block in blocks:
        if len(block.data) > limits.LONGEST_LINE:
            ends = np.flatnonzero(np.frombuffer(block.data, np.uint8) == ord("\n"))
            row = first_true(np.diff(ends, prepend=-1) - 1 > limits.LONGEST_LINE)
            if row is not None:
                raise origin.error(f"longer than {limits.LONGEST_LINE:,} bytes", block.line + row)
        # Not `splitlines`, which also breaks at form feeds and Unicode separators.
        yield from enumerate(block.data.decode().split("\n")[:-1], block.line)


def plainly_spaced(data: bytes) -> bytes:
    """Text with an ASCII space for each of Unicode's."""
    if data.isascii():
        return data
    return text_parts(with_plain_spaces(text_array(np.array([0, len(data)]), data)))[1].tobytes()


def array_of(texts: _kernels.Texts) -> pa.Array:
    """The strings that the kernels split off, without a copy."""
    return text_array(texts.offsets, texts.bytes)


def check_headers(records: _kernels.Records, first_line: int, origin: Origin) -> None:
    """Refuse a FASTA or FASTQ header past the limit."""
    if records.longest_header > limits.LONGEST_HEADER:
        cause = f"a header longer than {limits.LONGEST_HEADER:,} bytes"
        raise origin.error(cause, first_line + records.longest_header_line)
