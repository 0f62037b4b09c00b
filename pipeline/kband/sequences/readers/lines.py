"""Blocks of text as lines."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa

from kband.base.arrays import first_true, text_array, text_lengths
from kband.base.origin import Origin
from kband.base.text_files import Block
from kband.sequences.readers import limits


def numbered_lines(blocks: Iterable[Block], origin: Origin) -> Iterator[tuple[int, str]]:
    """Each line, without its line feed, and its number."""
    for block in blocks:
        if len(block.data) > limits.LONGEST_LINE:
            row = first_true(text_lengths(line_array(block)) - 1 > limits.LONGEST_LINE)
            if row is not None:
                raise origin.error(f"longer than {limits.LONGEST_LINE:,} bytes", block.line + row)
        # Not `splitlines`, which also breaks at form feeds and Unicode separators.
        yield from enumerate(block.data.decode().split("\n")[:-1], block.line)


def line_array(block: Block) -> pa.Array:
    """The lines of a block, with their line feeds, without a copy."""
    ends = np.flatnonzero(np.frombuffer(block.data, np.uint8) == ord("\n")) + 1
    return text_array(np.concatenate([[0], ends]), block.data)
