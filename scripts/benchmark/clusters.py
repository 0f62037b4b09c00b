"""Time `kband cluster` beside other tools, and count how often each breaks its guarantee.

Each is a whole command on one thread, timed by its CPU time. It needs Debian's cd-hit, swarm and
vsearch, and symscan from PyPI. A result that is already in OUT is kept: delete it to time it again.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from cluster_checks import CHECKS

KBAND = "{python} -m kband cluster {input} -t 1 -q -o {out}.tsv"
TOOLS = {
    "kband": KBAND + " --min-identity {identity} --centroids {out}.fa",
    "cd-hit-est": "cd-hit-est -i {input} -o {out}.fa -c {identity} -n {word} -r 0 -d 0 -T 1 -M 0",
    "vsearch --cluster_size": "vsearch --cluster_size {input} --id {identity} --sizein --threads 1 "
    "--uc {out}.uc --centroids {out}.fa",
    "vsearch --cluster_fast": "vsearch --cluster_fast {input} --id {identity} --threads 1 "
    "--uc {out}.uc --centroids {out}.fa",
    "kband single": KBAND + " --preset edit --max-edits 1 --linkage single",
    "swarm": "swarm -d 1 -n -z -t 1 -o {out}.txt {input}",
    "symscan": "{python} {scripts}/symscan_clusters.py {input} {out}.txt",
}


@dataclass(frozen=True)
class Job:
    input: str
    tools: tuple[str, ...]
    """kband is the first."""
    identity: float = 1.0


AMPLICON_TOOLS = ("kband", "cd-hit-est", "vsearch --cluster_size")
GENE_TOOLS = ("kband", "cd-hit-est", "vsearch --cluster_fast")
JOBS = {
    "amplicons-97": Job("amp50k.fa", AMPLICON_TOOLS, 0.97),
    "16s-97": Job("16s.fa", GENE_TOOLS, 0.97),
    "amplicons-90": Job("amp50k.fa", AMPLICON_TOOLS, 0.90),
    "16s-90": Job("16s.fa", GENE_TOOLS, 0.90),
    "amplicons-1-edit": Job("amp50k.fa", ("kband single", "swarm")),
    "cdr3-1-edit": Job("cdr3_1m.fa", ("kband single", "symscan")),
}


def timed(job: Job, tool: str, data: Path, out: Path, limit: float) -> dict[str, float | bool]:
    """Run a tool, unless its record is there. It is stopped after `limit` seconds."""
    record = out.with_suffix(".json")
    if not record.exists():
        values = {
            "python": sys.executable,
            "scripts": Path(__file__).parent,
            "input": data / job.input,
            "out": out,
            "identity": job.identity,
            "word": 10 if job.identity >= 0.95 else 8,  # as CD-HIT's guide advises
        }
        command = [word.format(**values) for word in shlex.split(TOOLS[tool])]
        record.write_text(json.dumps(measured(command, out.with_suffix(".log"), limit)))
    return json.loads(record.read_text())


def measured(command: list[str], log: Path, limit: float) -> dict[str, float | bool]:
    one_thread = os.environ | {"RAYON_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with log.open("w") as file:
        process = subprocess.Popen(command, stdout=file, stderr=file, env=one_thread)
    deadline, stopped = time.monotonic() + limit, False
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        if stopped := time.monotonic() > deadline:
            process.kill()
        time.sleep(0.05)
    _, status, usage = ended
    if status and not stopped:
        raise SystemExit(f"{shlex.join(command)} failed: see {log}")
    seconds = usage.ru_utime + usage.ru_stime
    return {"seconds": seconds, "megabytes": usage.ru_maxrss / 1024, "finished": not status}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder made by make_data.py")
    parser.add_argument("out", type=Path, metavar="OUT", help="a folder for the tools' outputs")
    parser.add_argument("jobs", nargs="*", help=f"default: all of {', '.join(JOBS)}")
    parser.add_argument("--limit", type=float, default=600, help="seconds to give each command")
    parser.add_argument("--no-checks", action="store_true", help="only time the tools")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    outs = {
        (name, tool): arguments.out / f"{name}-{tool.split()[0]}"
        for name in arguments.jobs or JOBS
        for tool in JOBS[name].tools
    }
    # A child starts with its parent's peak memory, so all are timed before the checks raise that.
    runs = {
        (name, tool): timed(JOBS[name], tool, arguments.data, out, arguments.limit)
        for (name, tool), out in outs.items()
    }
    print("| Job | Tool | CPU seconds | Peak MB | Clusters | Breaks |\n|---|---|--:|--:|--:|--:|")
    for (name, tool), run in runs.items():
        job, counts = JOBS[name], []
        seconds = f"{'' if run['finished'] else 'over '}{run['seconds']:.1f}"
        if run["finished"] and not arguments.no_checks:
            found = CHECKS[tool](outs[name, tool], outs[name, job.tools[0]], job.identity)
            counts = [f"{n:,}" for n in found]
        cells = [name, tool, seconds, f"{run['megabytes']:,.0f}", *counts, "", ""][:6]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
