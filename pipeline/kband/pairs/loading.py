"""From what the readers yield to a job's inputs, whether those go to a folder or to memory."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from kband.base.arrays import text_parts
from kband.base.origin import Origin
from kband.base.text import quoted
from kband.config.alignment import Alphabet
from kband.config.inputs import InputOptions
from kband.pairs.inputs import Inputs
from kband.pairs.listed import store_listed
from kband.pairs.pairing import AllVsAll, Cross, Listed, Paired, Pairing
from kband.sequences.alphabet import ENOUGH_LETTERS, detect_alphabet, letters_in, non_nucleotides
from kband.sequences.buffers import (
    Buffers,
    GrowingBuffers,
    MemoryBuffers,
    integers_in,
    sequences_in,
    texts_in,
)
from kband.sequences.ids import filled_ids, find_repeat, hash_ids
from kband.sequences.readers.batch import Batch
from kband.sequences.readers.formats import Sides
from kband.sequences.readers.objects import read_objects, source_name

PairingName = Literal["all-vs-all", "cross", "paired", "listed"]
Progress = Callable[[int], object]
"""Called now and then with the number of sequences read so far."""


class Source(NamedTuple):
    """The query or the target input, not yet read."""

    name: str
    batches: Iterable[Sides]


@dataclass(frozen=True)
class Contents:
    """What a set of buffers holds."""

    pairing: PairingName
    has_targets: bool
    alphabet: Alphabet
    letters: str

    def inputs(self, buffers: Buffers) -> Inputs:
        """The inputs in these buffers."""
        queries = sequences_in(buffers, "query")
        targets = sequences_in(buffers, "target") if self.has_targets else queries
        sizes = len(queries), len(targets)
        pairing: Pairing
        if self.pairing == "listed":
            indices = integers_in(buffers, "pairs.query"), integers_in(buffers, "pairs.target")
            pairing = Listed(*sizes, *indices)
        else:
            kinds: dict[str, type[Pairing]] = {
                "all-vs-all": AllVsAll,
                "cross": Cross,
                "paired": Paired,
            }
            pairing = kinds[self.pairing](*sizes)
        return Inputs(queries, targets, pairing, self.alphabet, frozenset(self.letters))


class _Side:
    """The queries or the targets, as they are stored."""

    def __init__(self, buffers: GrowingBuffers, side: str, origin: Origin) -> None:
        self.buffers, self.side, self.origin = buffers, side, origin
        self.size = 0
        self.counts = np.zeros(256, np.int64)
        self._hashes = bytearray()
        self._ends = {"ids": 0, "letters": 0}
        for column in self._ends:
            buffers.append(f"{side}.{column}", np.empty(0, np.uint8))
            buffers.append(f"{side}.{column}.offsets", np.zeros(1, np.int64))

    def add(self, batch: Batch, *, watch_ids: bool) -> None:
        ids = filled_ids(batch.ids, self.size, len(batch.letters))
        for column, array in (("ids", ids), ("letters", batch.letters)):
            offsets, data = text_parts(array)
            self.buffers.append(f"{self.side}.{column}", data)
            self.buffers.append(f"{self.side}.{column}.offsets", offsets[1:] + self._ends[column])
            self._ends[column] += len(data)
        if watch_ids and (batch.ids is not None or self._hashes):
            self._hashes += hash_ids(ids).data
        self.size += len(ids)
        self.counts += batch.counts

    def ids(self) -> pa.Array:
        return texts_in(self.buffers, f"{self.side}.ids")

    def warn_of_repeats(self) -> None:
        hashes: NDArray[np.uint64] = np.frombuffer(self._hashes, np.uint64)
        self._hashes = bytearray()
        if len(hashes) > 1 and (name := find_repeat(self.ids()[-len(hashes) :], hashes)):
            message = f"some ids are repeated, such as {quoted(name)}; all records are kept"
            self.origin.notice(f"{message}, and the index columns tell them apart")


def collect_inputs(
    query: object, target: object | None = None, options: InputOptions | None = None
) -> Inputs:
    """Read paths or Python objects. `options` gives the pairs and columns, not the paths."""
    settings = options or InputOptions()

    def source(given: object, argument: str) -> Source:
        name = source_name(given, argument)
        return Source(name, read_objects(given, name, settings))

    buffers = MemoryBuffers()
    targets = None if target is None else source(target, "targets")
    queries = source(query, "sequences" if targets is None else "queries")
    return load_inputs(queries, targets, settings, buffers).inputs(buffers)


def load_inputs(
    query: Source,
    target: Source | None,
    options: InputOptions,
    buffers: GrowingBuffers,
    progress: Progress | None = None,
) -> Contents:
    """Read the sources into the buffers, and check that they make the pairs asked for."""
    options.check_inputs()
    sides: list[_Side] = []
    for source in filter(None, (query, target)):
        origin = Origin(source.name)
        own: list[_Side] = []
        for batches in source.batches:
            if len(batches) == 2 and (target is not None or options.pairs is not None):
                raise origin.error(
                    "a table of pairs goes alone, with no second input or list of pairs;"
                    " to take one of its columns, name it as sequence_column"
                )
            names = ("query", "target")[len(sides) :][: len(batches)]
            own = own or [_Side(buffers, name, origin) for name in names]
            if len(own) != len(batches):
                raise origin.error("some of these files hold pairs, and others single sequences")
            for side, batch in zip(own, batches, strict=True):
                side.add(batch, watch_ids=len(own) == 1)
            if progress is not None:
                progress(sum(side.size for side in sides + own))
        own = own or [_Side(buffers, "target" if sides else "query", origin)]
        own[0].warn_of_repeats()
        sides += own
    pairing = _pairing(sides, options, buffers, is_table=target is None and len(sides) == 2)
    counts = sum((side.counts for side in sides[1:]), sides[0].counts)
    return Contents(pairing, len(sides) == 2, _alphabet(sides), letters_in(counts))


def _pairing(
    sides: list[_Side], options: InputOptions, buffers: GrowingBuffers, *, is_table: bool
) -> PairingName:
    queries, targets = sides[0], sides[-1]
    if options.pairs is not None:
        store_listed(Path(options.pairs), queries.ids(), targets.ids(), options, buffers)
        return "listed"
    if not (options.paired or is_table):
        return "all-vs-all" if queries is targets else "cross"
    if queries is targets:
        raise queries.origin.error("paired needs a second input, or a table of pairs")
    if queries.size != targets.size:
        raise queries.origin.error(
            f"{queries.size:,} sequences, but {targets.origin.name} has {targets.size:,}:"
            " paired inputs need the same number"
        )
    return "paired"


def _alphabet(sides: list[_Side]) -> Alphabet:
    """Protein if either side is: a short peptide may well pass for DNA."""
    protein = [side for side in sides if detect_alphabet(side.counts) == "protein"]
    for side in sides:
        if protein and side not in protein and side.counts.sum() >= ENOUGH_LETTERS:
            message = f"the {side.side} letters look like nucleotides"
            side.origin.notice(f"{message}, and the {protein[0].side} letters like protein")
        elif not protein and (odd := non_nucleotides(side.counts)):
            side.origin.notice(f"mostly nucleotides, but with the letters {', '.join(odd)}")
    return "protein" if protein else "dna"
