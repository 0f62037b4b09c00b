"""The work that an index leaves, from searches for a sample of the queries."""

import numpy as np
from numpy.typing import NDArray

from kband.config.alignment import AlignmentOptions
from kband.index.design import spread
from kband.index.index import Index, Queries
from kband.pairs.work import OVERHEAD

_CELLS_A_NANOSECOND = 30
# Writing a row takes about as long as so many cells.
_ROW = 20_000
_MOST_STRETCHES, _MOST_SAMPLED = 64, 16
# With `top`, about so many targets are aligned for each one that is kept.
_TRIED = 32


def shares_left(
    index: Index, options: AlignmentOptions, effort: int, *, reuse: bool = True
) -> NDArray[np.float64]:
    """For each query, its work as a share of that of aligning all its pairs.

    The queries are cut into stretches, and one in a hundred or fewer stand for their stretch. With
    `reuse`, equal queries share the work of one, except for that of writing their rows.
    """
    count = len(index.inputs.queries)
    stretches = min(max(count // 100, 1), _MOST_STRETCHES)
    starts = np.arange(stretches + 1) * count // stretches
    sizes = np.diff(starts)
    shares = np.array(
        [
            _sampled(
                index, options, effort, start + spread(size, min(1 + size // 200, _MOST_SAMPLED))
            )
            for start, size in zip(starts.tolist(), sizes.tolist(), strict=False)
        ]
    )
    aligning, writing = (np.repeat(share, sizes) for share in shares.T)
    if reuse and index.queries.any_equal:
        aligning /= index.queries.sizes(index.queries.group_of(np.arange(count)))
    left: NDArray[np.float64] = aligning + writing
    return left


def _sampled(
    index: Index, options: AlignmentOptions, effort: int, sample: NDArray[np.int64]
) -> tuple[float, float]:
    """The shares that go into searching and aligning, and into writing."""
    inputs, pairing = index.inputs, index.inputs.pairing
    queries = Queries(
        sample, index.ranges.first_target(sample), np.full(len(sample), pairing.targets)
    )
    if ranked := _TRIED * (options.top or 0) * index.can_rank:
        found = index.candidates(queries, None, ranked, np.full((len(sample), 2), 2**62))
    else:
        found = index.candidates(queries)
    query, low, high = queries.part(slice(len(found.counts)))
    m, offsets = inputs.queries.lengths(query) + float(OVERHEAD), inputs.targets.offsets
    whole = effort * max(1, m @ (offsets[high] - offsets[low] + OVERHEAD * (high - low)))
    aligning = effort * m[found.places] @ (inputs.targets.lengths(found.targets) + OVERHEAD)
    searching = (found.fixed_cost + found.growing_cost) * _CELLS_A_NANOSECOND
    rows = index.targets.sizes(index.targets.group_of(found.targets)).sum()
    if options.top:
        rows = min(rows, options.top * len(query))
    return float((searching + aligning) / whole), float(_ROW * rows / whole)
