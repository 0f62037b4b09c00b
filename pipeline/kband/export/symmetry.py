"""Makes the matrix of one set of sequences symmetric, and fills its diagonal."""

from collections.abc import Iterable, Iterator
from tempfile import TemporaryFile

import numpy as np

from kband.base.arrays import Floats
from kband.config.export import Measure
from kband.pairs.inputs import Inputs
from kband.results.results import Results
from kband.scoring.scoring import Scoring

# A sequence is not aligned with itself, so its own score is not known.
_DIAGONAL = {"identity": 1.0, "distance": 0.0, "score": np.nan}


def is_one_set(inputs: Inputs) -> bool:
    """Whether the targets are the queries, even if they were given twice."""
    queries, targets = inputs.queries, inputs.targets
    return queries is targets or (queries.ids == targets.ids and queries.letters == targets.letters)


def is_symmetric(results: Results, *, square: bool) -> bool:
    """Whether the matrix is made symmetric. A set given twice is, unless direction matters."""
    inputs = results.inputs
    if inputs.queries is inputs.targets or square:
        return True
    return is_one_set(inputs) and not depends_on_direction(results.scoring)


def depends_on_direction(scoring: Scoring) -> bool:
    """Whether swapping query and target can change the score, and not only the ties."""
    scores, ends = scoring.substitutions, scoring.ends
    uneven_ends = (
        (f"query-{end}" in ends) != (f"target-{end}" in ends) for end in ("start", "end")
    )
    return any(uneven_ends) or any(score != scores[b, a] for (a, b), score in scores.items())


def symmetric(values: Floats, measure: Measure) -> Floats:
    """A square matrix with its diagonal, and with one value for both cells of a pair."""
    return _completed(values, values.T, 0, measure)


def symmetric_blocks(
    blocks: Iterable[Floats], size: int, height: int, measure: Measure
) -> Iterator[Floats]:
    """Like `symmetric`, for a matrix too large for memory, by way of a temporary file.

    Each block is stored transposed, so that what another block needs of it is contiguous.
    """
    with TemporaryFile() as scratch:

        def read(block: int, columns: slice) -> Floats:
            rows = min(height, size - block)
            first, last, _ = columns.indices(size)
            scratch.seek(8 * (block * size + first * rows))
            return np.frombuffer(scratch.read(8 * (last - first) * rows)).reshape(-1, rows)

        for block in blocks:
            scratch.write(block.T.tobytes())
        starts = range(0, size, height)
        for start in starts:
            inside = slice(start, start + height)
            across = np.hstack([read(other, inside) for other in starts])
            yield _completed(read(start, slice(None)).T, across, start, measure)


def _completed(block: Floats, across: Floats, start: int, measure: Measure) -> Floats:
    """Ties can make a pair's two directions differ. The cell above the diagonal comes first."""
    below = np.tri(len(block), block.shape[1], start - 1, dtype=np.bool_)
    values = np.where(np.isnan(block) | (below & ~np.isnan(across)), across, block)
    # Tree programs refuse a sequence that is at any distance from itself.
    own = np.isnan(values) | (measure == "distance")
    values[own & np.eye(len(block), block.shape[1], start, dtype=np.bool_)] = _DIAGONAL[measure]
    return values
