"""Single linkage: the connected components of the passing pairs."""

import numpy as np

from kband.clustering.checkpoint import Checkpoint
from kband.clustering.components import Components
from kband.clustering.copies import highest
from kband.clustering.pace import Pace
from kband.clustering.source import RowSource
from kband.pairs.pairing import Indices

# The first step takes this share of the queries.
_FIRST_SHARE = 1 / 32


def single_linkage(
    source: RowSource, copies: Indices, checkpoint: Checkpoint, pace: Pace
) -> Indices:
    """The first sequence of each one's component. Copies must pass with each other."""
    # A sequence is a query of all later ones if its first copy is, and a target of all earlier
    # ones if its last copy is. So those two have all the rows that any of its copies has.
    everyone = np.arange(len(copies))
    last = highest(copies, everyone, len(copies))[copies]
    members = np.flatnonzero((copies == everyone) | (last == everyone))
    state = checkpoint.load("single") or {"parents": copies.copy(), "done": np.array(0)}
    components, done, count = Components(state["parents"]), int(state["done"]), len(members)
    size = 1 + int(count * _FIRST_SHARE)
    while done < count:
        stop = min(done + size, count)
        pace.begin("connecting", *(1 - (1 - end / count) ** 2 for end in (done, stop)))
        done = source.connect(members, components, done, stop)
        checkpoint.save("single", {"parents": components.parents, "done": np.array(done)})
        size = pace.next_size(size, 4)
    return components.labels()
