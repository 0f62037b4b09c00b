"""Reads a job's sequences and pairs into buffers, which are in memory or in a run folder."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from kband.base.errors import InputError
from kband.base.origin import Origin
from kband.config.alignment import Alphabet
from kband.config.inputs import InputOptions
from kband.config.paths import path_of
from kband.pairs.inputs import Inputs
from kband.pairs.pair_list import store_pair_list
from kband.pairs.pairing import AllVsAll, Cross, Listed, Paired, Pairing
from kband.pairs.regions import FIELDS, Regions
from kband.sequences.alphabet import (
    ENOUGH_LETTERS,
    detect_alphabet,
    is_close_call,
    letters_in,
    non_nucleotides,
    stated_alphabet,
)
from kband.sequences.buffers import (
    Buffers,
    GrowingBuffers,
    MemoryBuffers,
    integers_in,
    sequences_in,
)
from kband.sequences.collector import Collector, Skipped
from kband.sequences.readers.batch import Batch, Sides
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
    skipped: int = 0
    has_regions: bool = False
    records: Sequence[int] = ()
    """How many each side had, skipped ones included. Format 1 did not note this."""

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
        regions = None
        if self.has_regions:
            regions = Regions(integers_in(buffers, "pairs.regions").reshape(-1, len(FIELDS)))
        letters = frozenset(self.letters)
        return Inputs(
            queries, targets, pairing, self.alphabet, letters, skipped=self.skipped, regions=regions
        )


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
    loader = _Loader(options, buffers, progress)
    if target is None:
        loader.store(query if options.pairs is None else _single(query), [query.name])
    elif options.paired and options.skip_invalid:
        loader.store(_side_by_side(_single(query), _single(target)), [query.name, target.name])
    else:
        for source in (query, target):
            loader.store(_single(source), [source.name])
    sides = loader.sides
    letters = letters_in(np.sum([side.counts for side in sides], axis=0))
    pairing = _pairing(sides, options, is_table=target is None and len(sides) == 2)
    alphabet, records = _alphabet(sides, options), [side.size for side in sides]
    contents = Contents(
        pairing, len(sides) == 2, alphabet, letters, loader.skipped, records=records
    )
    if options.pairs is None:
        return contents
    return _with_list(contents, path_of(options.pairs), options, buffers)


class _Loader:
    def __init__(
        self, options: InputOptions, buffers: GrowingBuffers, progress: Progress | None
    ) -> None:
        self._options, self._buffers, self._progress = options, buffers, progress
        self.sides: list[Collector] = []
        self.skipped = 0

    def store(self, source: Source, names: list[str]) -> None:
        """Store the next side or, if the source has pairs, both. `names` are of its inputs."""
        origin, skipped = Origin(source.name), Skipped()
        own = [self._add_side(name) for name in names]
        for batches in source.batches:
            if len(batches) > len(own) and not own[0].size:
                own.append(self._add_side(source.name))
            if len(batches) != len(own):
                raise origin.error("some of these files hold pairs, and others single sequences")
            # A pair goes if either of its sequences does.
            unusable = {row: why for batch in batches[::-1] for row, why in batch.unusable.items()}
            skipped.add(unusable)
            for side, batch in zip(own, batches, strict=True):
                side.add(batch, list(unusable), watch_ids=len(own) == len(names))
            if self._progress is not None:
                self._progress(sum(side.size for side in self.sides))
        for side in own:
            side.finish()
        if skipped.count == own[0].size > 0:
            raise origin.error(f"every record is unusable, such as {skipped.reasons[0]}")
        skipped.warn(origin, "record" if len(own) == 1 else "pair")
        self.skipped += skipped.count

    def _add_side(self, name: str) -> Collector:
        side = "target" if self.sides else "query"
        self.sides.append(Collector(self._buffers, side, Origin(name), self._options))
        return self.sides[-1]


def _single(source: Source) -> Source:
    """The source, which must not be a table of pairs."""

    def checked(batches: Sides) -> Sides:
        if len(batches) > 1:
            raise Origin(source.name).error(
                "a table of pairs goes alone, with no second input or list of pairs;"
                " to take one of its columns, name it with --sequence-column"
            )
        return batches

    return Source(source.name, map(checked, source.batches))


def _side_by_side(query: Source, target: Source) -> Source:
    """Two inputs as one of pairs, so that a record can be skipped together with its partner."""

    def pairs() -> Iterator[Sides]:
        sources = [(batch for (batch,) in source.batches) for source in (query, target)]
        heads, done = [next(source, None) for source in sources], 0
        while batches := [head for head in heads if head is not None]:
            if len(batches) == 1:
                rest = zip(heads, sources, strict=True)
                sizes = [done + len(head or ()) + sum(map(len, source)) for head, source in rest]
                raise _unequal(query.name, target.name, *sizes)
            count = min(map(len, batches))
            yield tuple(batch.take(np.arange(count)) for batch in batches)
            done += count
            heads = [
                _after(batch, count) or next(source, None)
                for batch, source in zip(batches, sources, strict=True)
            ]

    return Source(f"{query.name} and {target.name}", pairs())


def _after(batch: Batch, count: int) -> Batch:
    return batch.take(np.arange(count, len(batch)))


def _pairing(sides: list[Collector], options: InputOptions, *, is_table: bool) -> PairingName:
    queries, targets = sides[0], sides[-1]
    if options.pairs is not None:
        return "listed"
    if not (options.paired or is_table):
        return "all-vs-all" if queries is targets else "cross"
    if queries is targets:
        raise queries.origin.error("paired needs a second input, or a table of pairs")
    if queries.size != targets.size:
        raise _unequal(queries.origin.name, targets.origin.name, queries.size, targets.size)
    return "paired"


def _unequal(query: str, target: str, queries: int, targets: int) -> InputError:
    return Origin(query).error(
        f"{queries:,} sequences, but {target} has {targets:,}: paired inputs need the same number"
    )


def _with_list(
    contents: Contents, path: Path, options: InputOptions, buffers: GrowingBuffers
) -> Contents:
    queries = sequences_in(buffers, "query")
    targets = sequences_in(buffers, "target") if contents.has_targets else queries
    stored = store_pair_list(path, queries, targets, options, buffers)
    if stored.has_minus and (stated_alphabet(options) or contents.alphabet) == "protein":
        cause = "some pairs are on the minus strand, which proteins do not have"
        raise Origin(source_name(path, "pairs")).error(f"{cause}; --regions none ignores strands")
    skipped = contents.skipped + stored.skipped
    return replace(contents, skipped=skipped, has_regions=stored.has_regions)


def _alphabet(sides: list[Collector], options: InputOptions) -> Alphabet:
    """Protein if either side is: a short peptide may well pass for DNA."""
    protein = [side for side in sides if detect_alphabet(side.counts) == "protein"]
    for side in sides:
        if protein and side not in protein and side.counts.sum() >= ENOUGH_LETTERS:
            message = f"the {side.side} letters look like nucleotides"
            side.origin.notice(f"{message}, and the {protein[0].side} letters like protein")
        elif not protein and (odd := non_nucleotides(side.counts)):
            message = f"mostly nucleotides, but with the letters {', '.join(odd)}"
            side.origin.notice(f"{message}; if this is protein, give --alphabet protein")
    deciding = protein or [side for side in sides if not non_nucleotides(side.counts)]
    doubtful = [side for side in deciding if is_close_call(side.counts)]
    if doubtful and len(doubtful) >= len(protein or sides) and not stated_alphabet(options):
        doubtful[0].origin.notice(
            f"the letters could be nucleotides or protein, and look more like "
            f"{'protein' if protein else 'nucleotides'}; --alphabet decides"
        )
    return "protein" if protein else "dna"
