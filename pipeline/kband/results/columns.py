"""The columns of a result.

To add one, list it in `OPTIONAL` and compute it in `table.py`. Writers, readers and the digest go
by the columns that a run records, so older runs stay as they are.
"""

import pyarrow as pa

from kband.config.alignment import AlignmentOptions

COORDINATES = ("query_start", "query_end", "target_start", "target_end")
COUNTS = ("matches", "mismatches", "insertions", "deletions", "gap_opens")

SCHEMA = pa.schema(
    [
        ("query_index", pa.int64()),
        ("target_index", pa.int64()),
        ("query_id", pa.string()),
        ("target_id", pa.string()),
        ("query_length", pa.int32()),
        ("target_length", pa.int32()),
        ("score", pa.float64()),
        ("k", pa.int32()),
        ("method", pa.string()),
        ("exact", pa.bool_()),
        ("strand", pa.string()),
        ("cigar", pa.string()),
        *((name, pa.int32()) for name in COORDINATES + COUNTS),
        ("identity", pa.float64()),
    ]
)
"""The standard columns, which every result starts with. Stored runs rely on this very list."""

OPTIONAL: dict[str, list[pa.Field]] = {
    "distance": [pa.field("distance", pa.float64())],
    "has_evalues": [pa.field("bit_score", pa.float64()), pa.field("evalue", pa.float64())],
}
"""The columns that follow, by the attribute of the options that asks for them."""


def schema_for(options: AlignmentOptions) -> pa.Schema:
    """The columns of a new result. A stored run has its own: see `Run.schema`."""
    asked = (added for option, added in OPTIONAL.items() if getattr(options, option))
    return pa.schema([*SCHEMA, *(column for added in asked for column in added)])
