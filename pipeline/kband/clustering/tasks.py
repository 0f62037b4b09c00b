"""What Dask runs. Each task takes a `Finder` and a partition: a range of queries or pairs."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from kband.clustering.components import Components
from kband.clustering.finder import Finder
from kband.engine.batches import MOST_PAIRS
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
        starts = range(partition.start, partition.stop, MOST_PAIRS)
        pairs = (self.pairs.indices(low, min(low + MOST_PAIRS, partition.stop)) for low in starts)
        return [finder.rows(*some, self.ignored).select(self.columns) for some in pairs]


@dataclass(frozen=True)
class BlockRows:
    """The passing rows among some sequences. A task stops once it has more than `most`."""

    block: Indices
    columns: list[str]
    most: float

    def __call__(self, finder: Finder, partition: Partition) -> list[pa.RecordBatch]:
        found, count = [], 0
        for pairs in finder.targets(self.block).among_themselves(partition.start, partition.stop):
            found.append(rows := finder.rows(*pairs).select(self.columns))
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
        targets = finder.targets(self.members)
        for candidates in targets.among_themselves(partition.start, partition.stop):
            pairs, tries = np.array(candidates), 0
            while (pairs := pairs[:, components.apart(*pairs)]).size:
                tries += 1
                tried = components.forest(*pairs) if tries <= _FORESTS else slice(None)
                passed = finder.passing(*np.ascontiguousarray(pairs[:, tried]))
                components.join(passed.query, passed.target)
                found.append(np.array([passed.query, passed.target]))
                pairs = np.delete(pairs, tried, axis=1)
        return np.concatenate(found, axis=1)
