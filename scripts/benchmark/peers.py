"""Time kband against the fastest exact aligners, one thread each, and check that the scores agree.

Needs the `benchmark` extra, and Debian's vsearch and libwfa2-dev. The peers in programs.py are
left out, with a note, unless they are on the PATH.
"""

import argparse
import shutil
import sys
from pathlib import Path
from statistics import median

import numpy as np
from measure import Measured, measure
from programs import PROGRAMS
from workloads import WORKLOADS, Workload

MISSING = [peer for peer, program in PROGRAMS.items() if not shutil.which(program)]


def compare(name: str, workload: Workload, data: Path, repeats: int) -> str:
    """A table row. A peer's time on a sample is scaled up by the size of the pairs' tables."""
    pairs = workload.load(data)
    peers = {peer: size for peer, size in workload.peers.items() if peer not in MISSING}
    samples = {"kband": pairs} | {peer: pairs.sample(size) for peer, size in peers.items()}
    runs: dict[str, list[Measured]] = {aligner: [] for aligner in samples}
    for _ in range(repeats):
        for aligner, sample in samples.items():
            runs[aligner].append(measure(aligner, sample, workload.options))

    ratios = {}
    for peer in peers:
        sample, theirs = samples[peer], runs[peer][0].scores
        ours = runs["kband"][0] if sample is pairs else measure("kband", sample, workload.options)
        if theirs is not None and (wrong := np.sum(abs(theirs - ours.scores) > 0)):
            raise SystemExit(f"{name}: {wrong} of {peer}'s scores differ")
        rounds = zip(runs[peer], runs["kband"], strict=True)
        scale = pairs.cells() / sample.cells()
        ratios[peer] = median(peer.seconds * scale / own.seconds for peer, own in rounds)
    rate = len(pairs) / median(run.seconds for run in runs["kband"])
    cells = [
        name,
        f"{len(pairs):,}",
        f"{rate:,.0f}" if rate > 100 else f"{rate:.2g}",
        f"{max(run.megabytes for run in runs['kband']):.0f}",
        ", ".join(f"{ratios[peer]:.1f} {peer}" for peer in sorted(ratios, key=ratios.__getitem__)),
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder made by make_data.py")
    parser.add_argument("workloads", nargs="*", help=f"default: all of {', '.join(WORKLOADS)}")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    for peer in MISSING:
        print(f"{peer} is left out: {PROGRAMS[peer]} is not on the PATH", file=sys.stderr)
    print("| Workload | Pairs | Pairs a second | Peak MB | Times as fast as |")
    print("|---|--:|--:|--:|---|")
    for name in arguments.workloads or WORKLOADS:
        print(compare(name, WORKLOADS[name], arguments.data, arguments.repeats), flush=True)


if __name__ == "__main__":
    main()
