"""What Dask runs. Each task takes a `Finder` and one partition of a step's pairs."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from kband.base.arrays import from_integers
from kband.clustering.components import Components
from kband.clustering.finder import Finder
from kband.clustering.thresholds import PAIR, pairs_in
from kband.pairs.pairing import Indices, Pairing
from kband.pairs.partitions import Partition

# After so many spanning forests, few of a batch's unconnected pairs are likely to pass.
_FORESTS = 4


@dataclass(frozen=True)
class ChosenRows:
    """The rows of some pairs that pass all filters but the one `ignored`."""

    pairs: Pairing
    columns: list[str]
    ignored: str | None

    def __call__(self, finder: Finder, partition: Partition) -> list[pa.RecordBatch]:
        inputs = replace(finder.inputs, pairing=self.pairs)
        batches = finder.rows(inputs, partition.start, partition.stop, self.ignored)
        return [rows.select([*PAIR, *self.columns]) for rows in batches]


@dataclass(frozen=True)
class BlockRows:
    """The passing rows among some sequences. A task stops once it has more than `most`."""

    block: Indices
    columns: list[str]
    most: float

    def __call__(self, finder: Finder, partition: Partition) -> list[pa.RecordBatch]:
        found, count = [], 0
        for rows in finder.rows(finder.all_vs_all(self.block), partition.start, partition.stop):
            pair = [from_integers(self.block[side]) for side in pairs_in(rows)]
            others = rows.select(self.columns).columns
            found.append(pa.RecordBatch.from_arrays(pair + others, [*PAIR, *self.columns]))
            if (count := count + len(rows)) > self.most:
                break
        return found


@dataclass(frozen=True)
class Connections:
    """Passing pairs that connect all that the passing pairs of a partition do."""

    members: Indices
    parents: Indices
    """Of the components so far. On threads they grow meanwhile, and are sound at any moment."""

    def __call__(self, finder: Finder, partition: Partition) -> Indices:
        components, found = Components(self.parents.copy()), [np.empty((2, 0), np.int64)]
        inputs = finder.all_vs_all(self.members)
        for candidates in finder.candidates(inputs, partition.start, partition.stop):
            pairs, tries = self.members[np.array(candidates)], 0
            while (pairs := pairs[:, components.apart(*pairs)]).size:
                tries += 1
                tried = components.forest(*pairs) if tries <= _FORESTS else slice(None)
                passed = finder.passing(*np.ascontiguousarray(pairs[:, tried]))
                components.join(passed.query, passed.target)
                found.append(np.array([passed.query, passed.target]))
                pairs = np.delete(pairs, tried, axis=1)
        return np.concatenate(found, axis=1)
