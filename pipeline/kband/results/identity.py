"""Identity and coverage, from an alignment's counts."""

import numpy as np
from numpy.typing import NDArray

from kband.config.alignment import Identity
from kband.pairs.inputs import Inputs
from kband.results.rows import Rows


def edits(found: Rows) -> NDArray[np.int64]:
    """The letters of X, I and D."""
    gaps = found.figure("insertions").astype(np.int64) + found.figure("deletions")
    return gaps + found.figure("mismatches")


def identity(found: Rows, inputs: Inputs, kind: Identity) -> NDArray[np.float64]:
    """Matches over the chosen denominator; NaN where that is 0."""
    matches = found.figure("matches")
    columns = matches + edits(found)
    if kind == "no-end-gaps":
        return _ratio(matches, columns - found.figure("end_gaps"))
    if kind == "no-gaps":
        return _ratio(matches, matches + found.figure("mismatches"))
    if kind == "columns":
        return _ratio(matches, columns)
    m, n = inputs.queries.lengths(found.query), inputs.targets.lengths(found.target)
    if kind == "shorter":
        return _ratio(matches, np.minimum(m, n))
    return _ratio(matches, columns + (m - _span(found, "query")) + (n - _span(found, "target")))


def coverage(found: Rows, inputs: Inputs) -> NDArray[np.float64]:
    """The share of the query that the CIGAR spans; NaN for an empty query."""
    return _ratio(_span(found, "query"), inputs.queries.lengths(found.query))


def _span(found: Rows, side: str) -> NDArray[np.int32]:
    return found.figure(f"{side}_end") - found.figure(f"{side}_start")


def _ratio(part: NDArray[np.integer], whole: NDArray[np.integer]) -> NDArray[np.float64]:
    with np.errstate(invalid="ignore"):
        return part.astype(np.float64) / whole
