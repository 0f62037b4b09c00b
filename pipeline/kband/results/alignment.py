"""One row of results together with its two sequences."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from kband.base.errors import ConfigError
from kband.results.cigar import columns, gapped
from kband.results.drawing import WIDTH, draw
from kband.scoring.scoring import Scoring
from kband.sequences.strands import reverse_complement

if TYPE_CHECKING:
    import Bio.Align


@dataclass(frozen=True, kw_only=True)
class Alignment:
    """An aligned pair, with the columns of a result as attributes. `print` draws it.

    With `score_only`, the columns from `cigar` to `identity` are `None`.
    """

    query_index: int = field(repr=False)
    target_index: int = field(repr=False)
    query_id: str
    target_id: str
    query_length: int = field(repr=False)
    target_length: int = field(repr=False)
    score: float
    k: int = field(repr=False)
    method: str = field(repr=False, compare=False)
    exact: bool = field(repr=False)
    strand: str
    cigar: str | None
    query_start: int | None
    query_end: int | None
    target_start: int | None
    target_end: int | None
    matches: int | None = field(repr=False)
    mismatches: int | None = field(repr=False)
    insertions: int | None = field(repr=False)
    deletions: int | None = field(repr=False)
    gap_opens: int | None = field(repr=False)
    identity: float | None
    distance: float | None = field(default=None, repr=False)
    """With the option `distance`, unless the pair is saturated."""
    bit_score: float | None = field(default=None, repr=False)
    evalue: float | None = field(default=None, repr=False)
    """Both are set with the option `evalue`."""

    query: str = field(repr=False)
    """The whole query, on its forward strand."""
    target: str = field(repr=False)
    """The whole target."""
    _scoring: Scoring = field(repr=False, compare=False)

    @classmethod
    def from_row(
        cls, row: Mapping[str, Any], query: str, target: str, scoring: Scoring
    ) -> Alignment:
        """Join a row of results to the sequences and the scoring that it came from."""
        return cls(**row, query=query, target=target, _scoring=scoring)

    @property
    def gapped_query(self) -> str:
        """The aligned part of the query, `-` in its gaps; reverse-complemented on strand `-`."""
        return self._gapped[0]

    @property
    def gapped_target(self) -> str:
        """The aligned part of the target, `-` in its gaps."""
        return self._gapped[1]

    @property
    def match_line(self) -> str:
        """`|` for a match, `:` for a mismatch that scores above 0, `.` for another, ` ` a gap."""
        marks = columns(self._path()).tobytes().decode().translate(str.maketrans("=XID", "|.  "))
        similar = {pair for pair, score in self._scoring.substitutions.items() if score > 0}
        pairs = zip(self.gapped_query.upper(), self.gapped_target.upper(), strict=True)
        return "".join(
            ":" if mark == "." and pair in similar else mark
            for mark, pair in zip(marks, pairs, strict=True)
        )

    def format(self, *, width: int = WIDTH, colour: bool = False) -> str:
        """A summary, then the alignment in blocks of `width` columns. `colour` adds ANSI codes."""
        if width < 1:
            raise ConfigError(f"width must be at least 1, not {width}")
        return "\n".join(draw(self, width=width, colour=colour))

    def __str__(self) -> str:
        return self.format()

    def to_biopython(self) -> Bio.Align.Alignment:
        """A `Bio.Align.Alignment` with the score. As in Biopython, the target comes first."""
        from Bio.Align import Alignment as BioAlignment
        from Bio.Seq import Seq
        from Bio.SeqRecord import SeqRecord

        operations = columns(self._path())
        steps = np.array([operations != ord("I"), operations != ord("D")], np.int64)
        # Biopython lists the corners of the path only, and counts down on the minus strand.
        turns = np.diff(steps, prepend=0, append=0).any(axis=0)
        coordinates = np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0)))[:, turns]
        coordinates[0] += self.target_start
        if self.strand == "-":
            coordinates[1] = self.query_end - coordinates[1]
        else:
            coordinates[1] += self.query_start
        records = [
            SeqRecord(Seq(letters), id=name, description="")
            for name, letters in ((self.target_id, self.target), (self.query_id, self.query))
        ]
        converted = BioAlignment(records, coordinates)
        converted.score = self.score
        return converted

    @cached_property
    def _gapped(self) -> tuple[str, str]:
        query = self.query[self.query_start : self.query_end]
        lines = gapped(
            self._path(),
            reverse_complement(query) if self.strand == "-" else query,
            self.target[self.target_start : self.target_end],
        )
        return lines[0].tobytes().decode(), lines[1].tobytes().decode()

    def _path(self) -> str:
        if self.cigar is None:
            raise ConfigError(
                "only the score was computed: leave out score_only to get the alignment"
            )
        return self.cigar
