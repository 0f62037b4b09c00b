"""Align two sequences typed on the command line, and draw the alignment.

Positions count from 1. On the match line, | is a match, : a mismatch that scores above 0,
and . any other mismatch.
"""

import argparse
from decimal import Decimal

from kband.cli.flags import add_options, given_options
from kband.cli.terminal import add_drawing_options, print_alignments
from kband.config.alignment import AlignmentOptions

EXAMPLES = [
    "kband pair GATTACA GCATGCA",
    "kband pair HEAGAWGHEE PAWHEAE --mode local",
    "kband pair kitten sitting --preset edit",
    "kband pair AATCGGGC AACGGGAA --preset simple --all",
    "kband pair ACGTTGCA TTACGTTG --preset simple --explain",
]


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("query", metavar="QUERY", help="The letters of one sequence.")
    parser.add_argument("target", metavar="TARGET", help="The letters of the other.")
    parser.add_argument(
        "--all", action="store_true", help="Count the optimal alignments, then draw each of them."
    )
    parser.add_argument(
        "--explain",
        action="store_true",
        help="Show the choice of method, the bands, and the table.",
    )
    add_drawing_options(parser)
    add_options(parser, AlignmentOptions, skip=("Filters",))


def run(args: argparse.Namespace) -> int:
    from kband import Config, CoOptimal, align
    from kband.export.explanation import explain

    options = given_options(args)
    alignment, config = align(args.query, args.target, **options), Config(**options)
    every = CoOptimal(alignment, config) if args.all else None
    if args.explain:
        print(*explain(alignment, config), sep="\n", end="\n\n")
    if every:
        # A Decimal, since Python refuses to print an integer of thousands of digits.
        print(f"{Decimal(every.count):,} optimal alignment{'s' * (every.count > 1)}\n", flush=True)
    print_alignments(every or [alignment], args)
    return 0
