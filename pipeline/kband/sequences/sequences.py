"""A set of sequences, in the one layout that the kernels read."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray


@dataclass(frozen=True)
class Sequences:
    """Two `large_string` arrays without nulls, in memory or mapped from a file.

    `letters` holds only A to Z, in either case, and `*`.
    """

    ids: pa.Array
    letters: pa.Array

    def __len__(self) -> int:
        return len(self.letters)

    @property
    def offsets(self) -> NDArray[np.int64]:
        """Sequence i is `data[offsets[i]:offsets[i + 1]]`."""
        start = self.letters.offset
        return np.frombuffer(self.letters.buffers()[1], np.int64)[start : start + len(self) + 1]

    @property
    def data(self) -> NDArray[np.uint8]:
        """The letters, end to end."""
        return np.frombuffer(self.letters.buffers()[2] or b"", np.uint8)

    def lengths(self, index: NDArray[np.int64]) -> NDArray[np.int64]:
        """The lengths of the sequences at these positions."""
        offsets = self.offsets
        return offsets[1:].take(index) - offsets.take(index)
