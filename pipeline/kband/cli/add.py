"""Add sequences to a run, and align only the pairs that are new.

  an all-vs-all run     the new sequences with the old ones, and with each other
  a run of two files    the new queries with all targets; with --target, the other way round
  a paired run          more pairs: QUERY and --target, or a table of pairs

The run then gives the same rows as a new run on the joined input. Its finished parts are not
touched. The same command again resumes, and adds nothing twice.
"""

import argparse

from kband.cli.flags import add_options, given_options
from kband.config import Config
from kband.config.addition import FIXED

EXAMPLES = [
    "kband add out more.fa",
    "kband add out --target new_references.fa",
    "kband add out more.fa --shard $SLURM_ARRAY_TASK_ID/100",
]
SURPLUS = "; give one input, and quote a glob ('*.fa') to read many files as one"


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="OUT", help="A run folder.")
    parser.add_argument("query", metavar="QUERY", nargs="?", help="The new sequences or queries.")
    parser.add_argument("--target", metavar="TARGET", help="New targets.")
    add_options(parser, Config, skip=(*FIXED, "query", "target"))


def run(args: argparse.Namespace) -> int:
    from kband.job import Job

    Job.add(args.folder, query=args.query, target=args.target, **given_options(args))
    return 0
