"""The filters as thresholds on a distance, read from the columns of finished rows."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from kband.base.arrays import Floats, to_floats, to_integers
from kband.config.alignment import AlignmentOptions
from kband.pairs.pairing import Indices

PAIR = ("query_index", "target_index")


class Threshold(NamedTuple):
    """A filter. Its measure is negated where more is better, so that a row passes up to a cut."""

    option: str
    columns: tuple[str, ...]
    measure: Callable[..., Any]
    """Takes the columns."""
    attribute: str
    """The option as a number."""
    sign: int

    def cut(self, options: AlignmentOptions) -> float | None:
        """The greatest distance that passes, if the options set this threshold."""
        value = getattr(options, self.attribute)
        return None if value is None else float(self.sign * value)

    def described(self, cut: float) -> str:
        """Such as `min_identity 0.97`."""
        return f"{self.option} {self.sign * cut:.12g}"

    def distances(self, rows: pa.RecordBatch) -> Floats:
        """For each row; NaN for a null, which never passes."""
        with np.errstate(invalid="ignore"):
            values = self.measure(*(to_floats(rows[name]) for name in self.columns))
        return np.asarray(self.sign * values, np.float64)


THRESHOLDS = (
    Threshold("max_distance", ("distance",), np.asarray, "most_distance", 1),
    Threshold("min_identity", ("identity",), np.asarray, "least_identity", -1),
    Threshold(
        "max_edits",
        ("mismatches", "insertions", "deletions"),
        lambda mismatches, insertions, deletions: mismatches + insertions + deletions,
        "max_edits",
        1,
    ),
    Threshold("min_score", ("score",), np.asarray, "min_score", -1),
    Threshold(
        "min_coverage",
        ("query_start", "query_end", "query_length"),
        lambda start, end, length: (end - start) / length,
        "least_coverage",
        -1,
    ),
    Threshold("max_evalue", ("evalue",), np.asarray, "max_evalue", 1),
)
"""The first that is set gives complete and average linkage their distance. The last cannot."""


def cuts_of(options: AlignmentOptions) -> dict[Threshold, float]:
    """The thresholds that are set."""
    return {each: cut for each in THRESHOLDS if (cut := each.cut(options)) is not None}


def pairs_in(rows: pa.RecordBatch) -> tuple[Indices, Indices]:
    """The query and the target of each row."""
    return to_integers(rows[PAIR[0]]), to_integers(rows[PAIR[1]])
