"""A job's scoring, with the values of its preset and all defaults filled in."""

import re
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cached_property
from itertools import product
from typing import Any

from kband.base.text import printable
from kband.config.alignment import ENDS, Alphabet, Ambiguous, Mode, PresetName
from kband.scoring.gaps import GapFunction, parse_gap_function
from kband.scoring.matrices import Matrix
from kband.sequences.letters import IUPAC_CODES, LETTERS, canonical

_FREE_ENDS = {"global": (), "fitting": ENDS[2:], "overlap": ENDS, "local": ENDS}
_NUMBERS = ("match", "mismatch", "gap_open", "gap_extend", "end_gap_open", "end_gap_extend")


@dataclass(frozen=True, kw_only=True)
class Scoring:
    """How letters and gaps are scored, and in which mode. Penalties are positive.

    Either `matrix` is set, or `match` and `mismatch`; and either `gap_function`, or `gap_open` and
    `gap_extend`.
    """

    preset: PresetName
    alphabet: Alphabet
    match: Decimal | None
    mismatch: Decimal | None
    matrix: Matrix | None
    gap_open: Decimal | None
    gap_extend: Decimal | None
    gap_function: GapFunction | None
    ambiguous: Ambiguous
    mode: Mode
    free_ends: tuple[str, ...]
    """The ends named by the option `free_ends`. `ends` includes those of the mode."""
    database_size: int | None = None
    """The letters that E-values are for. It is set only if there are E-values."""
    end_gap_open: Decimal | None = None
    end_gap_extend: Decimal | None = None
    """Both are set if end gaps have a price of their own, which needs global mode."""

    @property
    def ends(self) -> tuple[str, ...]:
        """The ends whose letters may stay unaligned at no cost."""
        return self.free_ends or _FREE_ENDS[self.mode]

    def matches(self, query_letter: str, target_letter: str) -> bool:
        """Whether a CIGAR calls these letters `=`."""
        a, b = self._meanings(query_letter), self._meanings(target_letter)
        if self.ambiguous == "mismatch" and len(a + b) > 2:
            return False
        return not set(a).isdisjoint(b)

    @cached_property
    def substitutions(self) -> dict[tuple[str, str], Decimal]:
        """The score of every query letter against every target letter, in upper case."""
        return {(a, b): self._substitution(a, b) for a in LETTERS for b in LETTERS}

    def gap_cost(self, length: int, *, at_end: bool = False) -> Decimal:
        """The cost of a run of I or of D. It is `at_end` if it is a CIGAR's first or last run."""
        if self.gap_function:
            return self.gap_function.cost(length)
        opening, extension = self.gap_open, self.gap_extend
        if at_end and self.end_gap_open is not None:
            opening, extension = self.end_gap_open, self.end_gap_extend
        assert opening is not None and extension is not None
        return opening + (length - 1) * extension

    def rescore(self, query_span: str, target_span: str, cigar: str) -> float:
        """The score of a CIGAR. A ValueError says where it does not fit the letters it spans."""
        query, target = query_span.upper(), target_span.upper()
        score, i, j = Decimal(0), 0, 0
        if not re.fullmatch(r"([0-9]+[=XID])*", cigar):
            raise ValueError("it is not a CIGAR")
        runs = re.findall(r"([0-9]+)(.)", cigar)
        for place, (digits, operation) in enumerate(runs):
            length = int(digits)
            if operation in "ID":
                score -= self.gap_cost(length, at_end=place in (0, len(runs) - 1))
            else:
                for pair in zip(query[i : i + length], target[j : j + length], strict=False):
                    if (pair in self.matching) != (operation == "="):
                        raise ValueError(f"{pair[0]} against {pair[1]} is not {operation}")
                    score += self.substitutions[pair]
            i += length * (operation != "D")
            j += length * (operation != "I")
        if (i, j) != (len(query), len(target)):
            raise ValueError(f"it spans {i} and {j} letters, not {len(query)} and {len(target)}")
        return float(score)

    @cached_property
    def matching(self) -> frozenset[tuple[str, str]]:
        """The pairs of upper-case letters that a CIGAR calls `=`."""
        return frozenset((a, b) for a in LETTERS for b in LETTERS if self.matches(a, b))

    def describe(self) -> str:
        """The scoring in one line, for summaries and messages."""
        if self.matrix:
            letters = printable(self.matrix.name)
        else:
            letters = f"match {_short(self.match)}, mismatch -{_short(self.mismatch)}"
        if self.gap_function:
            gaps = f"gaps {printable(self.gap_function, 60)}"
        else:
            gaps = f"gap open {_short(self.gap_open)}, extend {_short(self.gap_extend)}"
        parts = [
            {"dna": "DNA", "protein": "protein"}[self.alphabet],
            f"free {', '.join(self.free_ends)}" if self.free_ends else self.mode,
            letters,
            gaps,
        ]
        if self.end_gap_open is not None:
            parts.append(
                f"end gap open {_short(self.end_gap_open)}, extend {_short(self.end_gap_extend)}"
            )
        if self.ambiguous != "literal":
            parts.append(f"ambiguous letters: {self.ambiguous}")
        if self.database_size:
            parts.append(f"E-values for {self.database_size:,} letters")
        return "; ".join(parts)

    def as_options(self) -> dict[str, Any]:
        """Option values that give this scoring again, whatever the sequences."""
        options = {field.name: getattr(self, field.name) for field in fields(self)}
        options |= {name: float(options[name]) for name in _NUMBERS if options[name] is not None}
        return options | {
            "matrix": self.matrix and self.matrix.name,
            "gap_function": self.gap_function and str(self.gap_function),
            "free_ends": self.free_ends or None,
        }

    def to_json(self) -> dict[str, Any]:
        """The record in a manifest: numbers as exact text, and the contents of any files."""
        record = self.as_options() | {"free_ends": list(self.free_ends)}
        record |= {name: _short(getattr(self, name)) for name in _NUMBERS}
        if self.end_gap_open is None:  # as in the records of versions without these options
            del record["end_gap_open"], record["end_gap_extend"]
        if self.database_size is None:
            del record["database_size"]
        if self.matrix:
            rows = self.matrix.scores.items()
            record["matrix_values"] = {
                a: " ".join(map(str, map(_short, r.values()))) for a, r in rows
            }
        if self.gap_function and self.gap_function.file:
            record["gap_values"] = self.gap_function.listed
        return record

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> "Scoring":
        """The scoring that `to_json` described."""
        values: dict[str, Any] = {"gap_function": None} | record
        values |= {name: Decimal(record[name]) for name in _NUMBERS if record.get(name)}
        if rows := values.pop("matrix_values", None):
            letters = sorted(rows, key=LETTERS.index)
            scores = {
                a: dict(zip(letters, map(Decimal, rows[a].split()), strict=True)) for a in letters
            }
            values["matrix"] = Matrix(record["matrix"], scores)
        if costs := values.pop("gap_values", None):
            form, _, file = record["gap_function"].partition(":")
            values["gap_function"] = GapFunction(form, tuple(map(Decimal, costs.split(","))), file)
        elif values["gap_function"]:
            values["gap_function"] = parse_gap_function(record["gap_function"])
        values["free_ends"] = tuple(record["free_ends"])
        return cls(**values)

    def _meanings(self, letter: str) -> str:
        letter = canonical(letter, self.alphabet)
        if self.ambiguous == "literal":
            return letter
        return IUPAC_CODES[self.alphabet].get(letter, letter)

    def _substitution(self, a: str, b: str) -> Decimal:
        meanings = self._meanings(a), self._meanings(b)
        if self.ambiguous == "neutral" and max(map(len, meanings)) > 1:
            return Decimal(0)
        pick = max if self.ambiguous == "compatible" else min
        return pick(self._plain(x, y) for x, y in product(*meanings))

    def _plain(self, a: str, b: str) -> Decimal:
        if not self.matrix:
            assert self.match is not None and self.mismatch is not None
            return self.match if a == b else -self.mismatch
        row, column = (self.matrix.row_for(letter, self.alphabet) for letter in (a, b))
        if row and column:
            return self.matrix.scores[row][column]
        # `check_letters` refuses such a letter. The lowest score keeps the kernels' bounds tight.
        return min(min(scores.values()) for scores in self.matrix.scores.values())


def _short(number: Decimal | None) -> str | None:
    return None if number is None else f"{number.normalize():f}"
