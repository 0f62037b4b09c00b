"""What the linkages ask of the rows, whether those are aligned on demand or stored in a run."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import pyarrow as pa

from kband.base.arrays import Floats
from kband.clustering.components import Components
from kband.clustering.pairings import Chosen
from kband.clustering.thresholds import Threshold
from kband.pairs.pairing import Indices


class TooManyPairs(Exception):
    """More pairs of a block pass than its caller can use."""


class Offers(NamedTuple):
    """Passing pairs of a sequence and a centroid."""

    member: Indices
    centroid: Indices
    score: Floats
    identity: Floats


@dataclass(frozen=True)
class Round:
    """New centroids, and the sequences that come after the first of them in the order."""

    centroids: Indices
    """In the order."""
    waiting: Indices
    """Ascending."""
    to_beat: Floats
    """For each waiting sequence, its score with its best centroid so far, or minus infinity."""
    ranks: Indices
    """Every sequence's place in the order."""
    copies: Indices
    """Every sequence's first copy."""


class RowSource(Protocol):
    """The passing rows of all-vs-all. They come in any order, with `PAIR` and the columns named."""

    def rows(self, pairs: Chosen, columns: Sequence[str] = ()) -> Iterator[pa.RecordBatch]:
        """The rows of the chosen pairs."""

    def among(
        self, block: Indices, columns: Sequence[str] = (), most: int | None = None
    ) -> Iterator[pa.RecordBatch]:
        """The rows between these ascending sequences. Past `most`, it may raise `TooManyPairs`."""

    def offers(self, round: Round) -> Iterator[Offers]:
        """Some passing pairs of a waiting sequence and a centroid before it in the order.

        They include each sequence's best, if that scores more than it has to beat.
        """

    def connect(self, members: Indices, components: Components, start: int, stop: int) -> int:
        """Join the passing pairs of these ascending sequences, from the query `members[start]`.

        It returns the position of the first query that is not done, which is at least `stop`.
        """

    def without(self, threshold: Threshold) -> tuple["RowSource", float]:
        """A source that also gives the rows that fail this threshold, up to the distance given."""
