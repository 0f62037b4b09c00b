"""Result rows together with their sequences, scoring and options."""

from collections.abc import Iterable
from dataclasses import dataclass

import pyarrow as pa

from kband.config.alignment import AlignmentOptions
from kband.pairs.inputs import Inputs
from kband.scoring.scoring import Scoring


@dataclass(frozen=True)
class Results:
    """The input of every export format."""

    batches: Iterable[pa.RecordBatch]
    """Ordered by query, then target. They may be computed as they are read, so read them once."""
    schema: pa.Schema
    inputs: Inputs
    scoring: Scoring
    options: AlignmentOptions
