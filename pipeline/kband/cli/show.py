"""Draw one stored alignment.

Positions count from 1. On the match line, | is a match, : a mismatch that scores above 0,
and . any other mismatch.
"""

import argparse

from kband.cli.terminal import add_drawing_options, print_alignments

EXAMPLES = [
    "kband show out geneA geneB",
    "kband show out read7 chr1 --width 100 --colour always | less -R",
]


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="OUT", help="A run folder.")
    parser.add_argument("query_id", metavar="QUERY_ID", help="The query's id.")
    parser.add_argument("target_id", metavar="TARGET_ID", help="The target's id.")
    add_drawing_options(parser)


def run(args: argparse.Namespace) -> int:
    from kband.export.lookup import find_alignments
    from kband.runs.run import Run

    print_alignments(find_alignments(Run(args.folder), args.query_id, args.target_id), args)
    return 0
