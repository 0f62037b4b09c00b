import subprocess
import sys

import pytest

import kband

PROGRAM = """
import sys
from kband.cli import main
for linkage in ("centroid", "average"):
    assert main([*sys.argv[1:], "--linkage", linkage]) == 0
print(*{"pandas", "dask", "scipy"} & sys.modules.keys())
"""


def test_a_small_clustering_imports_nothing_slow(fasta, tmp_path):
    reads = fasta("reads.fa", {"a;size=2": "GATTACA", "b": "GATACA", "c": "GATACA"})
    words = ("cluster", reads, "--max-edits", "1", "-o", tmp_path / "c.tsv")
    assert subprocess.check_output([sys.executable, "-c", PROGRAM, *words]).split() == []


@pytest.mark.parametrize("stored", [False, True])
def test_the_input_and_the_outputs_may_be_urls(cli, genes, tmp_path, stored):
    source = f"file://{tmp_path}/run" if stored else f"file://{genes}"
    cli("align", genes, "-o", f"file://{tmp_path}/run")
    outputs = ("-o", f"file://{tmp_path}/c.csv", "--centroids", f"file://{tmp_path}/c.fa")
    assert cli("cluster", source, "--min-identity", 0.8, *outputs).status == 0
    kband.cluster(genes, min_identity=0.8, output=tmp_path / "d.csv", centroids=tmp_path / "d.fa")
    for ending in (".csv", ".fa"):
        assert (tmp_path / f"c{ending}").read_text() == (tmp_path / f"d{ending}").read_text()


def test_a_run_that_has_grown_is_clustered_whole(fasta, swarms):
    reads = {f"r{index}": letters for index, letters in enumerate(swarms(3))}
    old, new = dict(list(reads.items())[:25]), dict(list(reads.items())[25:])
    run = kband.run(query=fasta("old.fa", old), min_identity=0.85, quiet=True)
    grown = kband.add(run.path, query=fasta("new.fa", new), quiet=True)
    assert kband.cluster(grown) == kband.cluster(reads, min_identity=0.85)
