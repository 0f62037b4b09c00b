"""The estimated work of a job's pairs, in cells of their tables, without listing them."""

from abc import ABC, abstractmethod
from bisect import bisect_right

import numpy as np
from numpy.typing import NDArray

from kband.pairs.inputs import Inputs
from kband.pairs.target_ranges import target_ranges
from kband.sequences.sequences import Sequences

# A pair of lengths m and n counts as (m + 128)(n + 128) cells: a row costs time however short.
OVERHEAD = 128
_BLOCK = 1 << 16

Sums = NDArray[np.float64]


class Work(ABC):
    """Work against pair number. Pairs are taken in groups, and one group is opened at a time."""

    def __init__(self, firsts: NDArray[np.int64], group_work: Sums) -> None:
        self._firsts = firsts
        self._before = _running(group_work)
        self.total = float(self._before[-1])

    @abstractmethod
    def _within(self, group: int) -> Sums:
        """Rising sums whose differences, times `_factor`, are the work of the group's pairs."""

    def _factor(self, group: int) -> float:
        return 1.0

    def before(self, pair: int) -> float:
        """The work of all pairs with a lower number."""
        if pair >= self._firsts[-1]:
            return self.total
        group = int(np.searchsorted(self._firsts, pair, "right")) - 1
        sums = self._within(group)
        inside = (sums[pair - self._firsts[group]] - sums[0]) * self._factor(group)
        return float(self._before[group] + inside)

    def pair_at(self, work: float) -> int:
        """The pair in hand when so much work is done; past the total, the number of pairs."""
        if work >= self.total:
            return int(self._firsts[-1])
        group = int(np.searchsorted(self._before, work, "right")) - 1
        sums = self._within(group)
        inside = sums[0] + (work - self._before[group]) / self._factor(group)
        return int(self._firsts[group]) + bisect_right(sums, inside, hi=len(sums) - 1) - 1


class _ByQuery(Work):
    """Each query meets a run of targets, so its work is its weight times a sum of theirs."""

    def __init__(self, inputs: Inputs, shares: Sums | None) -> None:
        pairing = inputs.pairing
        firsts = pairing.first_pair(np.arange(pairing.queries + 1))
        self._queries = _weights(inputs.queries) * (1 if shares is None else shares)
        self._targets = _running(_weights(inputs.targets))
        # Each query's targets are the last so many. For AllOthers that is near enough.
        self._starts = pairing.targets - np.diff(firsts)
        super().__init__(firsts, self._queries * (self._targets[-1] - self._targets[self._starts]))

    def _within(self, group: int) -> Sums:
        return self._targets[self._starts[group] :]

    def _factor(self, group: int) -> float:
        return float(self._queries[group])


class _ByBlock(Work):
    """Pairs that the input lists one by one are weighed a block at a time."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._opened: tuple[int, Sums] | None = None
        pairs = len(inputs.pairing)
        self._firsts = np.append(np.arange(0, pairs, _BLOCK), pairs)
        totals = [self._within(group)[-1] for group in range(len(self._firsts) - 1)]
        super().__init__(self._firsts, np.array(totals))

    def _within(self, group: int) -> Sums:
        if self._opened is None or self._opened[0] != group:
            inputs = self._inputs
            m, n = inputs.lengths(*self._firsts[group : group + 2].tolist())
            self._opened = group, _running((m + float(OVERHEAD)) * (n + OVERHEAD))
            inputs.release()
        return self._opened[1]


def work_of(inputs: Inputs, shares: Sums | None = None) -> Work:
    """The work of these inputs' pairs. `shares` is how much of each query's an index leaves."""
    return _ByQuery(inputs, shares) if target_ranges(inputs.pairing) else _ByBlock(inputs)


def _weights(sequences: Sequences) -> Sums:
    return np.diff(sequences.offsets) + float(OVERHEAD)


def _running(values: Sums) -> Sums:
    return np.concatenate([[0.0], np.cumsum(values)])
