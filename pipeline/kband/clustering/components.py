"""Connected components, as a union-find that takes whole arrays of pairs at a time."""

import numpy as np

from kband.pairs.pairing import Indices


class Components:
    """Each sequence's parent is itself or an earlier one, so a root is its component's first."""

    def __init__(self, parents: Indices) -> None:
        self.parents = parents

    def find(self, members: Indices) -> Indices:
        """The root of each member."""
        roots = self.parents[members]
        while not np.array_equal(above := self.parents[roots], roots):
            roots = self.parents[above]
        self.parents[members] = roots
        return roots

    def labels(self) -> Indices:
        """The root of every sequence."""
        return self.find(np.arange(len(self.parents)))

    def join(self, a: Indices, b: Indices) -> None:
        """Connect a[i] with b[i]."""
        while len(a):
            a, b = self.find(a), self.find(b)
            apart = a != b
            a, b = np.minimum(a, b)[apart], np.maximum(a, b)[apart]
            np.minimum.at(self.parents, b, a)
            # The roots may now hang in one long chain. Each pass halves its depth.
            while not np.array_equal(above := self.parents[self.parents[b]], self.parents[b]):
                self.parents[b] = above

    def apart(self, a: Indices, b: Indices) -> Indices:
        """The positions of the pairs that are not connected."""
        return np.flatnonzero(self.find(a) != self.find(b))

    def forest(self, a: Indices, b: Indices) -> Indices:
        """The positions of some of these unconnected pairs, of which none is implied by others.

        No two of them have the same higher root, and a cycle would need that.
        """
        return np.unique(np.maximum(self.find(a), self.find(b)), return_index=True)[1]
