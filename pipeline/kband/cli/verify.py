"""Check that every part of a run is present, is undamaged and has the right number of rows,
and rescore a sample of its CIGARs.

The last line is a digest of the rows, the same for any partitioning, cluster or CPU.
If there is a fault the exit status is 1, and `kband run OUT` repairs it.
"""

import argparse

EXAMPLES = ["kband verify out", "kband verify out | tail -n 1"]


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="OUT", help="A run folder.")


def run(args: argparse.Namespace) -> int:
    from kband.base.text import counted, printable
    from kband.execute.summary import labelled, status_lines
    from kband.runs.run import Run, resume_command
    from kband.runs.verify import verify

    stored = Run(args.folder)
    verdict = verify(stored)
    lines = status_lines(stored, verdict.status)
    if verdict.damaged_inputs:
        damaged = f"damaged: {', '.join(verdict.damaged_inputs)}"
        lines.append(labelled("Inputs", f"{damaged}; {resume_command(stored.path)} restores them"))
    if verdict.digest:
        lines += [labelled("Rescored", counted(verdict.rescored, "CIGAR")), verdict.digest]
    print(*map(printable, lines), sep="\n")
    return 0 if verdict.digest else 1
