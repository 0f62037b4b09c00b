"""Time whole searches beside another build of kband and beside other tools, and count their misses.

Each is a whole command on one thread, from FASTA to its results, timed by its CPU time. It needs
Debian's swarm and vsearch, and the `benchmark` extra. The other build visits every pair, so it runs
on a sample, and its time beyond start-up is scaled by the number of pairs.
"""

import argparse
import multiprocessing
import shlex
import shutil
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import pyarrow.parquet as pq
from clusters import measured

import kband

HERE = Path(__file__).parent
PEERS = {
    "swarm": "swarm -d 1 -z -t 1 -o {out} {inputs[0]}",
    "symscan": "{python} {here}/symscan_pairs.py {inputs[0]} {edits} {out}",
    "vsearch": "vsearch --usearch_global {inputs[0]} --db {inputs[1]} --id 0.5 --threads 1 "
    "--userout {out} --userfields query+target",
}
CHECKED_QUERIES = 100


@dataclass(frozen=True)
class Job:
    inputs: str
    options: str
    peer: str | None = None
    sample: int | None = None
    """How many of the queries the other build gets."""
    queries: int | None = None


EDIT = "--preset edit --max-edits"
JOBS = {
    "amplicons-97": Job("amp50k.fa", "--min-identity 0.97", sample=3000),
    "16s-97": Job("16s.fa", "--min-identity 0.97", sample=1700),
    "16s-90": Job("16s.fa", "--min-identity 0.90", sample=600),
    "amplicons-1-edit": Job("amp50k.fa", f"{EDIT} 1", "swarm"),
    "cdr3-100k-1-edit": Job("cdr3_1m.fa", f"{EDIT} 1", "symscan", queries=100_000),
    "cdr3-1m-1-edit": Job("cdr3_1m.fa", f"{EDIT} 1", "symscan"),
    "cdr3-200k-2-edits": Job("cdr3_1m.fa", f"{EDIT} 2", "symscan", queries=200_000),
    "reads-top-1": Job("reads.fa refs.fa", "--mode fitting --top 1", "vsearch"),
    "repeats": Job("repeats.fa refs100.fa", "", sample=3000),
}


def sample_of(source: Path, count: int, out: Path) -> Path:
    """So many evenly spaced records."""
    records = source.read_text().split(">")[1:]
    out.write_text("".join(">" + records[n * len(records) // count] for n in range(count)))
    return out


def timed(command: list[object], out: Path) -> dict[str, float | bool]:
    shutil.rmtree(out, ignore_errors=True)
    # A child starts with its parent's peak memory, so a small process does the measuring.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(
            measured, list(map(str, command)), out.with_suffix(".log"), 3600
        ).result()


def aligning(
    program: list[str], inputs: list[Path], job: Job, out: Path
) -> dict[str, float | bool]:
    return timed([*program, "align", *inputs, *job.options.split(), "-t", 1, "-o", out], out)


def scaled_seconds(other: str, inputs: list[Path], job: Job, pairs: int, scratch: Path) -> float:
    """The other build's time. Its rows on the sample must be this build's."""
    runs = {}
    for count in (2, job.sample or 2):
        some = [sample_of(inputs[0], count, scratch / "sample.fa"), *inputs[1:]]
        runs[count] = aligning([other], some, job, scratch / "other")["seconds"]
    aligning([sys.executable, "-m", "kband"], some, job, scratch / "same")
    theirs, ours = (kband.open_run(scratch / name) for name in ("other", "same"))
    if not theirs.table().drop("method").equals(ours.table().drop("method")):
        raise SystemExit("the two builds' rows differ")
    return runs[2] + (runs[count] - runs[2]) * pairs / theirs.status().pairs


def missed_by_peer(job: Job, inputs: list[Path], run: kband.Run, out: Path) -> str:
    if job.peer == "symscan":
        return f"symscan {1 - pq.read_metadata(out).num_rows / run.status().kept:.1%}"
    if job.peer != "vsearch":
        return ""
    # A hit is missed if another target is better under vsearch's own scores and by identity too.
    options = {"mode": "fitting", "match": 2, "mismatch": 4, "gap_open": 20, "gap_extend": 2}
    chosen = kband.align_pairs(*inputs, pairs=out, **options).to_pylist()
    best = kband.align_pairs(*inputs, paired=False, top=1, **options).to_pylist()
    by_query = {row["query_index"]: row for row in chosen}
    missed = sum(
        not (own := by_query.get(row["query_index"]))
        or (own["score"] < row["score"] and own["identity"] < row["identity"])
        for row in best
    )
    return f"vsearch {missed / len(best):.1%}"


def missed_at_identity(inputs: list[Path], identity: str, scratch: Path) -> str:
    """Of some queries' hits, with vsearch told to accept any number and otherwise left as it is."""
    queries, out = sample_of(inputs[0], CHECKED_QUERIES, scratch / "some.fa"), scratch / "hits"
    command = f"--id {identity} --iddef 1 --maxaccepts 0 --threads 1 --userfields query+target"
    timed(
        [
            "vsearch",
            "--usearch_global",
            queries,
            "--db",
            inputs[0],
            "--userout",
            out,
            *command.split(),
        ],
        out,
    )
    found = {tuple(line.split("\t")) for line in out.read_text().splitlines()}
    rows = kband.align_pairs(
        queries,
        inputs[0],
        paired=False,
        preset="vsearch",
        identity="columns",
        min_identity=identity,
    )
    true = {(row["query_id"], row["target_id"]) for row in rows.to_pylist()}
    true = {(query, target) for query, target in true if query != target}
    return f"vsearch {len(true - found) / len(true):.1%}"


def compare(name: str, data: Path, other: str | None, scratch: Path) -> list[str]:
    job, out = JOBS[name], scratch / "peer"
    inputs = [data / file for file in job.inputs.split()]
    if job.queries:
        inputs[0] = sample_of(inputs[0], job.queries, scratch / "queries.fa")
    own = aligning([sys.executable, "-m", "kband"], inputs, job, scratch / "run")
    run = kband.open_run(scratch / "run")
    status, rival, missed = run.status(), "", ""
    if job.peer:
        values = {"python": sys.executable, "here": HERE, "edits": job.options[-1]}
        words = [w.format(inputs=inputs, out=out, **values) for w in shlex.split(PEERS[job.peer])]
        seconds = timed([*words], out)["seconds"]
        rival = f"{job.peer} {seconds:.1f} s: {seconds / own['seconds']:.2f}"
        missed = missed_by_peer(job, inputs, run, out)
    elif other:
        seconds = scaled_seconds(other, inputs, job, status.pairs, scratch)
        rival = f"every pair {seconds:,.0f} s: {seconds / own['seconds']:.1f}"
    if "--min-identity" in job.options:
        missed = missed_at_identity(inputs, job.options.split()[-1], scratch)
    counts = (f"{count:,}" for count in (status.aligned, status.kept))
    cost = f"{own['seconds']:.1f}", f"{own['megabytes']:.0f}"
    return [name, f"{status.pairs:.1e}", *counts, *cost, rival, missed]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder made by make_data.py")
    parser.add_argument("jobs", nargs="*", help=f"default: all of {', '.join(JOBS)}")
    parser.add_argument("--against", metavar="KBAND", help="the `kband` command of another build")
    arguments = parser.parse_args()
    print("| Job | Pairs | Aligned | Rows | CPU s | Peak MB | Times as fast as | Hits missed |")
    print("|---|--:|--:|--:|--:|--:|---|---|")
    for name in arguments.jobs or JOBS:
        with tempfile.TemporaryDirectory() as scratch:
            cells = compare(name, arguments.data, arguments.against, Path(scratch))
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
