"""Group sequences into clusters that meet their definition exactly.

  centroid   each sequence joins its best earlier centroid that passes, or becomes one
  single     the connected components of the passing pairs
  complete   hierarchical, so that every pair in a cluster passes
  average    hierarchical, by the mean distance between clusters (UPGMA)

A pair passes if `kband align` with the same options keeps its row. Give a threshold, such as
--min-identity or --max-edits. The same command again resumes a clustering that was stopped.
"""

import argparse

from kband.cli.flags import add_options, given_options
from kband.config import Config
from kband.config.clustering import ALIGNING_ONLY, ClusteringOptions

EXAMPLES = [
    "kband cluster seqs.fa --min-identity 97% -o otus.tsv --centroids otus.fa",
    "kband cluster cdr3.tsv --preset edit --max-edits 1 --linkage single -o clones.parquet",
    "kband cluster out --min-identity 99% --linkage average -o tight.tsv",
]
SURPLUS = "; give one input, and quote a glob ('*.fa') to read many files as one"

_HELP = {
    "output": "A file ending in .tsv, .csv, .parquet, .arrow or .uc. Default: standard output.",
    "format": "One of: tsv, csv, parquet, arrow, uc. Default: by the file's ending, or tsv.",
    "overwrite": "Start afresh instead of resuming.",
}


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        metavar="INPUT",
        help="Sequences, as for `kband align`; an all-vs-all run folder; or a .toml config.",
    )
    add_options(parser, Config, ClusteringOptions, skip=("query", *ALIGNING_ONLY), helps=_HELP)


def run(args: argparse.Namespace) -> int:
    from kband.clustering.job import run_clustering
    from kband.clustering.request import Request
    from kband.config.values import as_path

    run_clustering(Request.of(as_path("the input", args.source), given_options(args)).printing())
    return 0
