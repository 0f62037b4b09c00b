"""The columns of every result."""

import pyarrow as pa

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
