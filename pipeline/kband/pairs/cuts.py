"""Copies the regions of listed pairs out of their sequences, to be aligned as plain pairs."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from kband.base.arrays import Integers, from_strings, take, text_array
from kband.pairs.inputs import Inputs
from kband.pairs.pairing import Paired
from kband.pairs.regions import Regions
from kband.sequences.sequences import Sequences
from kband.sequences.strands import reverse_complement

_MOST_PAIRS = 2**15
_MOST_LETTERS = 2**24


class Cut(NamedTuple):
    """Some consecutive pairs of a list."""

    inputs: Inputs
    """Query i and target i are the regions of pair i. A query is on the strand to be aligned."""
    query: Integers
    """The position of each region's sequence among the job's queries."""
    target: Integers
    regions: Regions


def cuts_of(inputs: Inputs, regions: Regions, start: int, stop: int) -> Iterator[Cut]:
    """The pairs from `start` up to `stop`, few enough at a time to hold their letters."""
    letters = inputs.letters | set(reverse_complement("".join(inputs.letters)))
    for first in range(start, stop, _MOST_PAIRS):
        some = regions[first : min(first + _MOST_PAIRS, stop)]
        sizes = np.cumsum(some.lengths("query") + some.lengths("target"))
        ends = (np.flatnonzero(np.diff(sizes // _MOST_LETTERS)) + 1).tolist()
        for low, high in pairwise([0, *ends, len(some)]):
            own = some[low:high]
            query, target = inputs.pairing.indices(first + low, first + high)
            queries = _on_strands(_spans(inputs.queries, query, own, "query"), own)
            targets = _spans(inputs.targets, target, own, "target")
            inputs.release()
            cut = Inputs(
                Sequences(take(inputs.queries.ids, query), queries),
                Sequences(take(inputs.targets.ids, target), targets),
                Paired(len(own), len(own)),
                inputs.alphabet,
                letters if own.minus.any() else inputs.letters,
                uncut_lengths=inputs.whole_lengths(query, target),
            )
            yield Cut(cut, query, target, own)


def _spans(sequences: Sequences, index: Integers, regions: Regions, side: str) -> pa.Array:
    origins, data = sequences.offsets[index], sequences.data.data
    starts, ends = ((origins + at).tolist() for at in (regions.starts(side), regions.ends(side)))
    letters = b"".join([data[start:end] for start, end in zip(starts, ends, strict=True)])
    return text_array(np.append(0, np.cumsum(regions.lengths(side))), letters)


def _on_strands(queries: pa.Array, regions: Regions) -> pa.Array:
    if not regions.minus.any():
        return queries
    texts = zip(queries.to_pylist(), regions.minus.tolist(), strict=True)
    return from_strings([reverse_complement(text) if minus else text for text, minus in texts])
