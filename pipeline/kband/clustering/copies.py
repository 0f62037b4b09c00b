"""Equal sequences, and groups of array elements that share a key."""

import numpy as np
import pyarrow.compute as pc

from kband.base.arrays import to_integers
from kband.config.alignment import Alphabet
from kband.pairs.inputs import Inputs
from kband.pairs.pairing import Indices


def first_copies(inputs: Inputs, alphabet: Alphabet) -> Indices:
    """For each sequence, the first that has the same letters as they are scored."""
    letters = pc.ascii_upper(inputs.queries.letters)
    if alphabet == "dna" and {"T", "U"} <= inputs.letters:
        letters = pc.replace_substring(letters, "U", "T")
    codes = to_integers(letters.dictionary_encode().indices)
    return lowest(codes, np.arange(len(codes)), len(codes))[codes]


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
