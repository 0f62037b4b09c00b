"""Pairs of sequences for the comparisons, and a way to run another program on them."""

import os
import random
import shlex
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

from Bio import SeqIO

Pair = tuple[str, str]

DATA = Path(__file__).parents[2] / "configs" / "data"


def read(path: Path) -> list[str]:
    return [str(record.seq).upper() for record in SeqIO.parse(path, "fasta")]


def as_fasta(sequences: Iterable[str]) -> str:
    """The records are named s0, s1 and so on."""
    return "".join(f">s{index}\n{letters}\n" for index, letters in enumerate(sequences))


def output_of(command: str, **files: str) -> str:
    """What a command prints in a new folder that holds these files."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        words = shlex.split(command)
        # BLAST+ otherwise reports each use to NCBI.
        environment = os.environ | {"BLAST_USAGE_REPORT": "false"}
        done = subprocess.run(words, cwd=folder, env=environment, check=True, capture_output=True)
    return done.stdout.decode()


def gene_pairs(count: int) -> list[Pair]:
    """Pieces of different 16S genes, without IUPAC codes: nested, overlapping or apart."""
    rng = random.Random(1)

    def piece() -> str:
        start = rng.randrange(300)
        return rng.choice(genes)[start : start + rng.randrange(100, 400)]

    genes = _plain_genes()
    return [(piece(), piece()) for _ in range(count)]


def close_pairs(count: int, *, longest_gap: int = 3, codes: str = "") -> list[Pair]:
    """A piece of a gene, and a copy with scattered edits. A heuristic finds their best alignment.

    `codes` are IUPAC codes to put in both, far from the edits.
    """
    rng = random.Random(2)
    pairs = []
    for gene in _plain_genes()[:count]:
        blocks = [gene[start : start + 90] for start in range(0, 720, 90)]
        copy = blocks.copy()
        for index in range(1, 7):
            gap = rng.randint(1, longest_gap)
            removed, added = rng.choice([(1, 1), (gap, 0), (0, gap)])
            new = "".join(rng.choices("ACGT", k=added))
            copy[index] = new + copy[index][removed:]
        query, target = (_with_codes(rng, text, codes) for text in ("".join(copy), gene[:720]))
        pairs.append((query, target))
    return pairs


def protein_pairs(count: int, *, close: bool = False, codes: str = "") -> list[Pair]:
    """Pairs of kinases; or with `close`, a kinase and a copy with a gap and some substitutions."""
    rng = random.Random(3)
    kinases = read(DATA / "kinases.fa")
    pairs = [tuple(rng.sample(kinases, 2)) for _ in range(count)]
    if close:
        pairs = [(_with_codes(rng, a[:80] + a[84:], "ADKLW" * 3), a) for a, _ in pairs]
    return [(_with_codes(rng, a, codes), _with_codes(rng, b, codes)) for a, b in pairs]


def _plain_genes() -> list[str]:
    return [gene for gene in read(DATA / "rrna16s.fa") if set(gene) <= set("ACGT")]


def _with_codes(rng: random.Random, sequence: str, codes: str) -> str:
    letters = list(sequence)
    for code in codes:
        letters[rng.choice([at for at in range(len(letters) - 10) if 30 < at % 90 < 60])] = code
    return "".join(letters)
