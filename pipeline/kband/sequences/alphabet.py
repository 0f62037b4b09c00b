"""Tells nucleotides from protein by how often each letter occurs."""

import string
from collections.abc import Sequence

import numpy as np

from kband.base.arrays import Integers, text_parts
from kband.config.alignment import AlignmentOptions, Alphabet
from kband.config.inputs import InputOptions
from kband.sequences.sequences import Sequences

ENOUGH_LETTERS = 50
"""Fewer nucleotide codes than this may well be a peptide."""

_BASES = "ACGTUN"
_NUCLEOTIDE_CODES = _BASES + "RYSWKMBDHVX"
_INOSINE = "I"


def letters_in(counts: Integers) -> str:
    """The letters that occur."""
    return "".join(map(chr, np.flatnonzero(counts)))


def detect_alphabet(counts: Integers) -> Alphabet:
    """DNA if nine letters in ten are bases, or if half are and the rest are IUPAC codes or I."""
    bases, codes, total = _tally(counts)
    return "dna" if 10 * bases >= 9 * total or (codes == total <= 2 * bases) else "protein"


def is_close_call(counts: Integers) -> bool:
    """Whether the letters would also make sense in the alphabet that was not detected."""
    bases, codes, total = _tally(counts)
    if detect_alphabet(counts) == "dna":
        return 4 * bases < 3 * total
    return 3 * bases >= 2 * total or (codes == total <= 3 * bases)


def stated_alphabet(options: InputOptions) -> Alphabet | None:
    """The alphabet that a job's options name outright."""
    if not isinstance(options, AlignmentOptions):
        return None
    by_preset: dict[str | None, Alphabet] = {"dna": "dna", "protein": "protein"}
    return options.alphabet or by_preset.get(options.preset)


def is_evident(alphabet: Alphabet, letters: frozenset[str], sides: Sequence[Sequences]) -> bool:
    """Whether the detected alphabet rests on more than a few letters that could be either."""
    if alphabet == "protein" and not letters <= set(_NUCLEOTIDE_CODES):
        return True
    return sum(len(text_parts(side.letters)[1]) for side in sides) >= ENOUGH_LETTERS


def non_nucleotides(counts: Integers) -> str:
    """The letters that occur and are no IUPAC nucleotide code."""
    return "".join(letter for letter in letters_in(counts) if letter not in _NUCLEOTIDE_CODES)


def _tally(counts: Integers) -> list[int]:
    """The bases, all that a primer may hold, and all letters."""
    kinds = (_BASES, _NUCLEOTIDE_CODES + _INOSINE, string.ascii_uppercase)
    return [int(counts[list(letters.encode())].sum()) for letters in kinds]
