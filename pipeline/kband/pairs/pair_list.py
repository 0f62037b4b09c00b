"""Reads a list of pairs, and stores its pairs by position: in order, and each once."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from kband.base.arrays import Integers, from_strings, to_integers
from kband.base.origin import Origin
from kband.base.text import counted, quoted
from kband.config.inputs import InputOptions
from kband.pairs.known_ids import SIDES, KnownIds
from kband.pairs.list_columns import NO_HIT, ListColumns
from kband.pairs.region_columns import Refuse, paf_columns, read_regions, region_columns
from kband.sequences.buffers import GrowingBuffers
from kband.sequences.collector import Skipped
from kband.sequences.readers.batch import EXAMPLES, SKIP_HINT
from kband.sequences.readers.files import name_of
from kband.sequences.readers.formats import read_files
from kband.sequences.readers.tables.columns import Roles, Sample, Slab
from kband.sequences.sequences import Sequences

# Every look-up hashes all the known ids again, so rows wait until it is worth it.
_LOOKED_UP_AT_ONCE = 32 << 20
_STORED_AT_ONCE = 1 << 20


class StoredList(NamedTuple):
    """What `store_pair_list` found."""

    skipped: int
    has_regions: bool
    has_minus: bool


class _Pairs(NamedTuple):
    query: Integers
    target: Integers
    regions: Integers | None


@dataclass
class _Listing:
    """What the files of one list share."""

    sequences: dict[str, Sequences]
    known: KnownIds
    skipped: Skipped = field(default_factory=Skipped)
    without_hit: int = 0


def store_pair_list(
    path: Path, queries: Sequences, targets: Sequences, options: InputOptions, into: GrowingBuffers
) -> StoredList:
    """Store the positions of the listed queries and targets, and their regions if any."""
    origin = Origin(name_of(path))
    listing = _Listing({"query": queries, "target": targets}, KnownIds(queries.ids, targets.ids))
    packed, regions = bytearray(), list[Integers]()
    for some in read_files(path, options, partial(_PairList, listing=listing)):
        packed += (some.query * len(targets) + some.target).data
        regions += [] if some.regions is None else [some.regions]
    listing.skipped.warn(origin, "pair")
    if listing.without_hit:
        origin.notice(f"skipped {counted(listing.without_hit, 'line')} with '*' for no hit")
    if not packed:
        raise origin.error("no pairs are listed")
    keys = np.frombuffer(packed, np.int64)
    table = np.concatenate(regions) if regions else np.empty((len(keys), 0), np.int64)
    if len(table) != len(keys):
        raise origin.error("some of these files give regions, and others do not")
    if regions:
        order = np.lexsort([*table.T[::-1], keys])
        keys, table = keys[order], table[order]
    else:
        keys.sort()
    fresh = np.append(True, (keys[1:] != keys[:-1]) | (table[1:] != table[:-1]).any(axis=1))
    if not fresh.all():
        origin.notice("some pairs are listed more than once; each is aligned once")
    for start in range(0, len(keys), _STORED_AT_ONCE):
        part = slice(start, start + _STORED_AT_ONCE)
        query, target = np.divmod(keys[part][fresh[part]], len(targets))
        into.append("pairs.query", query)
        into.append("pairs.target", target)
        if regions:
            into.append("pairs.regions", table[part][fresh[part]].ravel())
    return StoredList(listing.skipped.count, bool(regions), bool(table[:, -1:].any()))


class _PairList(ListColumns[_Pairs]):
    """The pairs in one file."""

    def __init__(
        self, options: InputOptions, origin: Origin, keys: Mapping[str, str], *, listing: _Listing
    ) -> None:
        super().__init__(options, origin, keys, listing.known)
        self._listing = listing
        self._doubtful_line: int | None = None

    def _choose(self, sample: Sample) -> Roles:
        if paf := {} if self.given else paf_columns(sample):
            if self.options.regions == "1-based":
                raise self.origin.error("this is PAF, which counts from 0: leave out --regions")
            is_whole = self.options.regions == "none"
            return {role: at for role, at in paf.items() if role.endswith("id") or not is_whole}
        if not any(sample.names) and self.options.header_row is None:
            self._doubtful_line = sample.line
        return self.id_columns(sample) | region_columns(sample, self.options, self.origin)

    def convert(self, slabs: Iterable[Slab]) -> Iterator[_Pairs]:
        return (self._pairs(*slab) for slab in _joined(slabs))

    def _pairs(self, numbers: Integers, cells: dict[str, pa.Array]) -> _Pairs:
        no_hit = np.zeros(len(numbers), np.bool_)
        if not self.known.among([NO_HIT]):
            for side in SIDES:
                no_hit |= to_integers(pc.is_in(cells[f"{side}_id"], from_strings([NO_HIT]))) == 1
        self._listing.without_hit += int(no_hit.sum())
        faults: list[tuple[NDArray[np.bool_], Callable[[int], str]]] = []

        def refuse(flags: NDArray[np.bool_], describe: Callable[[int], str]) -> None:
            faults.append((flags & ~no_hit, describe))

        query, target = (self._look_up(side, cells[f"{side}_id"], refuse) for side in SIDES)
        regions = None
        if cells.keys() & {"query_start", "target_start"} and all(self._listing.sequences.values()):
            sides = zip(self._listing.sequences.items(), (query, target), strict=True)
            lengths = {side: sequences.lengths(index) for (side, sequences), index in sides}
            one_based = self.options.regions == "1-based"
            regions = read_regions(cells, lengths, refuse, one_based=one_based)
        kept = ~(no_hit | self._unusable(numbers, faults))
        return _Pairs(query[kept], target[kept], None if regions is None else regions[kept])

    def _look_up(self, side: str, names: pa.Array, refuse: Refuse) -> Integers:
        """The position of each id; 0 for one that is refused."""
        found = self.known.look_up(names, side)
        if found.shortened.any():
            self.origin.notice("accessions such as P12345 were matched to ids such as sp|P12345|X")
        refuse(found.unknown, lambda row: self.known.why_unknown(names[row].as_py(), side))
        refuse(
            found.repeated,
            lambda row: (
                f"the id {quoted(names[row].as_py())} is repeated among the sequences; a "
                "listed id must be unique"
            ),
        )
        return found.positions

    def _unusable(
        self, numbers: Integers, faults: list[tuple[NDArray[np.bool_], Callable[[int], str]]]
    ) -> NDArray[np.bool_]:
        """The rows to skip. Without `skip_invalid`, the first is an error."""
        unusable: NDArray[np.bool_] = np.any([flags for flags, _ in faults], axis=0)
        reasons = dict.fromkeys(np.flatnonzero(unusable).tolist(), "")
        for row in list(reasons)[:EXAMPLES]:
            cause = next(describe(row) for flags, describe in faults if flags[row])
            if not self.options.skip_invalid:
                is_first = numbers[row] == self._doubtful_line
                advice = "--header-row yes skips a header" if is_first else SKIP_HINT
                raise self.origin.error(f"{cause} ({advice})", numbers[row])
            reasons[row] = str(self.origin.error(cause, numbers[row]))
        self._listing.skipped.add(reasons)
        return unusable


def _joined(slabs: Iterable[Slab]) -> Iterator[Slab]:
    source = iter(slabs)
    while True:
        waiting: list[Slab] = []
        size = 0
        while size < _LOOKED_UP_AT_ONCE and (slab := next(source, None)):
            waiting.append(slab)
            size += sum(array.nbytes for array in slab[1].values())
        if not waiting:
            return
        joined = {role: pa.concat_arrays([s[role] for _, s in waiting]) for role in waiting[0][1]}
        yield np.concatenate([numbers for numbers, _ in waiting]), joined
