"""Equal sequences, and groups of array elements that share a key."""

import numpy as np

from kband.config.alignment import Alphabet
from kband.index.copies import find_copies
from kband.pairs.pairing import Indices
from kband.sequences.sequences import Sequences


def first_copies(sequences: Sequences, alphabet: Alphabet) -> Indices:
    """For each sequence, the first that has the same letters as they are scored."""
    copies = find_copies(sequences, alphabet)
    return copies.first_from(np.arange(copies.groups))[copies.group_of(np.arange(len(sequences)))]


def lowest(keys: Indices, values: Indices, count: int) -> Indices:
    """The lowest value for each key below `count`; the largest integer if it has none."""
    found = np.full(count, np.iinfo(np.int64).max)
    np.minimum.at(found, keys, values)
    return found


def highest(keys: Indices, values: Indices, count: int) -> Indices:
    """The highest value for each key below `count`; -1 if it has none."""
    found = np.full(count, -1)
    np.maximum.at(found, keys, values)
    return found


def places(keys: Indices, *preferences: np.ndarray) -> Indices:
    """Each element's place, from 0, among those of its key, sorted by the preferences in turn."""
    order = np.lexsort((*preferences[::-1], keys))
    ordered = keys[order]
    found = np.empty(len(keys), np.int64)
    found[order] = np.arange(len(keys)) - np.searchsorted(ordered, ordered)
    return found
