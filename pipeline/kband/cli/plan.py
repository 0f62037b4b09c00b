"""Prepare a run, and estimate its time, memory and disk from a timed sample.

The inputs are read, checked and stored in OUT; `kband run OUT` then does the work, whole
or in shards. Without a run folder from -o or the config, it only prints the estimate.
"""

import argparse

from kband.cli.flags import add_options, given_options
from kband.config import Config

EXAMPLES = [
    "kband plan job.toml -o out",
    "kband plan job.toml --threads 64",
    "kband plan --query genes.fa --min-identity 97% -o out",
]


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="CONFIG", nargs="?", help="A config, or a run folder.")
    add_options(parser, Config, skip=("Cluster",))


def run(args: argparse.Namespace) -> int:
    from pathlib import Path
    from tempfile import TemporaryDirectory

    from kband.base.text import printable
    from kband.execute.summary import labelled, plan_lines
    from kband.job import Job
    from kband.runs.run import resume_command

    job = Job.load(args.source or Config(), **given_options(args))
    if job.config.writes_folder:
        planned = job.prepare()
        following = f"{resume_command(planned.path)} [--shard I/N]"
        lines = [*plan_lines(planned, job.config), labelled("Next", following)]
    else:
        with TemporaryDirectory(prefix="kband-") as folder:
            lines = plan_lines(job.prepare_in(Path(folder)), job.config)
    print(*map(printable, lines), sep="\n")
    return 0
