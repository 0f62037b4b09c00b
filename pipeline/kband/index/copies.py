"""Groups of equal sequences. Only one of each group has to be aligned."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from kband import _kernels
from kband.base.arrays import Integers
from kband.base.ranges import ranges
from kband.config.alignment import Alphabet
from kband.index.filters import IndexArrays
from kband.sequences.letters import letters_by_byte
from kband.sequences.sequences import Sequences


class Distinct:
    """Sequences that all differ, so that each is a group of its own. `Copies` has the others."""

    any_equal = False

    def __init__(self, sequences: int) -> None:
        self.groups = sequences

    def group_of(self, sequences: Integers) -> Integers:
        """The group of each of these sequences."""
        return sequences

    def sizes(self, groups: Integers) -> Integers:
        """How many sequences each of these groups has."""
        return np.ones(len(groups), np.int64)

    def groups_between(self, low: Integers, high: Integers) -> tuple[Integers, Integers]:
        """For each range of sequences, a range of groups that has all of them."""
        return low, high

    def first_from(self, groups: Integers, low: Integers | int = 0) -> Integers:
        """Each group's first sequence from `low` on. It must have one."""
        return groups

    def members(
        self, groups: Integers, low: Integers, high: Integers, most: int | None
    ) -> tuple[Integers, Integers]:
        """The first `most` sequences of each group from `low` up to `high`, and their places.

        A place is a position in `groups`.
        """
        places = np.flatnonzero((low <= groups) & (groups < high))
        return groups[places], places

    def arrays(self, side: str) -> IndexArrays:
        """What `copies_in` needs."""
        return {}


@dataclass(frozen=True, eq=False)
class Copies(Distinct):
    """Groups are numbered in the order of their last sequences."""

    group: Integers
    keys: Integers
    """For each sequence, its group times the number of sequences, plus its position; sorted."""
    starts: Integers
    """Where each group's keys start, and where the last one's end."""
    last: Integers

    any_equal = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "groups", len(self.last))

    @classmethod
    def of(cls, firsts: Integers) -> Self:
        """From each sequence's first copy."""
        positions = np.arange(len(firsts))
        last_copy = np.zeros_like(firsts)
        np.maximum.at(last_copy, firsts, positions)
        is_last = last_copy[firsts] == positions
        group = (np.cumsum(is_last) - 1)[last_copy[firsts]]
        starts = np.concatenate([[0], np.cumsum(np.bincount(group))])
        return cls(group, np.sort(group * len(group) + positions), starts, positions[is_last])

    def group_of(self, sequences: Integers) -> Integers:
        return self.group[sequences]

    def sizes(self, groups: Integers) -> Integers:
        return self.starts[groups + 1] - self.starts[groups]

    def groups_between(self, low: Integers, high: Integers) -> tuple[Integers, Integers]:
        return np.searchsorted(self.last, low), np.full(len(high), self.groups)

    def first_from(self, groups: Integers, low: Integers | int = 0) -> Integers:
        return self.keys[self._place(groups, low)] - groups * len(self.keys)

    def members(
        self, groups: Integers, low: Integers, high: Integers, most: int | None
    ) -> tuple[Integers, Integers]:
        first = self._place(groups, low)
        to_the_end = (high == len(self.keys)).all()
        stop = self.starts[groups + 1] if to_the_end else self._place(groups, high)
        counts = (stop - first).clip(0, most)
        places = np.repeat(np.arange(len(groups)), counts)
        return self.keys[ranges(first, counts)] - groups[places] * len(self.keys), places

    def arrays(self, side: str) -> IndexArrays:
        return {f"{side}_{f.name}": getattr(self, f.name).view(np.uint8) for f in fields(self)}

    def _place(self, groups: Integers, low: Integers | int) -> Integers:
        """Where each group's keys reach the sequence `low`. Few need a search."""
        wanted, places = groups * len(self.keys) + low, self.starts[groups]
        later = np.flatnonzero(self.keys[places] < wanted)
        places[later] = np.searchsorted(self.keys, wanted[later])
        return places


def find_copies(sequences: Sequences, alphabet: Alphabet) -> Distinct:
    """Group the sequences that are scored alike: case is ignored, and in nucleotides U is T."""
    coding = letters_by_byte(alphabet)[0].encode()
    positions = np.arange(len(sequences))
    firsts = _kernels.first_copies((sequences.offsets, sequences.data, positions), list(coding))
    return Distinct(len(firsts)) if np.array_equal(firsts, positions) else Copies.of(firsts)


def copies_in(arrays: IndexArrays, side: str, sequences: int) -> Distinct:
    """The groups of the `query` or `target` side, from the arrays of an index."""
    if f"{side}_group" not in arrays:
        return Distinct(sequences)
    return Copies(*(arrays[f"{side}_{field.name}"].view(np.int64) for field in fields(Copies)))


def has_copies(arrays: IndexArrays) -> bool:
    """Whether an index has equal sequences on either side."""
    return "query_group" in arrays or "target_group" in arrays
