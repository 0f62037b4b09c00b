"""Printing alignments at the terminal's width, and in colour."""

import argparse
import os
import shutil
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kband.results.alignment import Alignment


def add_drawing_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that `print_alignments` reads."""
    group = parser.add_argument_group("Drawing")
    group.add_argument(
        "--width", type=int, metavar="N", help="Letters a line. Default: the terminal's, or 60."
    )
    group.add_argument(
        "--colour",
        "--color",
        choices=("auto", "always", "never"),
        default="auto",
        metavar="WHEN",
        help="One of: auto (default: on a terminal, unless NO_COLOR is set), always, never.",
    )


def print_alignments(alignments: Iterable["Alignment"], args: argparse.Namespace) -> None:
    """Draw each alignment, with an empty line between them."""
    from kband.results.drawing import WIDTH, columns_that_fit

    terminal = sys.stdout.isatty()
    plain = not terminal or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    colour = args.colour == "always" or (args.colour == "auto" and not plain)
    for number, alignment in enumerate(alignments):
        fitting = columns_that_fit(alignment, shutil.get_terminal_size().columns)
        width = args.width if args.width is not None else fitting if terminal else WIDTH
        print("\n" * bool(number) + alignment.format(width=width, colour=colour))
