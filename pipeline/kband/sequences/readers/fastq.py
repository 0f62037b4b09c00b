"""FASTQ, wrapped or not. The qualities only have to be as long as the sequence."""

from collections.abc import Iterable, Iterator

from kband.base.origin import Origin
from kband.base.text import quoted
from kband.base.text_files import Block
from kband.sequences.readers import limits
from kband.sequences.readers.batch import Batch, Row, batches_of, too_long
from kband.sequences.readers.lines import numbered_lines


def read_fastq(blocks: Iterable[Block], origin: Origin) -> Iterator[Batch]:
    """The records of a FASTQ file. A record's id is the first word of its header."""
    return batches_of(_records(numbered_lines(blocks, origin), origin), origin)


def _records(lines: Iterator[tuple[int, str]], origin: Origin) -> Iterator[Row]:
    for number, header in lines:
        if not header.startswith("@"):
            if not header.strip() or header.startswith("#"):
                continue
            raise origin.error(f"expected a '@' header, found {quoted(header)}", number)
        if len(header) > limits.LONGEST_HEADER:
            raise origin.error(f"a header longer than {limits.LONGEST_HEADER:,} bytes", number)
        sequence = ""
        for line, text in lines:
            if text.startswith("+"):
                break
            if text.startswith("@"):
                raise origin.error("a header comes where the '+' line is due", line)
            sequence += text.strip()
            if len(sequence) > limits.LONGEST_SEQUENCE:
                raise too_long(origin, number)
        else:
            raise origin.error("truncated: this record has no '+' line", number)
        # Qualities may start with '@' or '+', so only their count says where they end.
        qualities = 0
        while qualities < len(sequence) and (following := next(lines, None)):
            qualities += len(following[1].strip())
        if qualities != len(sequence):
            cause = f"this record's qualities do not match its {len(sequence)} letters in number"
            raise origin.error(f"truncated or damaged: {cause}", number)
        words = header[1:].split(None, 1)
        yield number + 1, (words[0] if words else "", sequence)
