"""Measure the whole program: start-up, threads, memory, scale, estimates and the cost of a task.

Usage: benchmark_pipeline.py DATA [NAME...], with the data folder of the main benchmark.
Each NAME is one of the functions below that `@measurement` marks; the default is all of them.
"""

import gzip
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

import kband

MEASUREMENTS: dict[str, Callable[[Path], None]] = {}
UNITS = {"s": 1, "min": 60, "h": 3600, "kB": 2**-10, "MB": 1, "GB": 2**10}
# A child starts with its parent's peak memory, so a small process in between does the measuring.
METER = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, peak)
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    printed: str

    def __str__(self) -> str:
        busy = self.cpu_seconds / self.seconds
        return f"{self.seconds:.2f} s, {busy:.2f} cores busy, {self.megabytes:.0f} MB"


def measurement(function: Callable[[Path], None]) -> Callable[[Path], None]:
    MEASUREMENTS[function.__name__] = function
    return function


def command(*words: object) -> Cost:
    line = [sys.executable, "-c", METER, sys.executable, "-m", "kband", *map(str, words)]
    output = subprocess.run(line, stdout=subprocess.PIPE, text=True, check=True).stdout
    printed, _, figures = output.rstrip().rpartition("\n")
    seconds, cpu_seconds, megabytes = map(float, figures.split())
    return Cost(seconds, cpu_seconds, megabytes, printed)


def align(*words: object, threads: int = 2) -> Cost:
    return command("align", *words, "-o", "out", "--overwrite", "--quiet", "--threads", threads)


def simulate(name: str, *batches: tuple[int, int], edits: float = 0, seed: int = 0) -> str:
    """Write random FASTA. A batch is a count and a length; `edits` is the share substituted."""
    letters, changes = np.random.default_rng(seed), np.random.default_rng(seed + 1)
    with Path(name).open("wb") as file:
        for batch, (count, length) in enumerate(batches):
            for first in range(0, count, 10_000):
                codes = letters.integers(4, size=(min(10_000, count - first), length), dtype="u1")
                codes[changes.random(codes.shape, "f4") < edits] ^= 1
                rows = enumerate(np.frombuffer(b"ACGT", "u1")[codes], first)
                file.write(
                    b"".join(b">s%d.%d\n%b\n" % (batch, n, row.tobytes()) for n, row in rows)
                )
    return name


def simulate_pairs(*batches: tuple[int, int], edits: float = 0.02) -> tuple[str, ...]:
    return simulate("a.fa", *batches), simulate("b.fa", *batches, edits=edits), "--paired"


def workloads(data: Path) -> dict[str, tuple[object, ...]]:
    def paired(name: str) -> tuple[object, ...]:
        return data / f"{name}.query.fa.gz", "--target", data / f"{name}.target.fa.gz", "--paired"

    plain: dict[str, tuple[object, ...]] = {
        "rrna16s": (data / "rrna16s.fa.gz",),
        "amplicons": (data / "amplicons.fa.gz",),
        "proteins": (data / "proteins.fa.gz", "--mode", "local"),
    } | {name: paired(name) for name in ("nanopore", "strains", "megabase", "unrelated")}
    edit = ("--preset", "edit")
    return plain | {
        "rrna16s-score": (*plain["rrna16s"], "--score-only"),
        "rrna16s-edit-score": (*plain["rrna16s"], *edit, "--score-only"),
        "proteins-score": (*plain["proteins"], "--score-only"),
        "nanopore-edit": (*plain["nanopore"], *edit),
        "megabase-edit": (*plain["megabase"], *edit),
    }


@contextmanager
def two_workers() -> Iterator[str]:
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2, threads_per_worker=1, dashboard_address="127.0.0.1:0"
    ) as cluster:
        yield cluster.scheduler_address


@measurement
def start_up(data: Path) -> None:
    ten = simulate("ten.fa", (10, 1500))
    for name, run in (("--help", partial(command, "--help")), ("ten genes", partial(align, ten))):
        print(f"{name}: {statistics.median(run().seconds for _ in range(9)):.2f} s")


@measurement
def threads(data: Path) -> None:
    genes = data / "rrna16s.fa.gz"
    started = time.perf_counter()
    alone = len(kband.all_vs_all(genes, threads=1)) / (time.perf_counter() - started)
    cost = align(*many_genes(data))
    rate = kband.open_run("out").status().pairs / cost.seconds
    print(f"two threads: {cost}; {rate / alone:.2f} times one thread in memory ({alone:,.0f}/s)")


def many_genes(data: Path) -> tuple[Path, Path]:
    """The 16S genes against four copies of themselves."""
    genes = data / "rrna16s.fa.gz"
    text = gzip.decompress(genes.read_bytes())
    Path("copies.fa").write_bytes(b"".join(text.replace(b">", b">%d_" % n) for n in range(4)))
    return genes, Path("copies.fa")


@measurement
def mixed(data: Path) -> None:
    sizes = ((500_000, 150), (3, 300_000), (500_000, 150))
    print(
        "three 300 kb pairs among a million of 150 bp:", align(*simulate_pairs(*sizes, edits=0.1))
    )


@measurement
def estimates(data: Path) -> None:
    for name, words in workloads(data).items():
        printed = command("plan", "--query", *words, "-o", name, "--threads", 2).printed
        found = re.findall(r"(?:Time|Memory|Disk) +about ([\d.,]+) (\w+)", printed)
        expected = [float(number.replace(",", "")) * UNITS[unit] for number, unit in found]
        cost = command("run", name, "--quiet", "--threads", 2)
        actual = (cost.seconds, cost.megabytes, kband.open_run(name).status().bytes / 2**20)
        ratios = ", ".join(f"{a / b:.2f}" for a, b in zip(expected, actual, strict=True))
        print(f"{name}: {cost}; estimate / actual time, memory, disk: {ratios}")


@measurement
def memory(data: Path) -> None:
    print("2,000 pairs of 15 kb:", align(*simulate_pairs((2000, 15_000), edits=0.005)))
    for name in ("amplicons", "nanopore"):
        query, *rest = (word for word in workloads(data)[name] if word != "--target")
        print(f"{name}, --memory 200MB:", align(query, *rest, "--memory", "200MB"))


@measurement
def ten_million(data: Path) -> None:
    for count in (1_000_000, 10_000_000):
        print(f"{count:,} pairs of 150 bp from FASTA:", align(*simulate_pairs((count, 150))))
    stored = kband.open_run("out").inputs
    pairs = pa.table({"query": stored.queries.letters, "target": stored.targets.letters})
    pq.write_table(pairs, "pairs.parquet")
    print("the same from Parquet:", align("pairs.parquet"))


@measurement
def adding(data: Path) -> None:
    records = [f">{text}" for text in (data / "amp50k.fa").read_text().split(">")[1:]]
    for name, count, words in (
        ("every pair", 4000, ()),
        ("97%", 49_500, ("--min-identity", "97%")),
    ):
        some = random.Random(0).sample(records, count + count // 100)
        for file, chosen in (("old.fa", some[:count]), ("new.fa", some[count:])):
            Path(file).write_text("".join(chosen))
        fresh = align("old.fa", *words, threads=1)
        added = command("add", "out", "new.fa", "--quiet", "--threads", 1)
        print(f"{name}: {fresh}; adding 1%: {added}; {added.seconds / fresh.seconds:.1%}")


@measurement
def clustering_threads(data: Path) -> None:
    for name, *words in (
        ("16s.fa", "90%", "--identity", "shorter"),
        ("16s.fa", "88%", "--linkage", "single"),
    ):
        job = ("cluster", data / name, "--min-identity", *words, "-o", "c.tsv", "--overwrite", "-q")
        one, two = (command(*job, "--threads", count) for count in (1, 2))
        print(name, *words, f"on one thread: {one}; on two: {two}; {one.seconds / two.seconds:.2f}")


@measurement
def planning(data: Path) -> None:
    cost = command("plan", "--query", simulate("million.fa", (1_000_000, 1500)), "-o", "planned")
    print(f"planning a million sequences of 1,500 bp: {cost}\n{cost.printed}")


@measurement
def workers(data: Path) -> None:
    job = many_genes(data)
    for _ in range(3):
        print("two threads:", align(*job), flush=True)
        with two_workers() as address:
            print("two workers:", align(*job, "--scheduler", address), flush=True)


@measurement
def tasks(data: Path) -> None:
    job, count = simulate_pairs((2000, 10)), 2000
    idle = align(*job, "--parts", 1, threads=1).seconds
    each = (align(*job, "--parts", count, threads=1).seconds - idle) / count
    print(f"a task on a thread, with its part and receipt: {each * 1e3:.1f} ms")
    with two_workers() as address:
        # The scheduler is a thread of this process, which meanwhile does nothing else.
        started = time.process_time()
        cost = align(*job, "--parts", count, "--scheduler", address)
        scheduler = (time.process_time() - started) / count
    print(f"a task on a worker: {2 * cost.seconds / count * 1e3:.1f} ms")
    print(f"of the scheduler's CPU: {scheduler * 1e3:.1f} ms")


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve()
    for chosen in sys.argv[2:] or MEASUREMENTS:
        with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
            MEASUREMENTS[chosen](folder)
