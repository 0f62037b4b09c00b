"""Identity and coverage, from an alignment's counts."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kband.config.alignment import Identity
from kband.pairs.inputs import Inputs
from kband.results.rows import Rows


def edits(found: Rows) -> NDArray[np.int64]:
    """The number of mismatched, inserted and deleted letters in each row."""
    gaps = found.figure("insertions").astype(np.int64) + found.figure("deletions")
    return gaps + found.figure("mismatches")


def identity(found: Rows, inputs: Inputs, kind: Identity) -> NDArray[np.float64]:
    """Matches over the chosen denominator; NaN where that is 0."""
    sides = {
        "query_length": (inputs.queries, found.query),
        "target_length": (inputs.targets, found.target),
    }

    def column(name: str) -> NDArray[np.int64]:
        if name not in sides:
            return found.figure(name).astype(np.int64)
        sequences, index = sides[name]
        return sequences.lengths(index)

    return _ratio(found.figure("matches"), identity_length(column, kind))


def identity_length(column: Callable[[str], Any], kind: Identity) -> Any:
    """What the matches are divided by. `column` gives one row's value, or an array for many."""
    if kind == "shorter":
        return np.minimum(column("query_length"), column("target_length"))
    length = column("matches") + column("mismatches")
    if kind != "no-gaps":
        length += column("insertions") + column("deletions")
    if kind == "no-end-gaps":
        length -= column("end_gaps")
    if kind == "with-ends":
        for side in ("query", "target"):
            length += column(f"{side}_length") - (column(f"{side}_end") - column(f"{side}_start"))
    return length


def coverage(found: Rows, inputs: Inputs) -> NDArray[np.float64]:
    """The share of the query that the CIGAR spans; NaN for an empty query."""
    span = found.figure("query_end") - found.figure("query_start")
    return _ratio(span, inputs.queries.lengths(found.query))


def _ratio(part: NDArray[np.integer], whole: NDArray[np.integer]) -> NDArray[np.float64]:
    with np.errstate(invalid="ignore"):
        return part.astype(np.float64) / whole
