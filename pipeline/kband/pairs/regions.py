"""The regions and strands that a list of pairs names, as a mapper's PAF does."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kband.base.arrays import Integers

FIELDS = ("query_start", "query_end", "target_start", "target_end", "minus")


@dataclass(frozen=True, eq=False)
class Regions:
    """A row of `FIELDS` for each pair. Positions count from 0 on the forward strands, and an end
    is the position after the last letter.
    """

    table: Integers

    def __len__(self) -> int:
        return len(self.table)

    def __getitem__(self, pairs: slice | Integers) -> "Regions":
        return Regions(self.table[pairs])

    def starts(self, side: str) -> Integers:
        """Where the regions of the `query` or the `target` start."""
        return self.table[:, FIELDS.index(f"{side}_start")]

    def ends(self, side: str) -> Integers:
        """Where they end."""
        return self.table[:, FIELDS.index(f"{side}_end")]

    def lengths(self, side: str) -> Integers:
        """How many letters they have."""
        return self.ends(side) - self.starts(side)

    @property
    def minus(self) -> NDArray[np.bool_]:
        """Whether the query is to be reverse-complemented."""
        return self.table[:, FIELDS.index("minus")].astype(np.bool_)
