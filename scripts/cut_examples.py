"""Cut the files in configs/data from Debian's microbiomeutil-data and mmseqs2-examples.

Usage: cut_examples.py [ROOT], where ROOT is where the two packages are unpacked (default: /).
"""

import gzip
import re
import sys
from itertools import groupby, islice, pairwise
from pathlib import Path
from typing import TypeVar

import pyarrow as pa
import pyarrow.parquet as pq
from Bio import SeqIO
from Bio.SeqRecord import SeqRecord

T = TypeVar("T")

DATA = Path(__file__).parent.parent / "configs" / "data"
GENES = "usr/share/microbiomeutil-data/RESOURCES/rRNA16S.gold.fasta"
PROTEINS = "usr/share/doc/mmseqs2/example-data/DB.fasta.gz"
# What lies between the sites of the primers 515F and 806R.
V4 = re.compile(r"GTG[CT]CAGC[AC]GCCGCGGTAA(.{240,260})ATTAGA[AT]ACCC")


def read_genes(root: Path) -> list[SeqRecord]:
    """The genes in upper case, sorted by lineage, with the lineage as their description."""
    genes = [gene.upper() for gene in SeqIO.parse(root / GENES, "fasta")]
    for gene in genes:
        gene.description = gene.description.split("\t")[-1].strip()
    return sorted(genes, key=lambda gene: (gene.description, gene.id))


def spread(items: list[T], count: int) -> list[T]:
    """Pick a number of evenly spaced items."""
    return items[:: len(items) // count][:count]


def main(root: Path) -> None:
    genes = read_genes(root)
    genera = [list(members) for _, members in groupby(genes, lambda gene: gene.description)]
    large = [genus for genus in genera if len(genus) >= 5]
    chosen = [gene for genus in spread(large, 20) for gene in genus[:5]]
    SeqIO.write(chosen, DATA / "rrna16s.fa", "fasta")

    genus = max(genera, key=len)[:12]
    turned = [
        gene.reverse_complement(id=f"{gene.id}_reversed", description=True) for gene in genus[8:]
    ]
    SeqIO.write(genus[:8] + turned, DATA / "both_strands.fa", "fasta")

    regions = [(gene.id, found[1]) for gene in genes if (found := V4.search(str(gene.seq)))]
    rows = [
        {"query_id": query[0], "target_id": target[0], "query": query[1], "target": target[1]}
        for query, target in spread(list(pairwise(regions)), 200)
    ]
    pq.write_table(pa.Table.from_pylist(rows), DATA / "v4_pairs.parquet", compression="zstd")

    with gzip.open(root / PROTEINS, "rt") as file:
        kinases = (p for p in SeqIO.parse(file, "fasta") if "kinase" in p.description)
        short = (protein for protein in kinases if len(protein) < 600)
        SeqIO.write(islice(short, 60), DATA / "kinases.fa", "fasta")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "/"))
