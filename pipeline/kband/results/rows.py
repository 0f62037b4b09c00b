"""Alignments as the kernels return them: NumPy columns, with scores in whole units."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from kband import _kernels
from kband.base.arrays import take
from kband.pairs.inputs import Inputs
from kband.pairs.pairing import Indices
from kband.results.columns import COORDINATES, COUNTS

METHODS = {method.name.lower().replace("_", "-"): method for method in _kernels.Method}
FIGURES = (*COORDINATES, *COUNTS, "end_gaps")

Selection = NDArray[np.int64] | NDArray[np.bool_] | slice


@dataclass(frozen=True)
class Pairs:
    """Pairs to align, each with its floor: the score below which it is dropped."""

    inputs: Inputs
    query: Indices
    target: Indices
    floor: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.query)

    def lengths(self) -> tuple[Indices, Indices]:
        """The length of each pair's query, and of its target."""
        return self.inputs.queries.lengths(self.query), self.inputs.targets.lengths(self.target)

    def __getitem__(self, chosen: Selection) -> "Pairs":
        return Pairs(self.inputs, self.query[chosen], self.target[chosen], self.floor[chosen])


@dataclass(frozen=True)
class Rows:
    """One row a pair. Without paths, `figures` has no rows and `cigar` is None."""

    query: Indices
    target: Indices
    score: NDArray[np.int64]
    k: NDArray[np.int32]
    method: NDArray[np.uint8]
    exact: NDArray[np.bool_]
    minus: NDArray[np.bool_]
    figures: NDArray[np.int32]
    """A row for each of `FIGURES`, and a column for each pair."""
    cigar: pa.Array | None

    def __len__(self) -> int:
        return len(self.query)

    def figure(self, name: str) -> NDArray[np.int32]:
        """The values of one of `FIGURES`, such as `matches`, for all rows."""
        values: NDArray[np.int32] = self.figures[FIGURES.index(name)]
        return values

    def take(self, rows: Indices) -> "Rows":
        """The rows at these positions."""
        if len(rows) == len(self) and np.array_equal(rows, np.arange(len(rows))):
            return self
        arrays = {name: getattr(self, name).take(rows, -1) for name in ARRAYS}
        return Rows(**arrays, cigar=None if self.cigar is None else take(self.cigar, rows))

    def where(self, kept: NDArray[np.bool_]) -> "Rows":
        """The rows whose flag is set."""
        return self if kept.all() else self.take(np.flatnonzero(kept))

    @staticmethod
    def joined(parts: Sequence["Rows"]) -> "Rows":
        """The rows of all the parts, one part after another."""
        if len(parts) == 1:
            return parts[0]
        arrays = {name: np.concatenate([getattr(p, name) for p in parts], -1) for name in ARRAYS}
        cigars = [part.cigar for part in parts if part.cigar is not None]
        return Rows(**arrays, cigar=pa.concat_arrays(cigars) if cigars else None)


ARRAYS = [field.name for field in fields(Rows) if field.name != "cigar"]
