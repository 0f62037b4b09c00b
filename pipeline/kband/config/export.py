"""The options that choose an output format, and the file endings of the formats."""

from dataclasses import dataclass
from pathlib import PurePath
from typing import Literal

from kband.base.text import printable
from kband.config.option import option

Format = Literal[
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
Measure = Literal["identity", "distance", "score"]

ENDINGS: dict[Format, tuple[str, ...]] = {
    "parquet": (".parquet", ".pq"),
    "arrow": (".arrow", ".feather", ".ipc"),
    "tsv": (".tsv", ".tab", ".txt"),
    "csv": (".csv",),
    "paf": (".paf",),
    "sam": (".sam",),
    "blast": (".blast",),
    "blast6": (".m8", ".b6"),
    "fasta": (".fasta", ".fa", ".afa"),
    "phylip": (".phylip", ".phy", ".dist"),
    "npy": (".npy",),
    "uc": (".uc",),
}
COMPRESSED = (".gz", ".bz2", ".xz", ".zst")
SEQUENCE_ENDINGS = (
    *(".fa", ".fas", ".fasta", ".fsa", ".fna", ".ffn", ".faa", ".frn", ".mfa", ".afa", ".pep"),
    *(".seq", ".pir", ".fq", ".fastq", ".gb", ".gbk", ".gbff", ".genbank", ".gp", ".gpff", ".embl"),
)
# kband writes none of these. An output with such an ending is refused, not made a run folder.
_OTHER_ENDINGS = (
    *(".bam", ".cram", ".vcf", ".bcf", ".bed", ".gff", ".gff3", ".gtf", ".maf", ".psl", ".axt"),
    *(".aln", ".clustal", ".msf", ".sto", ".stk", ".a2m", ".a3m", ".nex", ".nexus", ".nwk"),
    *(".json", ".jsonl", ".ndjson", ".xml", ".yaml", ".yml", ".toml", ".html", ".htm", ".md"),
    *(".xlsx", ".xls", ".ods", ".docx", ".pdf", ".png", ".svg", ".jpg", ".jpeg"),
    *(".h5", ".hdf5", ".npz", ".pkl", ".pickle", ".rds", ".sqlite", ".duckdb", ".parq", ".arrows"),
    *(".zip", ".tar", ".tgz", ".bgz", ".7z", ".lz4"),
)


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    """How results are laid out. Neither option changes a row."""

    format: Format | None = option(
        None, "Output", "Default: by the file's ending; tsv on standard output."
    )
    as_matrix: Measure | None = option(
        None, "Output", "Write a matrix of this value (tsv, csv, phylip, npy) in place of rows."
    )


def format_of(path: PurePath) -> Format | None:
    """The format that a file's ending names. A further ending such as `.gz` is ignored."""
    return next((name for name, known in ENDINGS.items() if _ending(path) in known), None)


def has_file_ending(path: PurePath) -> bool:
    """Whether a name is that of a well-known kind of file, which kband may or may not write."""
    others = (*COMPRESSED, *SEQUENCE_ENDINGS, *_OTHER_ENDINGS)
    return format_of(path) is not None or path.suffix.lower() in others


def has_sequence_ending(path: PurePath) -> bool:
    """Whether a name is that of FASTA or the like, compressed or not."""
    return _ending(path) in SEQUENCE_ENDINGS


def no_format(path: PurePath) -> str:
    """The error message for a file whose ending names no format."""
    endings = ", ".join(known[0] for known in ENDINGS.values())
    return f"{printable(path)}: give --format, or one of the endings {endings}"


def _ending(path: PurePath) -> str:
    return (path.with_suffix("") if path.suffix.lower() in COMPRESSED else path).suffix.lower()
