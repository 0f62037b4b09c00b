"""The pairs that clustering asks for. As in all-vs-all, the query is the earlier in the input."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from kband.clustering.copies import places
from kband.pairs.pairing import Indices, Listed, Pairing


class Chosen(Pairing):
    """Some of the pairs of all-vs-all."""

    @abstractmethod
    def holds(self, query: Indices, target: Indices) -> NDArray[np.bool_]:
        """Which of these pairs are chosen."""


@dataclass(frozen=True, eq=False)
class Within(Chosen):
    """Every pair of sequences that have the same label."""

    labels: Indices
    _first_pairs: Indices
    _by_label: Indices
    _positions: Indices

    @classmethod
    def of(cls, labels: Indices) -> Self:
        """The labels are positions of sequences."""
        count, by_label = len(labels), np.argsort(labels, kind="stable")
        later = np.bincount(labels)[labels] - 1 - places(labels)
        return cls(count, count, labels, np.append(0, later.cumsum()), by_label, by_label.argsort())

    def holds(self, query: Indices, target: Indices) -> NDArray[np.bool_]:
        return np.equal(self.labels[query], self.labels[target])

    def first_pair(self, query: Indices) -> Indices:
        return self._first_pairs[query]

    def _target(self, query: Indices, rank: Indices) -> Indices:
        return self._by_label.take(self._positions[query] + 1 + rank)


@dataclass(frozen=True, eq=False)
class Partnered(Listed, Chosen):
    """Each sequence with its partner, such as its centroid, unless that is itself."""

    partners: Indices

    @classmethod
    def of(cls, partners: Indices) -> Self:
        """No two sequences may be each other's partners."""
        count = len(partners)
        members = np.flatnonzero(partners != np.arange(count))
        query, target = np.sort([members, partners[members]], axis=0)
        order = np.lexsort((target, query))
        return cls(count, count, query[order], target[order], partners)

    def holds(self, query: Indices, target: Indices) -> NDArray[np.bool_]:
        return np.equal(self.partners[query], target) | np.equal(self.partners[target], query)

    def members(self, query: Indices, target: Indices) -> Indices:
        """Of each chosen pair, the sequence whose partner the other is."""
        return np.where(self.partners[query] == target, query, target)
