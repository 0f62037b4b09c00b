"""Time this kband against another installation, and check that their rows are the same.

The two run by turns in processes that stay alive, so that both meet the same state of the machine.
"""

import argparse
import hashlib
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

import pyarrow as pa
from pyarrow import csv
from workloads import WORKLOADS

import kband


def serve(data: Path, name: str, size: int | None) -> None:
    """For each line read, align the workload and print the CPU time and a digest of the rows."""
    workload = WORKLOADS[name]
    pairs = workload.load(data).sample(size)
    sides = [pa.array(side, pa.large_string()) for side in (pairs.queries, pairs.targets) if side]
    align = kband.align_pairs if pairs.targets else kband.all_vs_all
    options = {"preset": "dna"} | workload.options
    align(*(["ACGT", "AGT"] for _ in sides), **options)  # imports what is imported lazily
    for _ in sys.stdin:
        start = time.process_time()
        table = align(*sides, threads=1, **options)
        seconds = time.process_time() - start
        text = pa.BufferOutputStream()
        csv.write_csv(table.select(["score", "k", "query_start", "target_start", "cigar"]), text)
        digest = hashlib.sha256(text.getvalue())
        print(json.dumps([seconds, digest.hexdigest()]), flush=True)


def compare(other: Path, data: Path, workload: str, repeats: int) -> str:
    """A table row: the median, lowest and highest ratio of the other's time to ours."""
    elsewhere = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    servers = [
        subprocess.Popen(
            [python, __file__, "--serve", other, data, workload],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            text=True,
        )
        for python, environment in ((other, elsewhere), (sys.executable, None))
    ]
    ratios = []
    for _ in range(repeats):
        (theirs, their_rows), (ours, our_rows) = map(_run, servers)
        if their_rows != our_rows:
            raise SystemExit(f"{workload}: the rows differ")
        ratios.append(theirs / ours)
    for server in servers:
        server.communicate()
    return f"| {workload} | {median(ratios):.2f} | {min(ratios):.2f} to {max(ratios):.2f} |"


def _run(server: subprocess.Popen[str]) -> tuple[float, str]:
    print(file=server.stdin, flush=True)
    return json.loads(server.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", type=Path, help="the interpreter that has the other kband")
    parser.add_argument("data", type=Path, help="a folder made by make_data.py")
    parser.add_argument("workloads", nargs="*", help="NAME, or NAME:N for N of its sequences")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.serve:
        name, _, size = arguments.workloads[0].partition(":")
        serve(arguments.data, name, int(size) if size else None)
        return
    print("| Workload | Times as fast | Range |\n|---|--:|--:|")
    for workload in arguments.workloads or WORKLOADS:
        print(compare(arguments.python, arguments.data, workload, arguments.repeats), flush=True)


if __name__ == "__main__":
    main()
