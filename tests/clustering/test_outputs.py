import gzip
import random
import re

import pyarrow.csv
import pyarrow.feather
import pyarrow.parquet
import pytest
from Bio.Seq import reverse_complement

import kband
from sequence_sets import mutated

A, B = "GATTACAGGCATCGATTGCA", "CCCGGGTTTAAACCGGTTAA"
READS = {
    "near;size=3": A[:10] + A[11:],
    "a;size=2;sample=x": A,
    "b;size=9;": B,
    "copy;size=2": A.lower(),
    "plain": A[:-1] + "C",
}


@pytest.fixture
def reads(fasta):
    return fasta("reads.fa", READS)


def test_rows_go_to_standard_output_and_a_summary_to_standard_error(cli, reads):
    ended = cli("cluster", reads, "--min-identity", "95%")
    assert ended.out.splitlines() == [
        "index\tid\tcluster\tcentroid_id\tcluster_size\tidentity",
        "0\tnear;size=3\t1\ta;size=2;sample=x\t4\t0.95",
        "1\ta;size=2;sample=x\t1\ta;size=2;sample=x\t4\t",
        "2\tb;size=9;\t0\tb;size=9;\t1\t",
        "3\tcopy;size=2\t1\ta;size=2;sample=x\t4\t1",
        "4\tplain\t1\ta;size=2;sample=x\t4\t0.95",
    ]
    assert "5 sequences, by abundance" in ended.err
    assert re.search("Clusters 2 in .*: 1 singleton, and the largest has 4 sequences", ended.err)
    assert cli("cluster", reads, "--min-identity", "95%", "-q").err == ""


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("c.parquet", pyarrow.parquet.read_table),
        ("c.arrow", pyarrow.feather.read_table),
        ("c.csv.gz", pyarrow.csv.read_csv),
    ],
)
def test_a_file_holds_the_table(cli, reads, tmp_path, name, read):
    assert cli("cluster", reads, "--max-edits", 1, "-o", tmp_path / name).status == 0
    assert read(tmp_path / name) == kband.cluster(reads, max_edits=1)
    assert {path.name for path in tmp_path.iterdir()} == {"reads.fa", name}


def test_ids_stay_text_in_a_spreadsheet(cli, fasta):
    ended = cli("cluster", fasta("f.fa", {"=1+1": A}), "--max-edits", 1, "--format", "csv")
    assert ended.out.splitlines()[1] == "0,'=1+1,0,'=1+1,1,"


def test_centroids_carry_the_summed_size_if_the_input_has_sizes(reads, fasta, tmp_path):
    file = tmp_path / "otus.fa.gz"
    kband.cluster(reads, max_edits=1, centroids=file)
    assert (
        gzip.decompress(file.read_bytes()).decode() == f">b;size=9;\n{B}\n>a;size=8;sample=x\n{A}\n"
    )
    kband.cluster({"x": A, "y;size=4": A}, max_edits=1, centroids=file)
    assert gzip.decompress(file.read_bytes()).decode() == f">x;size=5\n{A}\n"
    kband.cluster({"x": A, "y": A}, max_edits=1, centroids=file)
    assert gzip.decompress(file.read_bytes()).decode() == f">x\n{A}\n"


def test_uc_is_laid_out_as_vsearch_does(cli, reads):
    seed = "a;size=2;sample=x"
    assert cli("cluster", reads, "--max-edits", 1, "--format", "uc").out.splitlines() == [
        "S\t0\t20\t*\t*\t*\t*\t*\tb;size=9;\t*",
        f"S\t1\t20\t*\t*\t*\t*\t*\t{seed}\t*",
        f"H\t1\t20\t100.0\t+\t0\t0\t=\tcopy;size=2\t{seed}",
        f"H\t1\t19\t95.0\t+\t0\t0\t10MI9M\tnear;size=3\t{seed}",
        f"H\t1\t20\t95.0\t+\t0\t0\t20M\tplain\t{seed}",
        "C\t0\t9\t*\t*\t*\t*\t*\tb;size=9;\t*",
        f"C\t1\t8\t*\t*\t*\t*\t*\t{seed}\t*",
    ]
    single = cli("cluster", reads, "--max-edits", 1, "--format", "uc", "--linkage", "single")
    assert single.out.splitlines()[4] == f"H\t1\t20\t*\t+\t0\t0\t*\tplain\t{seed}"


@pytest.mark.parametrize("mode", ["global", "overlap", "local"])
def test_a_uc_alignment_fits_its_letters_on_either_strand_and_in_either_direction(cli, fasta, mode):
    rng = random.Random(1)
    gene = "".join(rng.choices("ACGT", k=90))
    reads = {f"r{i}": "TT" * (i % 3) + mutated(rng, gene[i : 86 - 2 * i], 0.05) for i in range(6)}
    reads |= {"gene": gene} | {f"{name}-": reverse_complement(it) for name, it in reads.items()}
    reads = dict(rng.sample(list(reads.items()), len(reads)))
    options = ("--mode", mode, "--strand", "both", "--min-score", 50, "--format", "uc")
    lines = [
        line.split("\t") for line in cli("cluster", fasta("r.fa", reads), *options).out.split("\n")
    ]
    hits = [line for line in lines if line[0] == "H"]
    assert len(hits) == 12
    for *_, strand, _, _, alignment, name, seed in hits:
        member = iter(reads[name] if strand == "+" else reverse_complement(reads[name]))
        centroid = iter(reads[seed])
        columns = "".join(kind * int(n or 1) for n, kind in re.findall(r"(\d*)(\D)", alignment))
        pairs = [(kind != "I" and next(member), kind != "D" and next(centroid)) for kind in columns]
        assert [*member, *centroid] == []
        assert sum(a == b for a, b in pairs) > 0.9 * columns.count("M") > 50


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["-o", "c.sam"], "sam cannot hold clusters"),
        (["-o", "clusters"], "clusters: give one of the endings .tsv, .csv, .parquet, .arrow, .uc"),
        (["-o", "reads.fa", "--format", "tsv"], "is an input"),
        (["--centroids", "reads.fa"], "is an input"),
        (["--centroids", "-"], "both go to standard output"),
        (["-o", "c.tsv", "--centroids", "./c.tsv"], "both go to c.tsv"),
        (["--centroids", "."], "is a folder"),
        (["--top", "1"], "unknown option '--top'"),
        (["--linkage", "ward"], "linkage must be centroid, single, complete or average"),
    ],
)
def test_mistakes_are_refused_before_any_work(cli, reads, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    before = reads.read_text()
    ended = cli("cluster", "reads.fa", "--max-edits", 1, *words)
    assert (ended.status, ended.out) == (2, "")
    assert message in ended.err
    assert (list(tmp_path.iterdir()), reads.read_text()) == ([reads], before)


def test_alignments_cannot_be_written_as_uc(cli, reads, tmp_path):
    assert "use `kband cluster`" in cli("align", reads, "-o", tmp_path / "a.uc").err
