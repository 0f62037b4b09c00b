"""Reads GenBank, EMBL, UniProt and PIR records, of which only a name and the letters are needed."""

import io
import re
import warnings
from collections.abc import Iterable, Iterator

from kband.base.origin import Origin
from kband.base.text import printable
from kband.base.text_files import Block
from kband.config.inputs import InputOptions
from kband.sequences.readers import limits
from kband.sequences.readers.batch import SKIP_HINT, Piece, Row, pieces_of
from kband.sequences.readers.lines import numbered_lines, plainly_spaced

OPENINGS = {
    "genbank": re.compile(r"LOCUS( {2}|\s+\S+\s+[0-9]+ (bp|aa)\b)"),
    "swiss": re.compile(r"ID {3}\S+ +(Reviewed|Unreviewed);"),
    "embl": re.compile(r"ID {3}.*;"),
    "pir": re.compile(r">(P1|F1|D1|DL|DC|RL|RC|N3|N1|XX);"),
}
"""The first line of a record, by Biopython's name for its format."""

_DECLARED_LENGTH = re.compile(r"(\s*)([0-9]+)\s+(bp|aa)\b", re.IGNORECASE)
_LETTERS_FOLLOW = re.compile(r"(?m)^(ORIGIN|SQ)\b.*\n")
_LAYOUT = str.maketrans("", "", "0123456789 \t\n")
# What editors and annotation tools write for a sequence that has no accession.
_PLACEHOLDER = re.compile(r"(?i)(\W*|x+|<?unknown( id>)?|<unknown|none|n/?a|null)(\.[0-9]+)?")


def read_annotated(
    blocks: Iterable[Block], origin: Origin, options: InputOptions, kind: str
) -> Iterator[Piece]:
    """The records of a file in one of the formats of `OPENINGS`."""
    spaced = (Block(line, plainly_spaced(data)) for line, data in blocks)
    entries = _entries(numbered_lines(spaced, origin), kind, origin)
    records = (_record(text, number, kind, origin, options) for number, text in entries)
    return pieces_of(records, origin, options)


def _entries(
    lines: Iterable[tuple[int, str]], kind: str, origin: Origin
) -> Iterator[tuple[int, str]]:
    """One record at a time, so that a fault has a line and memory a bound."""
    start, entry = 0, io.StringIO()
    for number, text in lines:
        if OPENINGS[kind].match(text):
            if start:
                yield start, entry.getvalue()
            start, entry = number, io.StringIO()
        if not start and text.startswith("//"):
            raise origin.error(
                "a record ends here, but its first line is missing or damaged", number
            )
        if start and text.strip():
            entry.write(text.rstrip() + "\n")
            if entry.tell() > 2 * limits.LONGEST_SEQUENCE:
                raise origin.error(f"a record over {2 * limits.LONGEST_SEQUENCE:,} bytes", start)
    yield start, entry.getvalue()


def _record(text: str, number: int, kind: str, origin: Origin, options: InputOptions) -> Row:
    if kind == "pir":
        try:
            return number, _parsed(text, kind)
        except ValueError as error:
            cause = f"this PIR record cannot be read ({printable(error, 200)})"
            raise origin.error(cause, number) from error
    if not text.endswith("\n//\n"):
        raise origin.error("truncated or damaged: this record does not end with '//'", number)
    start = _LETTERS_FOLLOW.search(text)
    letters = text[start.end() : -len("//\n")].translate(_LAYOUT).upper() if start else ""
    name = _name(text[: text.index("\n")], len(letters), number, origin)
    if not (letters or options.skip_invalid):
        raise origin.error(f"this record holds no sequence, only notes; {SKIP_HINT}", number)
    accession = _accession(text, kind)
    if _PLACEHOLDER.fullmatch(accession):
        accession = name
    return number, (accession, letters)


def _name(line: str, length: int, number: int, origin: Origin) -> str:
    """The name on a record's first line, whose length must be the sequence's."""
    declared = _DECLARED_LENGTH.search(line)
    end = len(line)
    if declared and length:
        # A long name runs into the length, as in Prokka's `NODE_1_cov_13.663140 bp`.
        spaced, digits = declared[1], declared[2]
        if not (int(digits) == length if spaced else digits.endswith(str(length))):
            raise origin.error(f"this record declares {digits} letters and holds {length}", number)
        end = declared.end(2) - len(digits if spaced else str(length))
    words = line[:end].split()
    return words[1].rstrip(";") if len(words) > 1 else ""


def _accession(text: str, kind: str) -> str:
    """Biopython's id; for a record that Biopython refuses, the first word that could be one."""
    try:
        return _parsed(text, kind)[0]
    except ValueError:
        found = [
            re.search(rf"(?m)^{key} +([^\s;]+)", text) for key in ("VERSION", "ACCESSION", "AC")
        ]
        return next((match[1] for match in found if match), "")


def _parsed(text: str, kind: str) -> tuple[str, str]:
    from Bio import BiopythonWarning, SeqIO

    try:
        with warnings.catch_warnings(action="ignore", category=BiopythonWarning):
            record = SeqIO.read(io.StringIO(text), kind)
        return record.id, str(record.seq)
    except Exception as error:  # the parsers let assertions and index errors through
        raise ValueError(error) from error
