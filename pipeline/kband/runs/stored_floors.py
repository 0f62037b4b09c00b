"""With `top`, the score that an added target must reach to be among an old query's best.

Without it, each old query would trace its best new targets, only for merging to drop them. The
scores are kept beside the index and, like it, are made again if they are missing.
"""

from contextlib import suppress
from pathlib import Path

import numpy as np

from kband._kernels import NEVER
from kband.base.arrays import Integers, to_integers
from kband.base.errors import RunError
from kband.runs import merge
from kband.runs.run import Run
from kband.runs.stored_index import index_file, is_sound, open_index, save_index
from kband.scoring.whole_numbers import whole_numbers


def ready_floors(run: Run, segment: int) -> Path | None:
    """The file with a segment's floors; None if it needs none, or earlier parts are missing."""
    pairings = run.stored.segment_pairings()[: segment + 1] if run.config.top and segment else []
    if not pairings or pairings[-1].targets == pairings[-2].targets:
        return None
    path = index_file(run.ledger.folder, run.manifest, segment).with_suffix(".floors")
    if is_sound(path):
        return path
    with suppress(RunError):
        floors = _floors(run.before_segment(segment), pairings[-1].queries)
        save_index(path, {"floors": floors.view(np.uint8)})
        return path
    return None


def open_floors(path: Path) -> Integers:
    """The floor of each query, in the kernels' whole units."""
    return open_index(path)["floors"].view(np.int64)


def _floors(earlier: Run, queries: int) -> Integers:
    unit = float(whole_numbers(earlier.scoring).unit)
    rows, lowest = np.zeros(queries, np.int64), np.full(queries, -NEVER)
    for batch in earlier.batches(merge.NEEDED):
        query = to_integers(batch["query_index"])
        np.add.at(rows, query, 1)
        np.minimum.at(
            lowest, query, np.rint(np.divide(np.from_dlpack(batch["score"]), unit)).astype(np.int64)
        )
    # A tie goes to the earlier target.
    return np.where(rows == earlier.config.top, lowest + 1, NEVER)
