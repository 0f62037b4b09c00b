"""The options as typed keywords. Do not edit: run scripts/generate_keywords.py."""

from collections.abc import Callable, Collection
from os import PathLike
from typing import Any, Literal, TypedDict


class PairKeywords(TypedDict, total=False):
    """The keywords of `Aligner`, `align` and `all_alignments`."""

    preset: Literal["dna", "protein", "simple", "edit", "lcs", "needle", "water", "vsearch"] | None
    alphabet: Literal["dna", "protein"] | None
    match: float | None
    mismatch: float | None
    matrix: str | PathLike[str] | None
    gap_open: float | None
    gap_extend: float | None
    gap_function: str | Callable[[int], float] | None
    end_gap_open: float | None
    end_gap_extend: float | None
    ambiguous: Literal["literal", "mismatch", "compatible", "neutral"]
    mode: Literal["global", "local", "fitting", "overlap"] | None
    free_ends: str | Collection[str] | None
    strand: Literal["forward", "both"]
    score_only: bool
    identity: Literal["columns", "with-ends", "no-end-gaps", "no-gaps", "shorter"]
    distance: Literal["p", "jc69", "k2p", "tn93", "poisson", "kimura"] | None
    evalue: bool
    database_size: int | None
    method: Literal["auto", "kband", "hirschberg", "four-russians", "lz78", "block"]
    dissimilar: Literal["auto", "hirschberg", "four-russians"]
    band: int | None
    paired: bool
    pairs: str | PathLike[str] | None
    regions: Literal["0-based", "1-based", "none"] | None
    skip_invalid: bool
    full_header: bool
    dots: Literal["gap", "stop"] | None
    id_column: str | None
    sequence_column: str | None
    query_column: str | None
    target_column: str | None
    query_id_column: str | None
    target_id_column: str | None
    count_column: str | None
    header_row: Literal["yes", "no"] | None
    threads: int | None
    memory: int | str | None
    no_index: bool


class TableKeywords(PairKeywords, total=False):
    """The keywords of `align_pairs` and `all_vs_all`."""

    min_score: float | None
    min_identity: float | str | None
    min_coverage: float | str | None
    max_edits: int | None
    max_distance: float | str | None
    max_evalue: float | None
    top: int | None


class ClusterKeywords(TypedDict, total=False):
    """The keywords of `cluster`."""

    linkage: Literal["centroid", "single", "complete", "average"]
    order: Literal["abundance", "length", "input"] | None
    centroids: str | PathLike[str] | None
    skip_invalid: bool
    full_header: bool
    dots: Literal["gap", "stop"] | None
    id_column: str | None
    sequence_column: str | None
    count_column: str | None
    header_row: Literal["yes", "no"] | None
    preset: Literal["dna", "protein", "simple", "edit", "lcs", "needle", "water", "vsearch"] | None
    alphabet: Literal["dna", "protein"] | None
    match: float | None
    mismatch: float | None
    matrix: str | PathLike[str] | None
    gap_open: float | None
    gap_extend: float | None
    gap_function: str | Callable[[int], float] | None
    end_gap_open: float | None
    end_gap_extend: float | None
    ambiguous: Literal["literal", "mismatch", "compatible", "neutral"]
    mode: Literal["global", "local", "fitting", "overlap"] | None
    free_ends: str | Collection[str] | None
    strand: Literal["forward", "both"]
    score_only: bool
    identity: Literal["columns", "with-ends", "no-end-gaps", "no-gaps", "shorter"]
    distance: Literal["p", "jc69", "k2p", "tn93", "poisson", "kimura"] | None
    evalue: bool
    database_size: int | None
    method: Literal["auto", "kband", "hirschberg", "four-russians", "lz78", "block"]
    dissimilar: Literal["auto", "hirschberg", "four-russians"]
    band: int | None
    min_score: float | None
    min_identity: float | str | None
    min_coverage: float | str | None
    max_edits: int | None
    max_distance: float | str | None
    max_evalue: float | None
    format: (
        Literal[
            "parquet",
            "arrow",
            "tsv",
            "csv",
            "paf",
            "sam",
            "blast",
            "blast6",
            "fasta",
            "phylip",
            "npy",
            "uc",
        ]
        | None
    )
    threads: int | None
    memory: int | str | None
    no_index: bool
    output: str | PathLike[str] | None
    overwrite: bool
    quiet: bool
    scheduler: str | None
    tls_ca: str | PathLike[str] | None
    tls_cert: str | PathLike[str] | None
    tls_key: str | PathLike[str] | None
    wait: float | None
    cluster: dict[str, Any] | None


class RunKeywords(TableKeywords, total=False):
    """The keywords of `run`, `bag` and `Config`."""

    query: str | PathLike[str] | None
    target: str | PathLike[str] | None
    format: (
        Literal[
            "parquet",
            "arrow",
            "tsv",
            "csv",
            "paf",
            "sam",
            "blast",
            "blast6",
            "fasta",
            "phylip",
            "npy",
            "uc",
        ]
        | None
    )
    as_matrix: Literal["identity", "distance", "score"] | None
    output: str | PathLike[str] | None
    overwrite: bool
    quiet: bool
    summary: str | PathLike[str] | None
    scheduler: str | None
    tls_ca: str | PathLike[str] | None
    tls_cert: str | PathLike[str] | None
    tls_key: str | PathLike[str] | None
    wait: float | None
    shard: str | None
    cache: int | str | None
    cluster: dict[str, Any] | None
    parts: int | None
    clustering: dict[str, Any] | None


class AddKeywords(TypedDict, total=False):
    """The keywords of `add`."""

    regions: Literal["0-based", "1-based", "none"] | None
    skip_invalid: bool
    full_header: bool
    dots: Literal["gap", "stop"] | None
    id_column: str | None
    sequence_column: str | None
    query_column: str | None
    target_column: str | None
    query_id_column: str | None
    target_id_column: str | None
    count_column: str | None
    header_row: Literal["yes", "no"] | None
    threads: int | None
    memory: int | str | None
    no_index: bool
    quiet: bool
    summary: str | PathLike[str] | None
    scheduler: str | None
    tls_ca: str | PathLike[str] | None
    tls_cert: str | PathLike[str] | None
    tls_key: str | PathLike[str] | None
    wait: float | None
    shard: str | None
    cache: int | str | None
    cluster: dict[str, Any] | None
    parts: int | None
