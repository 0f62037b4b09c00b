"""The file that holds one partition's rows, as Parquet or as Arrow IPC."""

import os
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO

import pyarrow as pa
import pyarrow.parquet as pq

GROUP_BYTES = 16 << 20
_READ_ROWS = 8192
# Statistics and dictionaries on every column take half as long again to write, and save no space.
_SEARCHED = ["query_index", "target_index", "score", "identity"]
_FEW_VALUES = ["score", "k", "method", "strand", "matches", "mismatches", "identity"]


def write_rows(
    file: IO[bytes],
    format: str,
    schema: pa.Schema,
    batches: Iterable[pa.RecordBatch],
    group_bytes: int = GROUP_BYTES,
) -> None:
    """Stream the columns of `schema` to an open file, about `group_bytes` at a time."""
    with _writer(file, format, schema) as writer:
        held: list[pa.RecordBatch] = []
        size = 0
        for batch in filter(len, batches):
            held.append(batch.select(schema.names))
            size += batch.nbytes
            if size >= group_bytes:
                writer.write_table(pa.Table.from_batches(held))
                held, size = [], 0
        if held:
            writer.write_table(pa.Table.from_batches(held))


def _writer(
    file: IO[bytes], format: str, schema: pa.Schema
) -> pq.ParquetWriter | pa.RecordBatchFileWriter:
    if format == "arrow":
        return pa.ipc.new_file(file, schema)
    return pq.ParquetWriter(
        file,
        schema,
        compression="zstd",
        compression_level=1,
        use_dictionary=_FEW_VALUES,
        write_statistics=_SEARCHED,
        write_page_checksum=True,
    )


def read_part(path: Path, columns: Sequence[str] | None = None) -> Iterator[pa.RecordBatch]:
    """The rows of a part, a batch at a time; by default with all the columns that it has."""
    names = None if columns is None else list(columns)
    with pa.OSFile(os.fsencode(path)) as file:
        if path.suffix == ".arrow":
            reader = pa.ipc.open_file(file)
            for index in range(reader.num_record_batches):
                batch = reader.get_batch(index)
                yield batch if names is None else batch.select(names)
        else:
            table = pq.ParquetFile(file, pre_buffer=False)
            for group in range(table.num_row_groups):
                yield from table.iter_batches(_READ_ROWS, [group], names, use_threads=False)


def checksum(path: Path) -> str:
    """The CRC-32 of a file."""
    value = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            value = zlib.crc32(block, value)
    return f"{value:08x}"
