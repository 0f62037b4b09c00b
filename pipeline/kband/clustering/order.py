"""Abundances, and the order in which sequences may become centroids."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import Integers, first_true, to_floats, to_integers
from kband.base.errors import InputError
from kband.base.text import quoted
from kband.config.clustering import Order
from kband.pairs.pairing import Indices
from kband.sequences.sequences import Sequences

SIZE = r"(?P<before>^|;)size=(?P<size>[^;]*)"
"""The abundance in an id, as vsearch and USEARCH write it."""

# R writes 100000 as 1e+05, and a missing count as NA.
_COUNT = r"^\s*(?:(?P<number>\d+(?:\.\d*)?(?:[eE]\+?\d{1,2})?)|NA|)\s*$"
# Millions of such abundances add up within 64 bits.
_MOST = 10**12


def sizes_in(ids: pa.Array) -> Integers | None:
    """The abundances in `;size=N`, if any id has one."""
    if not pc.match_substring(ids, "size=").true_count:
        return None
    sizes = pc.struct_field(pc.extract_regex(ids, SIZE), "size")
    return None if sizes.null_count == len(sizes) else abundances_of(ids, sizes)


def abundances_of(ids: pa.Array, texts: pa.Array) -> Integers:
    """The counts that these texts spell. A missing one is 1."""
    found = pc.struct_field(pc.extract_regex(texts, _COUNT), "number")
    numbers = to_floats(pc.utf8_lpad(found, 1, "1"))
    counts = np.where(to_integers(texts.is_null()), 1, numbers)
    if (row := first_true((counts != np.rint(counts)) | (counts > _MOST))) is not None:
        raise InputError(
            f"the abundance of {quoted(ids[row].as_py())} is {quoted(texts[row].as_py())}, "
            f"not a whole number up to {_MOST:,}"
        )
    return counts.astype(np.int64)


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
