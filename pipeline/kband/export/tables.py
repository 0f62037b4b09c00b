"""The formats that hold all columns: Parquet, Arrow, TSV and CSV."""

from collections.abc import Callable
from typing import BinaryIO

import pyarrow as pa

from kband.export import ids
from kband.export.lines import lines
from kband.results.results import Results
from kband.runs.parts import write_rows


def write_parquet(results: Results, file: BinaryIO) -> None:
    write_rows(file, "parquet", results.schema, results.batches)


def write_arrow(results: Results, file: BinaryIO) -> None:
    write_rows(file, "arrow", results.schema, results.batches)


def write_tsv(results: Results, file: BinaryIO) -> None:
    _write_delimited(results, file, "\t", ids.for_tsv)


def write_csv(results: Results, file: BinaryIO) -> None:
    _write_delimited(results, file, ",", ids.for_csv)


def _write_delimited(
    results: Results, file: BinaryIO, separator: str, spell: Callable[[pa.Array], pa.Array]
) -> None:
    names = results.schema.names
    id_columns = {name for name in names if name == "id" or name.endswith("_id")}
    file.write(f"{separator.join(names)}\n".encode())
    for batch in results.batches:
        fields = (spell(batch[name]) if name in id_columns else batch[name] for name in names)
        file.write(lines(*fields, separator=separator))
