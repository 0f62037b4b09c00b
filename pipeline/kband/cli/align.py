"""Align the sequences of one or two files.

  one file                  all-vs-all, each pair once
  two files                 every query with every target
  two files and --paired    record i with record i
  --pairs LIST              the id pairs in LIST
  a table of pairs          one pair a row (columns query and target)

To resume a run that was stopped, repeat the command. A gap of length L costs
gap-open + (L - 1) * gap-extend. `kband info` lists the presets and matrices.
"""

import argparse

from kband.cli.flags import add_options, given_options
from kband.config import Config

EXAMPLES = [
    "kband align genes.fa -o out",
    "kband align genes.fa --min-identity 97% -o close.tsv",
    "kband align reads.fq.gz refs.fa --mode fitting --strand both --top 1 -o best.sam",
    "kband align proteins.fa --mode local --matrix BLOSUM45 | head",
    "kband align pairs.parquet --preset edit --score-only -o distances.parquet",
    "kband align genes.fa -o out --scheduler tcp://10.0.0.1:8786",
]
SURPLUS = "; give one or two inputs, and quote a glob ('*.fa') to read many files as one"


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "query",
        metavar="QUERY",
        help="FASTA, FASTQ, GenBank, EMBL or a table, compressed or not; "
        "a folder or glob of them; or - for standard input.",
    )
    parser.add_argument(
        "target",
        metavar="TARGET",
        nargs="?",
        help="The same kinds of input. Without it, the queries are aligned with each other.",
    )
    add_options(parser, Config, skip=("query", "target"))


def run(args: argparse.Namespace) -> int:
    config = Config(query=args.query, target=args.target, **given_options(args))

    from kband.job import Job

    Job(config).run()
    return 0
