"""Run the job in a TOML config, or carry on the run in a folder.

A config's keys are the options below, with _ for -, and its paths are relative to it.
Options given here override it. A [cluster] table starts workers in a queue system.
With a [clustering] table, the job is that of `kband cluster`.
"""

import argparse

from kband.cli.flags import add_options, given_options
from kband.config import Config

EXAMPLES = [
    "kband run configs/example.toml",
    "kband run job.toml -o local --mode local",
    "kband run out",
    "kband run out --shard $SLURM_ARRAY_TASK_ID/100",
]


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="CONFIG_OR_OUT", help="A config, or a run folder.")
    add_options(parser, Config)


def run(args: argparse.Namespace) -> int:
    from kband.job import Job

    job = Job.load(args.source, **given_options(args))
    if job.config.clustering:
        from kband.clustering.job import run_clustering
        from kband.clustering.request import Request

        run_clustering(Request.of(job.config, {}).printing())
    else:
        job.run()
    return 0
