"""Time kband's methods against each other, on one thread."""

import argparse
import os
import random
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from aligners import Options, Timed, with_kband
from workloads import WORKLOADS, Pairs, edited, simulated

FORCED = ("kband", "hirschberg", "four-russians")


def seconds(calls: dict[str, Timed], repeats: int) -> dict[str, float]:
    """The median of interleaved runs."""
    times: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(repeats):
        for name, call in calls.items():
            start = time.perf_counter()
            call()
            times[name].append(time.perf_counter() - start)
    return {name: median(runs) for name, runs in times.items()}


def on_scalar(call: Timed) -> Timed:
    def run() -> None:
        os.environ["KBAND_SIMD"] = "scalar"
        call()
        del os.environ["KBAND_SIMD"]

    return run


def classic(_: Path, repeats: int) -> None:
    """Every method on the same pairs, then the score sweeps of Four Russians and the plain DP."""
    pairs = simulated(20, 1000, 0.1)(Path())
    methods = ("auto", *FORCED, "lz78", "block")
    ways: dict[str, Options] = {method: {"method": method} for method in methods}
    ways["general-gaps"] = {"gap_function": "log:2,1"}
    calls = {name: with_kband(pairs, {"preset": "simple"} | way) for name, way in ways.items()}
    for name, taken in seconds(calls, repeats).items():
        print(f"{name}: {taken / len(pairs) * 1e3:.2f} ms a pair")
    pairs = simulated(1, 30_000, 1)(Path())
    for preset in ("edit", "simple"):
        options = {"preset": preset, "score_only": True}
        calls = {m: on_scalar(with_kband(pairs, options | {"method": m})) for m in FORCED[1:]}
        plain, blocks = seconds(calls, repeats).values()
        print(f"{preset}: Four Russians is {plain / blocks:.1f} times as fast as the scalar DP")


def options(data: Path, repeats: int) -> None:
    """What a filter saves, and what two-piece costs add."""
    for name, way in [
        ("rrna16s", {"min_identity": 0.97}),
        ("nanopore", {"gap_function": "two-piece:6,2,25,1"}),
    ]:
        pairs = WORKLOADS[name].load(data)
        calls = {"without": with_kband(pairs, {}), "with": with_kband(pairs, way)}
        without, given = seconds(calls, repeats).values()
        print(f"{name}: {without:.2f} s, and {given:.2f} s with {way}")


def chooser(data: Path, repeats: int) -> None:
    """Time `auto` against each method. Whole-table methods are skipped where they take too long."""
    for name, workload in WORKLOADS.items():
        pairs = workload.load(data)
        pairs = pairs.sample(100_000 if pairs.targets else len(pairs.queries) // 2)
        methods = ["auto", "kband"] + ["hirschberg"] * (pairs.cells() < 5e10)
        calls = {m: with_kband(pairs, workload.options | {"method": m}) for m in methods}
        auto, *forced = seconds(calls, repeats).values()
        print(f"{name}: auto takes {auto / min(forced):.2f} of the best forced method's time")


def plot(path: Path, repeats: int) -> None:
    """Time against divergence."""
    from matplotlib.figure import Figure

    chance, rates = random.Random(0), [0.002, 0.01, 0.03, 0.1, 0.3, 1]
    queries = ["".join(chance.choices("ACGT", k=20_000)) for _ in range(4)]
    points = []
    for rate in rates:
        pairs = Pairs(queries, [edited(query, rate, chance) for query in queries])
        timed = partial(with_kband, pairs)
        calls = {m: timed({"preset": "simple", "method": m}) for m in (*FORCED, "auto")}
        points.append(seconds(calls, repeats))
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.subplots()
    for method in points[0]:
        times = [point[method] / len(queries) * 1e3 for point in points]
        axes.loglog(
            [100 * rate for rate in rates], times, "kx:" if method == "auto" else "o-", label=method
        )
    axes.set(xlabel="edits, % of letters", ylabel="ms a pair", title="20 kb pairs, simple, CIGAR")
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    parts: dict[str, Callable[[Path, int], None]] = {
        part.__name__: part for part in (classic, options, chooser, plot)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("path", type=Path, nargs="?", help="the data folder, or the plot to write")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    if arguments.path is None and arguments.part != "classic":
        parser.error(f"{arguments.part} needs a path")
    warnings.simplefilter("ignore")
    parts[arguments.part](arguments.path, arguments.repeats)


if __name__ == "__main__":
    main()
