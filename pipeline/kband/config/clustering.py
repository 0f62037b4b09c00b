"""The `[clustering]` table: how `kband cluster` groups sequences."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from kband.config.option import option

Linkage = Literal["centroid", "single", "complete", "average"]
Order = Literal["abundance", "length", "input"]

ALIGNING_ONLY = (
    *("target", "paired", "pairs", "regions", "query_column", "target_column", "query_id_column"),
    *("target_id_column", "top", "as_matrix", "parts", "shard", "cache", "summary"),
)
"""The options of `Config` that mean nothing to a clustering."""


@dataclass(frozen=True, kw_only=True)
class ClusteringOptions:
    """The threshold is set by the filters, as it is for aligning."""

    linkage: Linkage = option("centroid", "Clustering", "What holds a cluster together.")
    order: Order | None = option(
        None,
        "Clustering",
        "Which sequences become centroids first. Default: abundance if given, else length.",
    )
    centroids: Path | None = option(
        None, "Clustering", "Also write each cluster's centroid to this file.", "FASTA"
    )
