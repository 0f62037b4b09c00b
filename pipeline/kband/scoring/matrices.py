"""Substitution matrices: Biopython's by name, or a file."""

import os
from dataclasses import dataclass, field
from decimal import Decimal
from difflib import get_close_matches
from functools import cache

from kband.base.errors import ConfigError
from kband.base.text import quoted
from kband.config.alignment import Alphabet
from kband.scoring.matrix_file import read_matrix
from kband.sequences.letters import LETTERS

_OF_CODONS = {"SCHNEIDER"}
_OTHER_NAMES = {"EDNAFULL": "NUC.4.4", "DNAFULL": "NUC.4.4", "EBLOSUM62": "BLOSUM62"}


@dataclass(frozen=True)
class Matrix:
    """`scores[a][b]` is for letter a of the query against b of the target."""

    name: str
    scores: dict[str, dict[str, Decimal]] = field(hash=False)

    @property
    def alphabet(self) -> Alphabet | None:
        """The alphabet that the matrix's letters imply, or None if they fit neither."""
        if set("EFILPQ") <= set(self.scores):
            return "protein"
        return "dna" if set("ACG") <= set(self.scores) <= set("ACGTURYSWKMBDHVNX*") else None

    def row_for(self, letter: str, alphabet: Alphabet) -> str | None:
        """The matrix's row for a letter: its own, or else that of X or N; None if it has none."""
        choices = letter + "X"
        if alphabet == "dna":
            choices = letter.replace("T", "TU") + ("X" if self.alphabet == "protein" else "NX")
        return next((choice for choice in choices if choice in self.scores), None)


@cache
def matrix_names() -> tuple[str, ...]:
    """The names that `matrix` takes."""
    from Bio.Align import substitution_matrices

    return tuple(name for name in substitution_matrices.load() if name not in _OF_CODONS)


def is_matrix_name(text: str) -> bool:
    """Whether `load_matrix` takes this for a built-in matrix, and so reads no file."""
    return text.upper() in _OTHER_NAMES or text.upper() in matrix_names()


def load_matrix(name_or_file: str) -> Matrix:
    """A matrix by its name, in any case, or else from the file at that path."""
    name = _OTHER_NAMES.get(name_or_file.upper(), name_or_file.upper())
    if is_matrix_name(name):
        return _named(name)
    if os.path.exists(name_or_file):  # noqa: PTH110 (never raises)
        return _matrix_of(name_or_file, read_matrix(name_or_file))
    close = get_close_matches(name, matrix_names(), 1)
    hint = f"did you mean {close[0]}?" if close else "`kband info` lists the names"
    raise ConfigError(f"matrix {quoted(name_or_file)} is neither a name nor a file; {hint}")


@cache
def _named(name: str) -> Matrix:
    from Bio.Align import substitution_matrices

    values = substitution_matrices.load(name).items()
    return _matrix_of(name, {pair: Decimal(str(value)) for pair, value in values})


def _matrix_of(name: str, values: dict[tuple[str, str], Decimal]) -> Matrix:
    letters = [letter for letter in LETTERS if (letter, letter) in values]
    return Matrix(name, {a: {b: values[a, b] for b in letters} for a in letters})
