"""Nucleotides or protein, by how often each letter occurs."""

import string
from collections.abc import Sequence

import numpy as np

from kband.base.arrays import Integers, text_parts
from kband.config.alignment import Alphabet
from kband.sequences.sequences import Sequences

ENOUGH_LETTERS = 50
"""Fewer nucleotide codes than this may well be a peptide."""

_BASES = "ACGTUN"
_NUCLEOTIDE_CODES = _BASES + "RYSWKMBDHVX"


def letters_in(counts: Integers) -> str:
    """The letters that occur."""
    return "".join(map(chr, np.flatnonzero(counts)))


def detect_alphabet(counts: Integers) -> Alphabet:
    """DNA if nine letters in ten are bases, or if half are and the rest are IUPAC codes."""
    bases, codes, total = (
        int(counts[list(letters.encode())].sum())
        for letters in (_BASES, _NUCLEOTIDE_CODES, string.ascii_uppercase)
    )
    return "dna" if 10 * bases >= 9 * total or (codes == total <= 2 * bases) else "protein"


def is_evident(alphabet: Alphabet, letters: frozenset[str], sides: Sequence[Sequences]) -> bool:
    """Whether the detected alphabet rests on more than a few letters that could be either."""
    if alphabet == "protein" and not letters <= set(_NUCLEOTIDE_CODES):
        return True
    return sum(len(text_parts(side.letters)[1]) for side in sides) >= ENOUGH_LETTERS


def non_nucleotides(counts: Integers) -> str:
    """The letters that occur and are no IUPAC nucleotide code."""
    return "".join(letter for letter in letters_in(counts) if letter not in _NUCLEOTIDE_CODES)
