"""Build the benchmark's data folder from Debian's example packages.

Needs apt-get, dpkg-deb and minimap2, which only finds the pairs. The packages are not installed.
The CDR3s are simulated by olga, from the `benchmark` extra.
"""

import argparse
import random
import re
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

from Bio import SeqIO
from Bio.Seq import reverse_complement
from workloads import edited
from xopen import xopen

PACKAGES = [
    "microbiomeutil-data",
    "mmseqs2-examples",
    "python3-nanoget-examples",
    "ragout-examples",
    "vsearch-examples",
]
SETS = {
    "rrna16s": ("rRNA16S.gold.fasta", 600),
    "amplicons": ("BioMarKs50k.fsa.gz", 2000),
    "proteins": ("DB.fasta.gz", 1500),
}


def read(path: Path) -> dict[str, str]:
    with xopen(path, encoding="latin-1") as file:
        kind = "fastq" if ".fastq" in path.name else "fasta"
        return {record.id: str(record.seq).upper() for record in SeqIO.parse(file, kind)}


def write(path: Path, sequences: Iterable[str]) -> None:
    with xopen(path, "w") as file:
        file.writelines(f">{number}\n{letters}\n" for number, letters in enumerate(sequences))


def placed(queries: Path, targets: Path, *options: str) -> list[tuple[str, str]]:
    """Each piece of a query that minimap2 places, with its piece of the target."""
    command = ["minimap2", *options, "--secondary=no", targets, queries]
    lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
    query_of, target_of, pairs = read(queries), read(targets), []
    for query, _, start, end, strand, target, _, low, high, *_ in map(str.split, lines):
        piece = query_of[query][int(start) : int(end)]
        piece = reverse_complement(piece) if strand == "-" else piece
        pairs.append((piece, target_of[target][int(low) : int(high)]))
    return pairs


def write_jobs(amplicons: Path, genes: Path, out: Path) -> None:
    """The inputs of whole searches and clusterings, as plain FASTA with their own ids."""

    def save(name: str, records: Iterable[tuple[object, str]]) -> None:
        (out / name).write_text("".join(f">{id}\n{letters}\n" for id, letters in records))

    chance, all_amplicons, all_genes = random.Random(0), read(amplicons), read(genes)
    save("amp50k.fa", all_amplicons.items())
    save("16s.fa", all_genes.items())
    others = [all_genes.pop(id) for id in chance.sample(list(all_genes), 500)]
    starts = ((gene, chance.randrange(len(gene) - 250)) for gene in chance.choices(others, k=5000))
    save("reads.fa", enumerate(gene[start : start + 250] for gene, start in starts))
    save("refs.fa", all_genes.items())
    distinct = chance.sample(list(all_amplicons.values()), 10_100)
    repeated = distinct[100:] + chance.choices(distinct[100:], k=90_000)
    save("repeats.fa", enumerate(chance.sample(repeated, len(repeated))))
    save("refs100.fa", enumerate(distinct[:100]))
    if not (out / "cdr3_1m.fa").exists():  # it takes minutes
        command = ["olga-generate_sequences", "--humanTRB", "-n", "1000000", "--seed", "1"]
        lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        save("cdr3_1m.fa", enumerate(re.findall(r"^[ACGT]+\t([A-Z]+)\t", lines, re.MULTILINE)))


def build(root: Path, out: Path) -> None:
    def find(name: str) -> Path:
        return min(root.rglob(name))

    write_jobs(find(SETS["amplicons"][0]), find(SETS["rrna16s"][0]), out)
    chance = random.Random(0)
    for name, (source, count) in SETS.items():
        write(out / f"{name}.fa.gz", chance.sample(list(read(find(source)).values()), count))
    coli, col, n315 = (find(f"{name}.fasta.gz") for name in ("MG1655-K12", "COL", "N315"))
    genome, aureus = (next(iter(read(path).values())) for path in (coli, col))
    reads = placed(find("reads.fastq.gz"), coli, "-x", "map-ont")
    # Joined over longer gaps, the genomes are one block, on which the peer is too slow to repeat.
    blocks = placed(col, n315, "-x", "asm5", "-r", "5k,5k", "-g", "5k")
    paired = {
        "nanopore": [pair for pair in reads if len(pair[0]) >= 1000],
        "strains": sorted(blocks, key=lambda pair: -len(pair[0]))[:4],
        "megabase": [(genome[:1_000_000], edited(genome[:1_000_000], 0.05, chance))],
        "unrelated": [(aureus[:100_000], genome[:100_000])],
    }
    for name, pairs in paired.items():
        write(out / f"{name}.query.fa.gz", (query for query, _ in pairs))
        write(out / f"{name}.target.fa.gz", (target for _, target in pairs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    out = parser.parse_args().out
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["apt-get", "download", *PACKAGES], cwd=folder, check=True)
        for package in list(Path(folder).glob("*.deb")):
            subprocess.run(["dpkg-deb", "--extract", package, folder], check=True)
        build(Path(folder), out)


if __name__ == "__main__":
    main()
