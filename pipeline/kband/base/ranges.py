"""Many ranges of integers as one array."""

import numpy as np

from kband.base.arrays import Integers


def ranges(starts: Integers, counts: Integers) -> Integers:
    """The `counts[i]` numbers from `starts[i]` on, for each i in turn."""
    numbers = np.arange(counts.sum(), dtype=np.int64)
    numbers += np.repeat(starts - (np.cumsum(counts) - counts), counts)
    return numbers
