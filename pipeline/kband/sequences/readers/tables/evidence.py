"""What a cell must look like to be taken for a sequence when no name says that it is one."""

import re
from collections.abc import Sequence

_GAPS_AND_SYMBOLS = str.maketrans("", "", "-.~*?")
_EVIDENT = re.compile(r"(?i:[ACGTUN]{4,}|[ACGTUNRYSWKMBDHVI]{12,})|[A-Z]{8,}|[A-Za-z]{25,}")
_BASES = re.compile(r"(?i)[ACGTUN\s-]+")
_NUCLEOTIDES = re.compile(r"(?i)[ACGTUNRYSWKMBDHVI*.?~-]*")
_LETTERS = re.compile(r"[A-Za-z*.?~\s-]*")
_USUAL_WRAPPING = (60, 70, 80)

LONGEST_WORD = 24
WORD = r"^([A-Za-z][a-z ]*[efjlopqz][a-z ]*|[A-Za-z]?[efjlopqz][a-z ]{2,}|[Mm]issing|string)$"
"""Small letters that no nucleotides spell, such as `categorical` or `not found`."""


def is_sequence(cell: str) -> bool:
    """Whether a cell is too long, or too plainly nucleotides, to be a word or an id."""
    return bool(_EVIDENT.fullmatch(cell.translate(_GAPS_AND_SYMBOLS)))


def is_no_word(cell: str) -> bool:
    """Whether a cell, however short, is more likely a sequence than a word."""
    return (
        is_sequence(cell) or (is_letters(cell) and cell.isupper()) or bool(_BASES.fullmatch(cell))
    )


def is_letters(cell: str) -> bool:
    """Whether a cell would be accepted as a sequence."""
    return bool(_LETTERS.fullmatch(cell))


def is_nucleotides(cell: str) -> bool:
    """Whether a cell has only what a primer may have."""
    return bool(_NUCLEOTIDES.fullmatch(cell))


def excludes_words(column: Sequence[str]) -> bool:
    """Whether a column is mostly capitals or nucleotides, so that a word in it is no sequence."""
    return 2 * sum(cell.isupper() or is_nucleotides(cell) for cell in column) >= len(column) > 1


def fits_among(cell: str, column: Sequence[str]) -> bool:
    """Whether a cell has the case and the alphabet of the sequences in a column."""
    traits = (is_letters, is_nucleotides, str.isupper, str.islower)
    return all(trait(cell) for trait in traits if all(map(trait, column))) and is_letters(cell)


def looks_wrapped(lines: Sequence[str]) -> bool:
    """Whether lines have the widths of one sequence that was wrapped."""
    widths = {len(line) for line in lines[:-1]}
    return any(widths == {width} and len(lines[-1]) <= width for width in _USUAL_WRAPPING)
