"""Compare the `needle` and `water` presets with EMBOSS's programs, on neighbours in a FASTA file.

Needs Debian's emboss.
"""

import argparse
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from Bio.SeqIO.FastaIO import SimpleFastaParser
from xopen import xopen

import kband

PROGRAMS = ("needle", "water")


def emboss_score(program: str, query: str, target: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        for name, letters in ("a", query), ("b", target):
            Path(folder, name).write_text(f">{name}\n{letters}\n")
        command = [program, "a", "b", "-gapopen", "10", "-gapextend", "0.5", "-auto", "-stdout"]
        report = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True)
    return float(re.findall(r"# Score: (\S+)", report.stdout)[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, metavar="FILE", help="FASTA, compressed or not.")
    parser.add_argument(
        "pairs", type=int, metavar="PAIRS", nargs="?", default=100, help="Default: 100."
    )
    args = parser.parse_args()
    if not args.file.exists():
        parser.error(f"{args.file}: no such file")
    if missing := [program for program in PROGRAMS if not shutil.which(program)]:
        parser.error(f"{missing[0]} is not installed: it comes with EMBOSS")
    with xopen(args.file) as file:
        sequences = [letters for _, letters in SimpleFastaParser(file)][: 2 * args.pairs]
    queries, targets = sequences[0:-1:2], sequences[1::2]
    for program in PROGRAMS:
        rows = kband.align_pairs(queries, targets, preset=program).to_pylist()
        same = 0
        for query, target, row in zip(queries, targets, rows, strict=True):
            theirs = emboss_score(program, query, target)
            same += theirs == row["score"]
            if theirs != row["score"]:
                print(f"{program}, pair {row['query_index']}: {theirs}, and here {row['score']}")
        print(f"{program}: {same} of {len(rows)} scores are the same")


if __name__ == "__main__":
    main()
