"""Chooses the writer for a format, and streams results to a file or standard output."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

import pyarrow as pa

from kband.base.errors import ConfigError
from kband.base.text import printable
from kband.config.export import COMPRESSED, ExportOptions, Format, format_of, no_format
from kband.config.paths import names_folder
from kband.export import hits, matrix_files, sam, tables
from kband.export.destination import opened
from kband.export.matrix import check_matrix
from kband.results.results import Results

Writer = Callable[[Results, BinaryIO], None]

_TABLES: dict[Format, Writer] = {
    "parquet": tables.write_parquet,
    "arrow": tables.write_arrow,
    "tsv": tables.write_tsv,
    "csv": tables.write_csv,
}
_ALIGNMENTS: dict[Format, Writer] = {
    "paf": hits.write_paf,
    "sam": sam.write_sam,
    "blast": hits.write_blast,
    "blast6": hits.write_blast6,
    "fasta": hits.write_fasta,
}
_BINARY = ("parquet", "arrow", "npy")


def check_export(results: Results, destination: Path | None, options: ExportOptions) -> None:
    """Refuse what `export` would refuse, without reading a row."""
    _choose_writer(results, destination, options)


def export(results: Results, destination: Path | None, options: ExportOptions) -> int:
    """Write results to a file, whole or not at all, or to standard output; count the rows."""
    write = _choose_writer(results, destination, options)
    rows = 0

    def counted() -> Iterator[pa.RecordBatch]:
        nonlocal rows
        for batch in results.batches:
            rows += len(batch)
            if len(batch):
                yield batch
            results.inputs.release()

    with opened(destination) as file:
        write(replace(results, batches=counted()), file)
    return rows


def _choose_writer(results: Results, destination: Path | None, options: ExportOptions) -> Writer:
    format = choose_format(destination, options)
    if format == "uc":
        raise ConfigError("uc is a format of clusters, not of alignments: use `kband cluster`")
    if options.as_matrix or format not in _TABLES | _ALIGNMENTS:
        if format not in matrix_files.WRITERS:
            raise ConfigError(
                f"{format} cannot hold a matrix: take one of {', '.join(matrix_files.WRITERS)}"
            )
        measure = options.as_matrix or "distance"
        check_matrix(results, measure, square=format == "phylip")
        return partial(matrix_files.WRITERS[format], measure)
    if format in _ALIGNMENTS and results.options.score_only:
        raise ConfigError(f"{format} needs CIGARs, which score_only leaves out")
    if format == "sam" and results.scoring.alphabet != "dna":
        raise ConfigError("SAM holds nucleotides only: for proteins take paf, blast6 or fasta")
    return (_TABLES | _ALIGNMENTS)[format]


def choose_format(destination: Path | None, options: ExportOptions) -> Format:
    """The format that the options or the file's ending name, if it can be written there."""
    if destination is None:
        if options.format in _BINARY and sys.stdout.isatty():
            raise ConfigError(f"{options.format} is not text: name a file with -o")
        return options.format or "tsv"
    name = printable(str(destination))
    if names_folder(destination):
        raise ConfigError(f"{name} is a folder: name a file to write")
    format = options.format or format_of(destination)
    if format is None:
        raise ConfigError(no_format(destination))
    if format in _BINARY and destination.suffix.lower() in COMPRESSED:
        raise ConfigError(f"{name}: no reader opens a compressed {format} file")
    return format
