"""Abundances, and the order in which sequences may become centroids."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import Integers, first_true, to_integers
from kband.base.errors import InputError
from kband.base.text import quoted
from kband.config.clustering import Order
from kband.pairs.pairing import Indices
from kband.sequences.sequences import Sequences

SIZE = r"(?P<before>^|;)size=(?P<size>[^;]*)"
"""The abundance in an id, as vsearch and USEARCH write it."""

# With 12 digits, millions of abundances add up within 64 bits. Some tables write 7 as 7.0.
_COUNT = r"^\s*(?P<digits>\d{0,12})(?:\.0*)?\s*$"


def abundances_of(ids: pa.Array, counts: pa.Array | None) -> Integers | None:
    """From a table's counts, or else from `;size=N` in the ids. A missing one is 1."""
    if counts is None:
        if not pc.match_substring(ids, "size=").true_count:
            return None
        counts = pc.struct_field(pc.extract_regex(ids, SIZE), "size")
        if counts.null_count == len(counts):
            return None
    digits = pc.struct_field(pc.extract_regex(counts, _COUNT), "digits")
    if (row := first_true(pc.and_(digits.is_null(), counts.is_valid()))) is not None:
        raise InputError(
            f"the abundance of {quoted(ids[row].as_py())} is {quoted(counts[row].as_py())}, which "
            "is not a whole number of up to 12 digits: mend it, or name another count_column"
        )
    numbers = to_integers(pc.utf8_lpad(digits, 1, "0"))
    given = to_integers(digits.is_valid()) * to_integers(pc.binary_length(digits)) > 0
    return np.where(given, numbers, 1)


def totals(groups: Indices, abundances: Integers | None) -> Integers:
    """The summed abundance of each sequence's group. Without abundances, each counts once."""
    sums = np.zeros(len(groups), np.int64)
    np.add.at(sums, groups, 1 if abundances is None else abundances)
    return sums[groups]


def ranks_of(
    sequences: Sequences, order: Order, abundances: Integers | None, copies: Indices
) -> Indices:
    """Each sequence's place in the order. Equal sequences rank by their summed abundance."""
    ranks = np.arange(len(sequences))
    if order != "input":
        keys = totals(copies, abundances) if order == "abundance" else np.diff(sequences.offsets)
        ranks[np.argsort(-keys, kind="stable")] = ranks.copy()
    return ranks
