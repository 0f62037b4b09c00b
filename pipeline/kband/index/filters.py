"""The way into the compiled filters of `kernels/index/`, whose headers have their proofs."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from kband import _kernels
from kband.base.arrays import Bytes, Integers
from kband.base.ranges import ranges
from kband.base.simd import simd_level
from kband.index.bounds import Bounds, has_wildcards
from kband.sequences.letters import PLAIN, letters_by_byte
from kband.sequences.sequences import Sequences

IndexArrays = dict[str, Bytes]
"""All that an index is made of."""

ROOM = 2**15
"""About how many candidates are found at a time."""

_AMBIGUOUS = 31


class Design(NamedTuple):
    """Which filter an index has. One of the two numbers is 0."""

    word: int = 0
    """The letters in a word of the word filter."""
    kept: int = 0
    """The blocks in a key of the block filter."""


class Candidates(NamedTuple):
    """The targets that may pass, for as many of the first queries as there was room for."""

    counts: Integers
    targets: Integers
    ceilings: Integers
    """The most that each can score, if the search was ranked."""
    reached: Integers
    """For each query of a ranked search, the `after` with which it goes on."""
    fixed_cost: float
    growing_cost: float
    """Rough nanoseconds that do not grow with the number of targets, and that do.

    They are counted, not timed, so that every machine makes the same plan.
    """

    @property
    def places(self) -> Integers:
        """For each candidate, the place of its query among those that were searched for."""
        return np.repeat(np.arange(len(self.counts)), self.counts)


def every_target(low: Integers, high: Integers, room: int = ROOM) -> Candidates:
    """What a search gives if there is no filter."""
    counts = high - low
    counts = counts[: max(1, np.searchsorted(np.cumsum(counts), room, "right"))]
    nothing = np.empty(0, np.int64)
    return Candidates(counts, ranges(low[: len(counts)], counts), nothing, nothing, 0, 0)


def build_filter(
    bounds: Bounds, design: Design, targets: Sequences, chosen: Integers
) -> IndexArrays:
    """The arrays that index the chosen targets, which are then numbered from 0."""
    return _native(bounds, design).build((targets.offsets, targets.data, chosen))


class Filter:
    """A built filter. Many threads may search it at once."""

    def __init__(self, bounds: Bounds, design: Design, arrays: IndexArrays) -> None:
        self._native, self._arrays = _native(bounds, design), arrays
        self._wide = simd_level() in ("avx2", "avx512")

    def search(
        self,
        queries: Sequences,
        chosen: Integers,
        between: tuple[Integers, Integers],
        floors: Integers | None = None,
        count: int = 0,
        after: Integers | None = None,
        room: int = ROOM,
    ) -> Candidates:
        """The candidates of the chosen queries, each among its own range of targets.

        With a `count`, targets are ranked by the most that they can score, and then by number. A
        query gets those among the next `count` that may pass, after its row of `after`: a ceiling
        and a target. The ceiling that it has reached is `NEVER` once there are no more.
        """
        counts, targets, ceilings, reached, (words, probes, hits, measured) = self._native.search(
            self._arrays,
            (queries.offsets, queries.data, chosen),
            *between,
            np.full(len(chosen), _kernels.NEVER) if floors is None else floors,
            count=count,
            after=chosen[:0] if after is None else after.ravel(),
            room=room,
            wide=self._wide,
        )
        letters = float(queries.lengths(chosen[: len(counts)]).mean())
        fixed = 25 * probes + len(counts) * (100 + 3 * letters)
        growing = 1.5 * words + 10 * hits + (60 + letters) * measured
        return Candidates(counts, targets, ceilings, reached.reshape(-1, 2), fixed, growing)


@lru_cache(maxsize=32)
def _native(bounds: Bounds, design: Design) -> _kernels.IndexDesign:
    alphabet = bounds.scoring.alphabet
    strands = letters_by_byte(alphabet)
    digit = {letter: digit for digit, letter in enumerate(PLAIN[alphabet])}
    return _kernels.IndexDesign(
        plain=len(digit),
        compatible=has_wildcards(bounds.scoring),
        digits=[[digit.get(letter, _AMBIGUOUS) for letter in strand] for strand in strands],
        limits=bounds.limits,
        inside=bounds.inside,
        coverage=bounds.coverage,
        best=[[bounds.best.get(letter, 0) for letter in strand] for strand in strands],
        losses=[
            bounds.loss_per_word(design.word),
            bounds.loss_per_missing_letter,
            bounds.loss_per_surplus_letter,
            bounds.free_words,
        ],
        floor=bounds.floor,
        word=design.word,
        kept=design.kept,
        both_strands=bounds.both_strands,
    )
