"""Count a run's finished, missing and failed parts, without reading them.

The exit status is 0 if the run is complete, and 1 if not.
"""

import argparse

EXAMPLES = ["kband status out", "kband status out || kband run out", "kband status out --json"]


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="OUT", help="A run folder.")
    parser.add_argument("--json", action="store_true", help="Print JSON, for scripts.")


def run(args: argparse.Namespace) -> int:
    from kband.base.text import printable
    from kband.execute.json_summary import summary_json
    from kband.execute.summary import job_lines, status_lines
    from kband.runs.run import Run

    stored = Run(args.folder)
    status = stored.status()
    if args.json:
        print(summary_json(stored, status), end="")
    else:
        print(*map(printable, job_lines(stored) + status_lines(stored, status)), sep="\n")
    return 0 if status.complete else 1
