"""GenBank, EMBL, UniProt and PIR records, which Biopython parses."""

import io
import re
import warnings
from collections.abc import Iterable, Iterator

from kband.base.origin import Origin
from kband.base.text import printable
from kband.base.text_files import Block
from kband.sequences.readers import limits
from kband.sequences.readers.batch import Batch, Row, batches_of
from kband.sequences.readers.lines import numbered_lines

OPENINGS = {
    "genbank": re.compile(r"LOCUS {2}"),
    "swiss": re.compile(r"ID {3}\S+ +(Reviewed|Unreviewed);"),
    "embl": re.compile(r"ID {3}.*;"),
    "pir": re.compile(r">(P1|F1|D1|DL|DC|RL|RC|N3|N1|XX);"),
}
"""The first line of a record, by Biopython's name for its format."""

_DECLARED_LENGTH = re.compile(r"\s([0-9]+) (bp|aa)\b", re.IGNORECASE)


def read_annotated(blocks: Iterable[Block], kind: str, origin: Origin) -> Iterator[Batch]:
    """The records of a file in one of the formats of `OPENINGS`."""
    entries = _entries(numbered_lines(blocks, origin), kind, origin)
    return batches_of((_parse(text, number, kind, origin) for number, text in entries), origin)


def _entries(
    lines: Iterable[tuple[int, str]], kind: str, origin: Origin
) -> Iterator[tuple[int, str]]:
    """Biopython gets one record at a time, so that a fault has a line and memory a bound."""
    start, entry = 0, io.StringIO()
    for number, text in lines:
        if OPENINGS[kind].match(text):
            if start:
                yield start, entry.getvalue()
            start, entry = number, io.StringIO()
        if start and text.strip():
            entry.write(text + "\n")
            if entry.tell() > 2 * limits.LONGEST_SEQUENCE:
                raise origin.error(f"a record over {2 * limits.LONGEST_SEQUENCE:,} bytes", start)
    yield start, entry.getvalue()


def _parse(text: str, number: int, kind: str, origin: Origin) -> Row:
    from Bio import BiopythonWarning, SeqIO

    if kind != "pir" and not text.rstrip().endswith("\n//"):
        raise origin.error("truncated or damaged: this record does not end with '//'", number)
    try:
        with warnings.catch_warnings(action="ignore", category=BiopythonWarning):
            record = SeqIO.read(io.StringIO(text), kind)
    except Exception as error:  # the parsers let assertions and index errors through
        cause = f"this {kind} record cannot be read ({printable(error, 200)})"
        raise origin.error(cause, number) from error
    if not record.seq.defined:
        raise origin.error("this record holds no sequence, only a description of one", number)
    declared = _DECLARED_LENGTH.search(text[: text.index("\n")])
    if declared and kind != "pir" and int(declared[1]) != len(record.seq):
        cause = f"this record declares {declared[1]} letters and holds {len(record.seq)}"
        raise origin.error(cause, number)
    return number, (record.id, str(record.seq))
