"""Each query's best targets. Pairs are scored first, and only the winners are traced."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from kband._kernels import NEVER
from kband.base.arrays import Integers
from kband.engine.batches import PairAligner
from kband.index.index import Index, Queries
from kband.pairs.inputs import Inputs
from kband.results.rows import Pairs, Rows

_FIRST_ROUND, _GROWTH = 4, 6


class Leaders:
    """The best rows so far of some queries, by score and then by target.

    `count` says how many are wanted for each of the queries that it is given.
    """

    def __init__(
        self, aligner: PairAligner, inputs: Inputs, count: Callable[[Integers], Integers | int]
    ) -> None:
        self._aligner, self._inputs, self._count = aligner, inputs, count
        self._needs_paths = aligner.filters.need_paths
        self._held: list[Rows] = []
        self._last = np.full((3, 1), -NEVER)
        """The query, score and target of each last row, for the queries that have `count`."""
        self.scored = 0

    def to_beat(self, query: Integers, target: Integers | int = -1) -> Integers:
        """The least score with which each pair would be among its query's best."""
        queries, scores, targets = self._last[:, np.searchsorted(self._last[0], query)]
        known = NEVER if self._inputs.top_floors is None else self._inputs.top_floors[query]
        return np.where(queries == query, scores + (target > targets), known)

    def offer(self, pairs: Pairs, ceilings: Integers | None = None) -> None:
        """Align the pairs that may be among the best. `ceilings` are the most that they score."""
        floors = np.maximum(pairs.floor, self.to_beat(pairs.query, pairs.target))
        pairs = replace(pairs, floor=floors)
        if ceilings is not None:
            pairs = pairs[ceilings >= floors]
        self.scored += len(pairs)
        found = self._aligner.scores(pairs)
        if self._needs_paths:
            found = self._best_traced(found)
        found = Rows.joined([*self._held, found])
        best = best_of(found, self._count(found.query))
        self._held = [best]
        last = best.where(_ranks(best) == self._count(best.query) - 1)
        self._last = np.hstack([[last.query, last.score, last.target], self._last[:, -1:]])

    def finished(self, before: int | None = None) -> Rows:
        """Give up the rows of the queries before this one, or of all, with their paths."""
        (best,) = self._held
        done = best.query < (-NEVER if before is None else before)
        self._held, best = [best.where(~done)], best.where(done)
        if self._needs_paths or self._aligner.options.score_only:
            return best
        return self._aligner.traced(best, self._inputs)

    def _best_traced(self, found: Rows) -> Rows:
        """Trace from the best score down, until each query has `count` rows that pass."""
        ranks, reach = _ranks(found), self._count(found.query)
        kept = self._aligner.traced(found.where(ranks < reach), self._inputs)
        while True:
            queries, have = np.unique(kept.query, return_counts=True)
            wanted = (ranks >= reach) & ~np.isin(found.query, queries[have >= self._count(queries)])
            if not wanted.any():
                return kept
            reach = 4 * reach
            more = self._aligner.traced(found.where(wanted & (ranks < reach)), self._inputs)
            kept = Rows.joined([kept, more])


def best_in_order(leaders: Leaders, batches: Iterable[Pairs]) -> Iterator[Rows]:
    """The best rows of pairs that come by query. A batch's last query may go on in the next."""
    pairs = None
    for pairs in batches:
        leaders.offer(pairs)
        if len(pairs):
            yield leaders.finished(before=int(pairs.query[-1]))
    if pairs is not None:
        yield leaders.finished()


def best_by_ceiling(
    leaders: Leaders, aligner: PairAligner, index: Index, queries: Queries, count: int
) -> Rows:
    """The best rows, from rounds that take each query's most promising targets first.

    A query is done when no target is left whose ceiling reaches the last of its best scores.
    """
    after = np.full((len(queries.query), 2), -NEVER)
    size = max(_FIRST_ROUND, 2 * count)
    while len(queries.query):
        done = 0
        while done < len(queries.query):
            rest = queries.part(slice(done, None))
            found = index.candidates(rest, leaders.to_beat(rest.query), size, after[done:])
            pairs = aligner.with_floors(index.inputs, rest.query[found.places], found.targets)
            leaders.offer(pairs, found.ceilings)
            after[done : (done := done + len(found.counts))] = found.reached
        ceilings = after[:, 0]
        going_on = np.flatnonzero((ceilings > NEVER) & (ceilings >= leaders.to_beat(queries.query)))
        queries, after, size = queries.part(going_on), after[going_on], size * _GROWTH
    return leaders.finished()


def best_of(found: Rows, count: Integers | int) -> Rows:
    """Each query's best rows, ordered by query, then target."""
    best = found.where(_ranks(found) < count)
    return best.take(np.lexsort((best.target, best.query)))


def _ranks(found: Rows) -> Integers:
    """Each row's place among those of its query, by score, then target."""
    order = np.lexsort((found.target, -found.score, found.query))
    queries = found.query[order]
    ranks = np.empty(len(found), np.int64)
    ranks[order] = np.arange(len(found)) - np.searchsorted(queries, queries)
    return ranks
