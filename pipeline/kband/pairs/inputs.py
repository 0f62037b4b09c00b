"""Everything that was read for a job."""

import mmap
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from kband.base.arrays import Integers
from kband.config.alignment import AlignmentOptions, Alphabet
from kband.pairs.pairing import AllOthers, AllVsAll, Indices, Listed, Pairing
from kband.pairs.regions import Regions
from kband.sequences.sequences import Sequences


@dataclass(frozen=True)
class Inputs:
    """With one set of sequences, `queries` and `targets` are the same object."""

    queries: Sequences
    targets: Sequences
    pairing: Pairing
    alphabet: Alphabet
    """What the letters suggest; the options may say otherwise."""
    letters: frozenset[str]
    """The letters that occur, in upper case."""
    mappings: tuple[mmap.mmap, ...] = ()
    """The large files that the arrays are mapped from."""
    top_floors: NDArray[np.int64] | None = None
    """With `top`, the least score that each query still needs, given its rows so far."""
    skipped: int = 0
    """How many records and listed pairs `skip_invalid` left out."""
    regions: Regions | None = None
    """The part of each listed pair that is aligned. Without them, whole sequences are."""
    uncut_lengths: tuple[Integers, Integers] | None = None
    """If these queries and targets were cut out as regions, the lengths of their sequences."""

    @property
    def sides(self) -> list[Sequences]:
        """The queries, and the targets if they are another set."""
        return [self.queries] if self.targets is self.queries else [self.queries, self.targets]

    def whole_lengths(self, query: Integers, target: Integers) -> tuple[Integers, Integers]:
        """The lengths of the queries and targets at these positions, before any were cut."""
        if self.uncut_lengths:
            return self.uncut_lengths[0][query], self.uncut_lengths[1][target]
        return self.queries.lengths(query), self.targets.lengths(target)

    def both_ways(self) -> "Inputs":
        """These inputs, with all-vs-all making each sequence a query of every other one."""
        if not isinstance(self.pairing, AllVsAll):
            return self
        return replace(self, pairing=AllOthers(len(self.queries), len(self.targets)))

    def paired_for(self, options: AlignmentOptions) -> "Inputs":
        """These inputs with the pairs that the options need: `top` takes all-vs-all both ways."""
        return self if options.top is None else self.both_ways()

    def lengths(self, start: int, stop: int) -> tuple[Indices, Indices]:
        """How many letters of the query and of the target each of these pairs aligns."""
        if self.regions is not None:
            regions = self.regions[start:stop]
            return regions.lengths("query"), regions.lengths("target")
        query, target = self.pairing.indices(start, stop)
        return self.queries.lengths(query), self.targets.lengths(target)

    def longest(self) -> int:
        """The length of the longest sequence or region that is in a pair."""
        if isinstance(self.pairing, Listed):
            sides = self.lengths(0, len(self.pairing))
        else:
            sides = np.diff(self.queries.offsets), np.diff(self.targets.offsets)
        return max(int(lengths.max(initial=0)) for lengths in sides)

    def release(self) -> None:
        """Stop the pages read so far from counting as this process's memory. They stay readable."""
        for mapping in self.mappings:
            mapping.madvise(mmap.MADV_DONTNEED)
