"""The letters of sequences, and what they stand for."""

from string import ascii_uppercase

from kband.config.alignment import Alphabet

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
