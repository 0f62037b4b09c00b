"""Which pairs a job has. They are numbered from 0 by query, then target, and never listed."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int64]


@dataclass(frozen=True)
class Pairing(ABC):
    """The pairs between so many queries and so many targets."""

    queries: int
    targets: int

    @abstractmethod
    def first_pair(self, query: Indices) -> Indices:
        """The number of each query's first pair; one past the last query, the number of pairs."""

    @abstractmethod
    def _target(self, query: Indices, rank: Indices) -> Indices:
        """The target of each query's pair of this rank."""

    def __len__(self) -> int:
        return self.start_of(self.queries)

    def start_of(self, query: int) -> int:
        """`first_pair` for one query."""
        return int(self.first_pair(np.array([query]))[0])

    def query_of(self, pair: int) -> int:
        """The query of the pair with this number."""
        return bisect_right(range(self.queries), pair, key=self.start_of) - 1

    def target_of(self, query: Indices, pair: Indices) -> Indices:
        """The targets of the pairs with these numbers, given their queries."""
        return self._target(query, pair - self.first_pair(query))

    def indices(self, start: int, stop: int) -> tuple[Indices, Indices]:
        """The query and the target of each pair from `start` up to `stop`."""
        rows = np.arange(self.query_of(start), self.query_of(stop - 1) + 2)
        firsts = self.first_pair(rows)
        counts = np.diff(firsts.clip(start, stop))
        query = np.repeat(rows[:-1], counts)
        return query, self._target(query, np.arange(start, stop) - np.repeat(firsts[:-1], counts))


class AllVsAll(Pairing):
    """Each sequence with every later one."""

    def first_pair(self, query: Indices) -> Indices:
        return query * (2 * self.queries - query - 1) // 2

    def _target(self, query: Indices, rank: Indices) -> Indices:
        return query + 1 + rank


class AllOthers(Pairing):
    """Each sequence with every other one: all-vs-all, when each one's best are asked for."""

    def first_pair(self, query: Indices) -> Indices:
        return query * (self.queries - 1)

    def _target(self, query: Indices, rank: Indices) -> Indices:
        return rank + (rank >= query)


class Cross(Pairing):
    """Every query with every target."""

    def first_pair(self, query: Indices) -> Indices:
        return query * self.targets

    def _target(self, query: Indices, rank: Indices) -> Indices:
        return rank


class Paired(Pairing):
    """Query i with target i."""

    def first_pair(self, query: Indices) -> Indices:
        return query

    def _target(self, query: Indices, rank: Indices) -> Indices:
        return query

    def indices(self, start: int, stop: int) -> tuple[Indices, Indices]:
        both = np.arange(start, stop)
        return both, both


@dataclass(frozen=True, eq=False)
class Listed(Pairing):
    """The pairs that a list names, sorted by query, then target."""

    query_index: Indices
    target_index: Indices

    def first_pair(self, query: Indices) -> Indices:
        return np.searchsorted(self.query_index, query).astype(np.int64, copy=False)

    def _target(self, query: Indices, rank: Indices) -> Indices:
        return self.target_index.take(self.first_pair(query) + rank)


@dataclass(frozen=True, eq=False)
class Added(Pairing):
    """The pairs of `whole` that are new since it had only so many queries and targets."""

    whole: Pairing
    old_queries: int
    old_targets: int

    def first_pair(self, query: Indices) -> Indices:
        # An old query meets every new target, unless it has a target of its own.
        each = 0 if isinstance(self.whole, Paired) else self.targets - self.old_targets
        of_new = self.whole.first_pair(np.maximum(query, self.old_queries))
        skipped = self.whole.start_of(self.old_queries)
        of_old: Indices = np.minimum(query, self.old_queries) * each
        return of_old + of_new - skipped

    def _target(self, query: Indices, rank: Indices) -> Indices:
        of_new = self.whole._target(query, rank)
        return np.where(query < self.old_queries, self.old_targets + rank, of_new)
