"""The letters of sequences, and what they stand for."""

from string import ascii_uppercase

from kband.config.alignment import Alphabet
from kband.sequences.strands import reverse_complement

LETTERS = ascii_uppercase + "*"
"""In the order of their codes in the kernels, from 1."""

PLAIN: dict[Alphabet, str] = {"dna": "ACGT", "protein": "ACDEFGHIKLMNPQRSTVWY"}

IUPAC_CODES: dict[Alphabet, dict[str, str]] = {
    "dna": {
        "R": "AG",
        "Y": "CT",
        "S": "CG",
        "W": "AT",
        "K": "GT",
        "M": "AC",
        "B": "CGT",
        "D": "AGT",
        "H": "ACT",
        "V": "ACG",
        "N": PLAIN["dna"],
    },
    "protein": {"B": "DN", "J": "IL", "Z": "EQ", "X": PLAIN["protein"]},
}


def canonical(letters: str, alphabet: Alphabet) -> str:
    """Letters as they are scored: in upper case and, in nucleotides, with T for U."""
    return letters.upper().replace("U", "T") if alphabet == "dna" else letters.upper()


def letters_by_byte(alphabet: Alphabet) -> tuple[str, str]:
    """For each of the 256 bytes, the letter that it is scored as, and that letter's complement."""
    letters = canonical("".join(map(chr, range(128))), alphabet).ljust(256)
    return letters, reverse_complement(letters)[::-1]
