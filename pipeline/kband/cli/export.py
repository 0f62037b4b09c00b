"""Write the rows of a run as one file, ordered by query, then target.

The format follows from the file's ending: .parquet, .arrow, .tsv, .csv, .paf, .sam, .m8,
.fasta, or .phy and .npy for a matrix. Add .gz, .bz2, .xz or .zst to compress text.
"""

import argparse

from kband.base.streams import say
from kband.base.text import counted
from kband.cli.flags import add_options, given_options
from kband.config.export import ExportOptions
from kband.config.values import build

EXAMPLES = [
    "kband export out -o alignments.parquet",
    "kband export out -o identity.tsv --as-matrix identity",
    "kband export out --format sam | samtools sort -o reads.bam",
]


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="OUT", help="A run folder.")
    parser.add_argument(
        "-o", "--output", metavar="FILE", default="-", help="Default: standard output."
    )
    parser.add_argument(
        "--overwrite", action="store_true", help="Replace the file even if it is FASTA."
    )
    add_options(parser, ExportOptions)


def run(args: argparse.Namespace) -> int:
    from kband.export.destination import destination_for
    from kband.export.files import export
    from kband.runs.run import Run

    options = build(ExportOptions, given_options(args))
    stored = Run(args.folder)
    destination = destination_for(stored, args.output, overwrite=args.overwrite)
    rows = export(stored.results(), destination, options)
    if destination:
        say(f"Wrote {counted(rows, 'pair')} to {destination}")
    return 0
