"""One pair of plain sequences in microseconds: no arrays, no plan and no Arrow table.

This is a short cut, and gives the same result as a job of one pair. It takes only sequences that
the readers would pass unchanged and without a warning; for any other, the caller runs that job.
"""

import string
from dataclasses import fields
from typing import Any, Self

from kband._kernels import NEVER
from kband.config.alignment import AlignmentOptions, Alphabet
from kband.engine.kernels import Engine
from kband.results.alignment import Alignment
from kband.results.columns import SCHEMA, schema_for
from kband.results.identity import identity_length
from kband.results.rows import FIGURES, METHODS
from kband.scoring.scoring import Scoring
from kband.scoring.whole_numbers import whole_numbers
from kband.sequences.letters import IUPAC_CODES, canonical

_METHOD_NAMES = {method.value: name for name, method in METHODS.items()}
_BLANK = {field.name: None for field in fields(Alignment)} | {"query_index": 0, "target_index": 0}


def _either_case(letters: str) -> bytes:
    return (letters + letters.lower()).encode()


_BASES = _either_case("ACGTUN")
_AMBIGUOUS_BASES = _either_case("".join(IUPAC_CODES["dna"]))
_MAY_BE_NUCLEOTIDES = _AMBIGUOUS_BASES + _either_case("IX")


def obvious_alphabet(letters: bytes) -> Alphabet | None:
    """What `detect_alphabet` says of a sequence, where that is no close call; else None."""
    others = letters.translate(None, _BASES)
    if 4 * len(others) <= len(letters) and not others.strip(_AMBIGUOUS_BASES):
        return "dna"
    if 3 * len(others) > len(letters) and others.strip(_MAY_BE_NUCLEOTIDES):
        return "protein"
    return None


class SingleEngine:
    """The kernels, set up once for many single pairs. It can be pickled and shared by threads."""

    def __init__(self, scoring: Scoring, options: AlignmentOptions, memory: int) -> None:
        self._arguments = scoring, options, memory
        self._scoring, self._identity = scoring, options.identity
        self._both_strands = options.strand == "both"
        self._align_one = Engine(scoring, options, memory).align_one
        unit = whole_numbers(scoring).unit
        self._numerator, self._denominator = float(unit.numerator), float(unit.denominator)
        self.letters = _either_case("".join(_scored_letters(scoring)))
        """The letters that it takes: those that the scoring has scores of its own for."""

    def __reduce__(self) -> tuple[type[Self], tuple[Scoring, AlignmentOptions, int]]:
        return type(self), self._arguments

    @staticmethod
    def suits(options: AlignmentOptions, scoring: Scoring) -> bool:
        """Whether the short cut applies: no added column, and no method with a size limit."""
        limited = options.method in ("lz78", "block") or whole_numbers(scoring).gap_costs
        return not limited and schema_for(options) == SCHEMA

    def score(self, query: bytes, target: bytes) -> float:
        """The optimal score, on the better strand."""
        score = self._align_one(query, target, NEVER, False, False)[0]
        if self._both_strands:
            score = max(score, self._align_one(query, target, score + 1, True, False)[0])
        return score * self._numerator / self._denominator

    def align(
        self, query_id: str, query: bytes, target_id: str, target: bytes, *, trace: bool
    ) -> Alignment:
        """The optimal alignment; a tie between strands goes to the forward one."""
        found, strand = self._align_one(query, target, NEVER, False, trace), "+"
        if self._both_strands:
            reverse = self._align_one(query, target, found[0] + 1, True, trace)
            if reverse[0] != NEVER:
                found, strand = reverse, "-"
        score, k, method, exact, cigar, figures = found
        row: dict[str, Any] = _BLANK.copy()
        row["query_id"], row["query"], row["query_length"] = query_id, query.decode(), len(query)
        row["target_id"], row["target"] = target_id, target.decode()
        row["target_length"] = len(target)
        row["score"] = score * self._numerator / self._denominator
        row["k"], row["method"], row["exact"] = k, _METHOD_NAMES[method], exact
        row["strand"], row["_scoring"] = strand, self._scoring
        if trace:
            row["cigar"] = cigar
            row.update(zip(FIGURES, figures, strict=False))
            if strand == "-":
                start, end = row["query_start"], row["query_end"]
                row["query_start"], row["query_end"] = len(query) - end, len(query) - start
            length = int(identity_length(row.__getitem__, self._identity))
            row["identity"] = row["matches"] / length if length else None
            del row["end_gaps"]
        # The __init__ of a frozen dataclass would take longer than a short pair's alignment.
        alignment = object.__new__(Alignment)
        object.__setattr__(alignment, "__dict__", row)
        return alignment


def _scored_letters(scoring: Scoring) -> list[str]:
    matrix = scoring.matrix
    return [
        letter
        for letter in string.ascii_uppercase
        if not matrix or canonical(letter, scoring.alphabet) in matrix.scores
    ]
