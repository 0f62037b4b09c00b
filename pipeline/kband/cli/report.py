"""Summarise a run in one HTML page that needs no other file.

It shows the settings, the distribution of identity, a clustered heat map of an all-vs-all,
k against identity, the pairs by method and the closest pairs.
"""

import argparse
from importlib.util import find_spec

from kband.base.errors import ConfigError
from kband.base.streams import say

EXAMPLES = ["kband report out", "kband report out -o genes.html"]


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="OUT", help="A run folder.")
    parser.add_argument("-o", "--output", metavar="FILE", help="Default: OUT/report.html.")
    parser.add_argument(
        "--overwrite", action="store_true", help="Replace the file even if it is FASTA."
    )


def run(args: argparse.Namespace) -> int:
    if missing := [name for name in ("matplotlib", "scipy") if find_spec(name) is None]:
        raise ConfigError(
            f"the report needs kband's extra `report`: pip install {' '.join(missing)}"
        )
    from kband.export.destination import destination_for, opened
    from kband.export.report.page import page
    from kband.runs.run import Run

    stored = Run(args.folder)
    output = args.output or str(stored.path / "report.html")
    destination = destination_for(stored, output, overwrite=args.overwrite)
    html = page(stored)
    with opened(destination) as file:
        file.write(html.encode())
    if destination:
        say(f"Wrote {destination}")
    return 0
