import io

import numpy as np
import pytest
from Bio import SearchIO, SeqIO
from Bio.Seq import reverse_complement

from kband.export.hits import _three_digits

QUERY = {"read": "TTT" + reverse_complement("GATTACAGGCTAACGTCCATGCAT") + "G"}
TARGET = {"ref": "GGGGGGATTACAGGCTTTAACGTCGATGCATGG"}
LOCAL = "--mode local --strand both --match 2 --mismatch 3 --gap-open 4 --gap-extend 1"


def test_a_paf_line_on_the_minus_strand(stored, exported):
    fields = "read 28 3 27 - ref 33 5 31 23 26 255 NM:i:3 AS:i:38 cg:Z:10=2D7=1X6="
    assert exported(stored(QUERY, TARGET, options=LOCAL), "paf").split() == fields.split()


def test_blast_counts_from_one_and_turns_the_subject_round(stored, exported):
    text = exported(stored(QUERY, TARGET, options=LOCAL + " --identity shorter"), "blast")
    assert text == "read\tref\t88.462\t26\t1\t1\t4\t27\t31\t6\n"


@pytest.mark.parametrize(
    ("name", "rest"), [("x.m8", "\t-1\t0"), ("x.b6", "\t-1\t0"), ("x.blast", "")]
)
def test_the_ending_says_whether_blast_has_twelve_columns(cli, stored, tmp_path, name, rest):
    cli("export", stored(QUERY, TARGET, options=LOCAL).path, "-o", tmp_path / name)
    assert (tmp_path / name).read_text() == f"read\tref\t88.462\t26\t1\t1\t4\t27\t31\t6{rest}\n"


def test_evalues_are_written_to_three_digits():
    evalues = np.array([0, 1e-310, 1.2345e-45, 9.994e-5, 9.996e-5, 1e-3, 1, 10, 123456])
    assert _three_digits(evalues).to_pylist() == [
        *("0.0", "0.0", "1.23e-45", "9.99e-5", "1.00e-4", "1.00e-3", "1.00e0", "1.00e1", "1.23e5")
    ]


def test_aligned_fasta_follows_the_target(stored, exported):
    assert exported(stored(QUERY, TARGET, options=LOCAL), "fasta").splitlines() == [
        ">read 4-27 strand=-",
        "GATTACAGGC--TAACGTCCATGCAT",
        ">ref 6-31",
        "GATTACAGGCTTTAACGTCGATGCAT",
    ]


def test_a_decimal_score_is_rounded_in_as_and_kept_beside_it(stored, exported):
    run = stored(
        {"q": "ACGTACGT"}, {"a": "ACGTTTACGT", "b": "ACGTACGT"}, options="--gap-extend .25"
    )
    tags = [line.split("\t")[13:-1] for line in exported(run, "paf").splitlines()]
    assert tags == [["AS:i:10", "sc:f:9.75"], ["AS:i:16"]]


def test_biopython_reads_the_blast_columns_as_the_rows(stored, exported, mapping):
    run = stored(*mapping, options="--mode local --strand both")
    parsed = SearchIO.parse(io.StringIO(exported(run, "blast6")), "blast-tab")
    hits = [hit for query in parsed for hit in query.hsps]
    for hit, row in zip(hits, run.table().to_pylist(), strict=True):
        assert hit.query_range == (row["query_start"], row["query_end"])
        assert hit.hit_range == (row["target_start"], row["target_end"])
        assert hit.hit_strand == (1 if row["strand"] == "+" else -1)
        assert hit.ident_pct == pytest.approx(100 * row["identity"], abs=0.00051)
        assert (hit.mismatch_num, hit.gapopen_num) == (row["mismatches"], row["gap_opens"])


@pytest.mark.parametrize("mode", ["global", "local", "overlap"])
def test_aligned_fasta_spells_out_every_row(stored, exported, mapping, mode, monkeypatch):
    monkeypatch.setattr("kband.export.lines.PIECE_LETTERS", 1000)
    reads, references = mapping
    run = stored(reads, references, options=f"--mode {mode} --strand both")
    records = list(SeqIO.parse(io.StringIO(exported(run, "fasta")), "fasta"))
    for row, query, target in zip(
        run.table().to_pylist(), records[::2], records[1::2], strict=True
    ):
        span = reads[query.id][row["query_start"] : row["query_end"]]
        assert query.seq.replace("-", "") == (
            reverse_complement(span) if row["strand"] == "-" else span
        )
        assert (
            target.seq.replace("-", "")
            == references[target.id][row["target_start"] : row["target_end"]]
        )
        columns = zip(query.seq.upper(), target.seq.upper(), strict=True)
        assert sum(a == b for a, b in columns) == row["matches"]


@pytest.mark.parametrize("format", ["paf", "blast"])
def test_pairs_in_which_nothing_aligns_are_left_out_with_a_notice(cli, stored, format):
    run = stored({"a": "AAAA", "c": "CCCC", "ac": "AACC"}, options="--mode local")
    done = cli("export", run.path, "--format", format)
    assert len(done.out.splitlines()) == 2
    assert "nothing aligns in 1 of the pairs" in done.err


@pytest.mark.parametrize(("format", "columns"), [("paf", 15), ("blast", 10), ("blast6", 12)])
def test_no_id_breaks_a_column(odd_run, exported, format, columns):
    lines = exported(odd_run, format).splitlines()
    assert [len(line.split("\t")) for line in lines] == [columns] * len(odd_run.table())
    assert all(line.replace("\t", "").isprintable() for line in lines)


def test_no_id_breaks_a_fasta_record(odd_run, exported):
    lines = exported(odd_run, "fasta").splitlines()
    assert [len(line.split()) for line in lines] == [3, 1, 2, 1] * len(odd_run.table())
