"""Time one call from Python for one pair with its CIGAR, against parasail's fastest function."""

import argparse
import json
import subprocess
import time
import timeit
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import parasail
from workloads import Pairs, simulated

import kband

# The length, the share of letters edited, and the mode.
CASES = [
    (150, 0.02, "global"),
    (150, 0.15, "global"),
    (150, 0.02, "local"),
    (1500, 0.02, "global"),
    (1500, 0.15, "global"),
    (1500, 0.02, "local"),
]
MATRIX = parasail.matrix_create("ACGT", 2, -4)
# What another Python, with another version of kband, runs to time its `kband.align`.
OTHER_VERSION = """
import json, sys, time, timeit, kband
pairs, mode = json.load(sys.stdin)
loop = lambda: [kband.align(query, target, mode=mode) for query, target in pairs]
print(min(timeit.repeat(loop, timer=time.process_time, number=1, repeat=3)) / len(pairs) * 1e6)
"""


def microseconds(call: Callable[[str, str], object], pairs: Pairs, repeats: int) -> float:
    """The CPU time of one call, in the fastest of some passes over the pairs."""
    passes = timeit.repeat(
        lambda: list(map(call, pairs.queries, pairs.targets)),
        timer=time.process_time,
        number=1,
        repeat=repeats,
    )
    return min(passes) / len(pairs) * 1e6


def with_parasail(function: Any, query: str, target: str) -> tuple[int, bytes]:
    result = function(query, target, 6, 2, MATRIX)
    return (0, b"") if result.saturated else (result.score, result.cigar.decode)


def fastest_parasail(pairs: Pairs, mode: str, repeats: int) -> tuple[float, str]:
    """The time and the name of the fastest of its vector functions that gives the right scores."""
    scores = list(map(kband.Aligner(mode=mode).score, pairs.queries, pairs.targets))
    times = []
    for layout, bits in product(("scan", "striped", "diag"), (8, 16)):
        name = f"{'sw' if mode == 'local' else 'nw'}_trace_{layout}_{bits}"
        call = partial(with_parasail, getattr(parasail, name))
        if [score for score, _ in map(call, pairs.queries, pairs.targets)] == scores:
            times.append((microseconds(call, pairs, repeats), name))
    return min(times)


def other_version(python: str, pairs: Pairs, mode: str) -> float:
    given = json.dumps([list(zip(pairs.queries, pairs.targets, strict=True)), mode])
    return float(subprocess.check_output([python, "-I", "-c", OTHER_VERSION], input=given.encode()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--against", metavar="PYTHON", help="A Python with another kband in it.")
    args = parser.parse_args()
    print("Microseconds of CPU time a call:")
    for length, rate, mode in CASES:
        pairs = simulated(15_000 // length, length, rate)(Path())
        aligner = kband.Aligner(mode=mode)
        calls = {
            "Aligner.score": aligner.score,
            "Aligner.align": aligner.align,
            "kband.align": partial(kband.align, mode=mode),
        }
        times = {name: microseconds(call, pairs, args.repeats) for name, call in calls.items()}
        fastest, name = fastest_parasail(pairs, mode, args.repeats)
        times[f"parasail.{name}"] = fastest
        if args.against:
            times["the other kband.align"] = other_version(args.against, pairs, mode)
        figures = ", ".join(f"{name} {taken:,.1f}" for name, taken in times.items())
        print(f"{length} bp, {rate:.0%} edits, {mode}: {figures}", flush=True)


if __name__ == "__main__":
    main()
