"""A run's sequences: those that it was started with, followed by those that were added."""

import os
import threading
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from kband.base.urls import Url
from kband.pairs.inputs import Inputs
from kband.pairs.loading import Contents
from kband.pairs.pairing import Added, Pairing
from kband.pairs.partitions import Partition
from kband.runs.input_cache import InputCache
from kband.runs.manifest import Manifest
from kband.runs.stored_inputs import StoredSet, damaged_inputs, open_inputs
from kband.sequences.sequences import Sequences


class _Cached(NamedTuple):
    sets: list[StoredSet]
    cache: InputCache


# The caches of the latest runs, which a process's threads share. A task keeps its own alive.
_caches: dict[str, _Cached] = {}
_MOST_CACHES = 4
_lock = threading.Lock()


@dataclass(frozen=True)
class RunInputs:
    """Where a run's sequences are stored. It is small enough to go with every task."""

    places: tuple[tuple[Path, tuple[str, ...]], ...]
    """For each segment, its folder and the sides of the run that its sequences belong to."""
    both_ways: bool
    token: str = field(default_factory=lambda: os.urandom(8).hex())

    @classmethod
    def of(cls, folder: Path, manifest: Manifest) -> Self:
        """The inputs of the run in this folder."""
        places = tuple((folder / each.inputs_folder, each.sides) for each in manifest.segments)
        return cls(places, both_ways="top" in manifest.settings)

    def with_segment(self, folder: Path, sides: tuple[str, ...]) -> "RunInputs":
        """These inputs, followed by the sequences stored in another folder."""
        return RunInputs((*self.places, (folder, sides)), self.both_ways)

    def before_segment(self, segment: int) -> "RunInputs":
        """The inputs that the run had before this segment was added."""
        return RunInputs(self.places[:segment], self.both_ways)

    def whole(self) -> Inputs:
        """All sequences and all pairs, as in a new run on the joined input."""
        inputs, cached = self._open()
        if cached:
            for side, sequences in zip(("query", "target"), inputs.sides, strict=False):
                cached.cache.fetch_sequences(side, range(len(sequences)))
        return inputs

    def pairing(self) -> Pairing:
        """All pairs. This fetches no sequence."""
        return self._open()[0].pairing

    def records(self, side: str) -> int:
        """How many records were read for a side, skipped ones included."""
        return sum(StoredSet.open(folder, sides).records(side) for folder, sides in self.places)

    def segment_pairings(self) -> list[Pairing]:
        """The pairs that each segment brought. This fetches no sequence."""
        inputs, cached = self._open()
        return [self._narrowed(inputs, cached, n).pairing for n in range(len(self.places))]

    def of_segment(self, segment: int) -> Inputs:
        """The sequences up to those of a segment, with the pairs that it brought."""
        return self._narrowed(self.whole(), self._open()[1], segment)

    def of_partition(self, segment: int, partition: Partition, cache_bytes: int) -> Inputs:
        """Like `of_segment`, but only the sequences of these pairs are sure to be there."""
        whole, cached = self._open()
        inputs = self._narrowed(whole, cached, segment)
        if cached and partition.pairs:
            queries, targets = _spans(inputs.pairing, partition)
            needed = cached.cache.fetch_sequences("query", queries)
            side = "query" if inputs.targets is inputs.queries else "target"
            needed += cached.cache.fetch_sequences(side, targets)
            # Dropping a cache that mostly holds what one part needs would only fetch it again.
            _shrink_caches(max(cache_bytes, 2 * needed))
        return inputs

    def damaged(self, *, thorough: bool = True) -> dict[int, list[str]]:
        """The stored files that are missing or have changed, by segment."""
        found = (damaged_inputs(folder, thorough=thorough) for folder, _ in self.places)
        return {segment: names for segment, names in enumerate(found) if names}

    def drop_cache(self) -> None:
        """Free this process's copy of the inputs, once no task uses it."""
        with _lock:
            _caches.pop(self.token, None)

    def _open(self) -> tuple[Inputs, _Cached | None]:
        first, cached = self.places[0][0], None
        if len(self.places) == 1 and not isinstance(first, Url):
            inputs = open_inputs(first)
        else:
            cached = self._cached()
            contents = _joined([stored.contents for stored in cached.sets])
            inputs = replace(contents.inputs(cached.cache), mappings=tuple(cached.cache.mappings()))
        return (inputs.both_ways() if self.both_ways else inputs), cached

    def _cached(self) -> _Cached:
        with _lock:
            if (cached := _caches.pop(self.token, None)) is None:
                sets = [StoredSet.open(folder, sides) for folder, sides in self.places]
                cached = _Cached(sets, InputCache(sets))
            _caches[self.token] = cached
            if len(_caches) > _MOST_CACHES:
                del _caches[next(iter(_caches))]
            return cached

    @staticmethod
    def _narrowed(whole: Inputs, cached: _Cached | None, segment: int) -> Inputs:
        if cached is None or len(cached.sets) == 1:
            return whole
        sides = ("query", "query" if whole.targets is whole.queries else "target")
        before, after = (
            [sum(stored.count(side) for stored in cached.sets[:stop]) for side in sides]
            for stop in (segment, segment + 1)
        )
        queries = _first(whole.queries, after[0])
        targets = queries if whole.targets is whole.queries else _first(whole.targets, after[1])
        pairing = replace(whole.pairing, queries=after[0], targets=after[1])
        if segment:
            pairing = Added(after[0], after[1], pairing, before[0], before[1])
        return replace(whole, queries=queries, targets=targets, pairing=pairing)


def _shrink_caches(most_bytes: int) -> None:
    """Drop caches, the least recently used first, until the rest are within the limit."""
    with _lock:
        while sum(cached.cache.fetched_bytes for cached in _caches.values()) > most_bytes:
            del _caches[next(iter(_caches))]


def _joined(sets: list[Contents]) -> Contents:
    letters = "".join(sorted({letter for each in sets for letter in each.letters}))
    return replace(sets[0], letters=letters, skipped=sum(each.skipped for each in sets))


def _first(sequences: Sequences, count: int) -> Sequences:
    return Sequences(sequences.ids[:count], sequences.letters[:count])


def _spans(pairing: Pairing, partition: Partition) -> tuple[range, range]:
    """The ranges in which a partition's queries and targets lie."""
    queries = range(pairing.query_of(partition.start), pairing.query_of(partition.stop - 1) + 1)
    bounds = pairing.first_pair(np.arange(queries.start, queries.stop + 1))
    bounds = bounds.clip(partition.start, partition.stop)
    paired = np.flatnonzero(np.diff(bounds))
    query = paired + queries.start
    # A query's targets are in order, so its first and last pairs have the lowest and the highest.
    lowest = pairing.target_of(query, bounds[paired]).min()
    highest = pairing.target_of(query, bounds[paired + 1] - 1).max()
    return queries, range(lowest, highest + 1)
