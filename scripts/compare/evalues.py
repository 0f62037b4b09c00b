"""Compare `--evalue` with BLAST+, and count the hits among shuffled sequences.

The status is 1 if a bit score differs, or an E-value or a count is further off than allowed here.
Needs the `compare` extra, and Debian's ncbi-blast+ and ncbi-data.
"""

import argparse
import io
import json
import random
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import skbio
from samples import DATA, as_fasta, output_of, read

import kband
from kband.scoring.blast_parameters import tables

NCBI_MATRICES = Path("/usr/share/ncbi/data")
# The starts and lengths of the nucleotide queries in their genes.
PIECES = [(100, 250), (500, 100), (900, 50)]

Scoring = tuple[str, dict[str, Any]]


def protein_scorings() -> Iterator[Scoring]:
    """Each scoring with known parameters, as BLAST's command and as kband's options."""
    for table in tables()["protein"]:
        for gap_open, gap_extend, *_ in table["gaps"]:
            name = table["matrix"]
            command = f"blastp -comp_based_stats 0 -matrix {name} {_gaps(gap_open, gap_extend)}"
            matrix = str(NCBI_MATRICES / name)
            yield command, {"matrix": matrix, "gap_open": gap_open, "gap_extend": gap_extend}


def nucleotide_scorings() -> Iterator[Scoring]:
    """Likewise, and the `dna` preset, which is a multiple of one of them."""
    rows = [(t["match"], t["mismatch"], *row[:2]) for t in tables()["dna"] for row in t["gaps"]]
    for match, mismatch, gap_open, gap_extend in [*rows, (2, 4, 6, 2)]:
        # Only megablast has gaps that cost match / 2 + mismatch a letter, and it calls them 0, 0.
        linear = gap_open == gap_extend == match / 2 + mismatch
        task = f"megablast {_gaps(0, 0)}" if linear else f"blastn {_gaps(gap_open, gap_extend)}"
        command = f"blastn -dust no -word_size 11 -reward {match} -penalty -{mismatch} -task {task}"
        letters = {"match": match, "mismatch": mismatch, "strand": "both"}
        yield command, letters | {"gap_open": gap_open, "gap_extend": gap_extend}


def _gaps(gap_open: float, gap_extend: float) -> str:
    return f"-gapopen {gap_open - gap_extend:g} -gapextend {gap_extend:g}"


def blast_hits(command: str, queries: list[str], targets: list[str]) -> Iterator[tuple[Any, ...]]:
    """The query, the target and the best HSP of each hit. JSON has more digits than a table."""
    files = {"a": as_fasta(queries), "b": as_fasta(targets)}
    text = output_of(f"{command} -query a -subject b -outfmt 15", **files)
    for query, output in enumerate(json.loads(text)["BlastOutput2"]):
        for search in output["report"]["results"]["bl2seq"]:
            for hit in search["hits"]:
                yield query, int(hit["description"][0]["title"][1:]), hit["hsps"][0]


def agrees_with_blast(
    scorings: list[Scoring], queries: list[str], targets: list[str], factor: float
) -> bool:
    """Of the hits for which BLAST finds the optimal score, and an E-value that is not 0."""
    bits, ratios = [], []
    for command, options in scorings:
        table = kband.align_pairs(
            queries, targets, paired=False, mode="local", evalue=True, score_only=True, **options
        )
        rows, before = table.to_pylist(), len(bits)
        for query, target, hsp in blast_hits(command, queries, targets):
            row = rows[query * len(targets) + target]
            if hsp["score"] == row["score"] and hsp["evalue"] > 1e-180:
                bits.append(abs(row["bit_score"] / hsp["bit_score"] - 1))
                ratios.append(row["evalue"] / hsp["evalue"])
        if len(bits) == before:
            sys.exit(f"{command} found no optimal alignment")
    low, median, high = np.quantile(ratios, [0, 0.5, 1])
    print(
        f"{scorings[0][0].split()[0]}, {len(scorings)} scorings, {len(bits):,} hits: bit scores "
        f"differ by at most {max(bits):.0e} of their value; E-values are {low:.4f} to {high:.4f} "
        f"times BLAST's, median {median:.4f}"
    )
    return bool(max(bits) < 1e-5 and 1 / factor < low and high < factor)


def chance_hits_are_as_expected(name: str, sequences: list[str], count: int, pooled: bool) -> bool:
    """Each of `count` shuffled queries should have E hits with an E-value of at most E.

    The statistics assume one composition for all sequences, which holds if their letters are
    `pooled`. Otherwise the counts are only reported.
    """
    rng, pool = random.Random(1), "".join(sequences)

    def shuffled(sequence: str) -> str:
        return "".join(rng.sample(pool if pooled else sequence, len(sequence)))

    queries, targets = (list(map(shuffled, rng.choices(sequences, k=count))) for _ in range(2))
    table = kband.align_pairs(
        queries, targets, paired=False, mode="local", evalue=True, score_only=True
    )
    found = {limit: int((table["evalue"].to_numpy() <= limit).sum()) for limit in (0.1, 1, 10)}
    counts = (f"{hits:,} of {limit * count:,g} at {limit}" for limit, hits in found.items())
    print(f"shuffled {name}, hits found of those expected: {', '.join(counts)}")
    return not pooled or all(0.5 < hits / (limit * count) < 2 for limit, hits in found.items())


def scikit_bio_reads_blast6(proteins: list[str]) -> bool:
    command = f"{sys.executable} -m kband align a --mode local --max-evalue 1 --format blast6"
    text = output_of(command, a=as_fasta(proteins))
    frame = skbio.io.read(
        io.StringIO(text), format="blast+6", into=pd.DataFrame, default_columns=True
    )
    rows = kband.all_vs_all(proteins, mode="local", max_evalue=1)
    print(f"scikit-bio reads {len(frame)} lines of blast6, for {len(rows)} rows")
    return np.allclose(frame["evalue"], rows["evalue"], rtol=0.005, atol=1e-300)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shuffled", type=int, default=500, help="Queries. Default: 500.")
    count = parser.parse_args().shuffled
    kinases, genes = read(DATA / "kinases.fa"), read(DATA / "rrna16s.fa")
    rng = random.Random(1)
    reads = [gene[start : start + size] for gene in genes[:4] for start, size in PIECES]
    targets = [gene[rng.randrange(100) :] for gene in genes[::10]]
    results = [
        agrees_with_blast(list(protein_scorings()), kinases[:4], kinases, 1.001),
        agrees_with_blast(list(nucleotide_scorings()), reads, targets, 1.5),
        chance_hits_are_as_expected("kinases, pooled", kinases, count, True),
        chance_hits_are_as_expected("kinases, each alone", kinases, count, False),
        chance_hits_are_as_expected(
            "16S pieces, pooled", [gene[:400] for gene in genes], count, True
        ),
        scikit_bio_reads_blast6(kinases),
    ]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
