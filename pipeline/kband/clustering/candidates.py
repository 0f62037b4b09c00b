"""The pairs that may pass, between any sequences of the input and an index of some of them."""

from collections.abc import Iterator

import numpy as np

from kband.base.arrays import Integers
from kband.index.bounds import Bounds
from kband.index.design import choose_design
from kband.index.filters import ROOM, Filter, build_filter, every_target
from kband.pairs.pairing import Indices
from kband.sequences.sequences import Sequences


class Targets:
    """Sequences to search among. Without `bounds`, every pair is a candidate."""

    def __init__(self, sequences: Sequences, chosen: Indices, bounds: Bounds | None) -> None:
        self._sequences, self.chosen, self._filter = sequences, chosen, None
        if bounds:
            design = choose_design(bounds, sequences, sequences, chosen)
            self._filter = Filter(bounds, design, build_filter(bounds, design, sequences, chosen))

    def among_themselves(self, start: int, stop: int) -> Iterator[tuple[Indices, Indices]]:
        """Batches of queries from `chosen[start:stop]`, each with a later target."""
        queries = self.chosen[start:stop]
        for query, target in self.candidates(queries, low=np.arange(start, stop) + 1):
            yield queries[query], self.chosen[target]

    def candidates(
        self, queries: Indices, floors: Integers | None = None, low: Indices | None = None
    ) -> Iterator[tuple[Indices, Indices]]:
        """Batches of positions in `queries` and in `chosen`, from each query's `low` on.

        A pair that cannot reach its query's floor may be left out.
        """
        low = np.zeros(len(queries), np.int64) if low is None else low
        high, done = np.full(len(queries), len(self.chosen)), 0
        while done < len(queries):
            rest = slice(done, done + ROOM)
            between = low[rest], high[rest]
            if self._filter:
                own_floors = None if floors is None else floors[rest]
                found = self._filter.search(self._sequences, queries[rest], between, own_floors)
            else:
                found = every_target(*between)
            yield done + found.places, found.targets
            done += len(found.counts)
