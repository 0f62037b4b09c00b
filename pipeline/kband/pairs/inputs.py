"""Everything that was read for a job."""

import mmap
from dataclasses import dataclass, replace

from kband.config.alignment import Alphabet
from kband.store.pairing import AllOthers, AllVsAll, Pairing
from kband.store.sequences import Sequences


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

    def both_ways(self) -> "Inputs":
        """These inputs, with all-vs-all making each sequence a query of every other one."""
        if not isinstance(self.pairing, AllVsAll):
            return self
        return replace(self, pairing=AllOthers(len(self.queries), len(self.targets)))

    def release(self) -> None:
        """Stop the pages read so far from counting as this process's memory. They stay readable."""
        for mapping in self.mappings:
            mapping.madvise(mmap.MADV_DONTNEED)
