"""Time the reading, checking, hashing and storing of each input format, and its peak memory.

    python scripts/benchmark_reading.py [--megabytes 200] [--repeats 3] [CASE ...]

The files are seeded random sequences in a temporary folder (see TMPDIR). Each run has a process
of its own. Rates count the bytes of the file, or of its text where it is compressed.
"""

import argparse
import multiprocessing
import resource
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

DNA = b"ACGT"
PROTEIN = b"ACDEFGHIKLMNPQRSTVWY"


@dataclass(frozen=True)
class Case:
    """One kind of input: so many files with this ending, of sequences of this length."""

    ending: str
    length: int
    letters: bytes = DNA
    files: int = 1


CASES = {
    "fasta-genes": Case(".fa", 1500),
    "fasta-reads": Case(".fa", 150),
    "fasta-proteins": Case(".fa", 400, PROTEIN),
    "fasta-chromosomes": Case(".fa", 50_000_000),
    "fasta-gzip": Case(".fa.gz", 1500),
    "fasta-paired": Case(".fa", 150, files=2),
    "fastq": Case(".fq", 150),
    "csv-pairs": Case(".csv", 150),
    "parquet-pairs": Case(".parquet", 150),
}


def random_sequences(case: Case, count: int) -> Iterator[list[tuple[int, str]]]:
    """Numbered sequences, some megabytes at a time."""
    import numpy as np

    random = np.random.default_rng(1)
    letters = np.frombuffer(case.letters, np.uint8)
    step = 1 + 30_000_000 // case.length
    for first in range(0, count, step):
        size = min(step, count - first) * case.length
        text = letters[random.integers(len(letters), size=size, dtype=np.uint8)].tobytes().decode()
        starts = range(0, size, case.length)
        yield list(enumerate((text[start : start + case.length] for start in starts), first))


def as_text(ending: str, number: int, sequence: str) -> str:
    """One record. A table's pair is a sequence and its mirror image."""
    if ending == ".fq":
        return f"@read{number} run=1\n{sequence}\n+\n{'I' * len(sequence)}\n"
    if ending == ".csv":
        return f"q{number},t{number},{sequence},{sequence[::-1]}\n"
    lines = (sequence[start : start + 80] for start in range(0, len(sequence), 80))
    return f">sequence{number} simulated\n" + "\n".join(lines) + "\n"


def write_input(case: Case, path: Path, count: int) -> int:
    """Write `count` sequences or pairs, and give the bytes that the rate counts."""
    import pyarrow as pa
    import pyarrow.parquet as pq
    from xopen import xopen

    if case.ending == ".parquet":
        schema = pa.schema({"query": pa.string(), "target": pa.string()})
        with pq.ParquetWriter(path, schema, compression="none") as writer:
            for some in random_sequences(case, count):
                writer.write(pa.table([[s for _, s in some], [s[::-1] for _, s in some]], schema))
        return path.stat().st_size
    with xopen(path, "wt") as file:
        size = file.write("query_id,target_id,query,target\n" if case.ending == ".csv" else "")
        for some in random_sequences(case, count):
            size += file.write("".join(as_text(case.ending, *record) for record in some))
    return size


def read_input(case: Case, path: Path) -> tuple[float, float]:
    """The seconds and the peak megabytes that storing takes."""
    from kband.config.inputs import InputOptions
    from kband.runs.stored_inputs import store_inputs

    options = InputOptions(query=path, target=path if case.files == 2 else None)
    with tempfile.TemporaryDirectory() as scratch:
        start = time.perf_counter()
        store_inputs(options, Path(scratch) / "inputs")
        seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def in_own_process(function: Callable[..., T], *arguments: object) -> T:
    """A process inherits its parent's peak memory, so the parent stays small."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--megabytes", type=int, default=200, help="of letters, in each case")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"unknown case: {', '.join(sorted(unknown))}")

    print(f"{'case':18} {'records':>11} {'seconds':>8} {'MB/s':>6} {'peak MB':>8}")
    for name in arguments.cases or CASES:
        case = CASES[name]
        sides = 2 if case.ending in (".csv", ".parquet") else case.files
        count = max(1, arguments.megabytes * 1_000_000 // (case.length * sides))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / f"input{case.ending}"
            size = in_own_process(write_input, case, path, count) * case.files
            runs = [in_own_process(read_input, case, path) for _ in range(arguments.repeats)]
        seconds = statistics.median(seconds for seconds, _ in runs)
        peak = max(peak for _, peak in runs)
        print(f"{name:18} {count:11,} {seconds:8.2f} {size / seconds / 1e6:6.0f} {peak:8.0f}")


if __name__ == "__main__":
    main()
