"""Everything that was read for a job."""

import mmap
from dataclasses import dataclass, replace

import numpy as np

from kband.config.alignment import AlignmentOptions, Alphabet
from kband.pairs.pairing import AllOthers, AllVsAll, Listed, Pairing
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

    @property
    def sides(self) -> list[Sequences]:
        """The queries, and the targets if they are another set."""
        return [self.queries] if self.targets is self.queries else [self.queries, self.targets]

    def both_ways(self) -> "Inputs":
        """These inputs, with all-vs-all making each sequence a query of every other one."""
        if not isinstance(self.pairing, AllVsAll):
            return self
        return replace(self, pairing=AllOthers(len(self.queries), len(self.targets)))

    def paired_for(self, options: AlignmentOptions) -> "Inputs":
        """These inputs with the pairs that the options need: `top` takes all-vs-all both ways."""
        return self if options.top is None else self.both_ways()

    def longest(self) -> int:
        """The length of the longest sequence that is in a pair."""
        if isinstance(pairing := self.pairing, Listed):
            sides = (
                self.queries.lengths(pairing.query_index),
                self.targets.lengths(pairing.target_index),
            )
        else:
            sides = np.diff(self.queries.offsets), np.diff(self.targets.offsets)
        return max(int(lengths.max(initial=0)) for lengths in sides)

    def release(self) -> None:
        """Stop the pages read so far from counting as this process's memory. They stay readable."""
        for mapping in self.mappings:
            mapping.madvise(mmap.MADV_DONTNEED)
