"""Pairings in which each query meets all the targets from some first one on."""

from dataclasses import dataclass

from kband.pairs.pairing import Added, AllOthers, AllVsAll, Cross, Indices, Pairing


@dataclass(frozen=True)
class TargetRanges:
    """Such a pairing, seen as a range of targets for each query."""

    pairing: Pairing
    skips_itself: bool
    """Whether a query is among the targets in its range, but is not paired with itself."""

    def first_target(self, query: Indices) -> Indices:
        """Where each query's range starts."""
        pairing = self.pairing
        low = pairing.targets - (pairing.first_pair(query + 1) - pairing.first_pair(query))
        # The queries from before an addition are not among the new targets that they meet.
        is_new = query >= (pairing.old_queries if isinstance(pairing, Added) else 0)
        return low - (is_new & self.skips_itself)

    def between(self, query: Indices, start: int, stop: int) -> tuple[Indices, Indices]:
        """Each query's range, cut to its pairs with numbers from `start` up to `stop`."""
        low, first = self.first_target(query), self.pairing.first_pair(query)
        count = self.pairing.first_pair(query + 1) - first
        begin, end = (low + (bound - first).clip(0, count) for bound in (start, stop))
        skips = self.skips_itself & (query >= low)
        return begin + (skips & (begin > query)), end + (skips & (end >= query))


def target_ranges(pairing: Pairing) -> TargetRanges | None:
    """None for pairs that the input lists one by one."""
    whole = pairing.whole if isinstance(pairing, Added) else pairing
    if not isinstance(whole, AllVsAll | AllOthers | Cross):
        return None
    return TargetRanges(pairing, isinstance(whole, AllOthers))
