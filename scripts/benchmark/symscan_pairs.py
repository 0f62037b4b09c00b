"""symscan as a whole command: from a FASTA file to a Parquet file of its close pairs."""

import sys

import pyarrow as pa
import pyarrow.parquet as pq
import symscan


def main(source: str, edits: str, out: str) -> None:
    with open(source) as file:  # noqa: PTH123
        records = [record.partition("\n") for record in file.read().split(">")[1:]]
    sequences = [letters.replace("\n", "") for _, _, letters in records]
    columns = symscan.get_neighbors_within(sequences, max_distance=int(edits))
    # Built from buffers, as `pyarrow.array` would import pandas.
    arrays = [
        pa.Array.from_buffers(pa.from_numpy_dtype(c.dtype), len(c), [None, pa.py_buffer(c)])
        for c in columns
    ]
    pq.write_table(pa.Table.from_arrays(arrays, ["query", "target", "edits"]), out)


if __name__ == "__main__":
    main(*sys.argv[1:])
