import os
import subprocess
import sys

import duckdb
import pandas as pd
import pyarrow.parquet as pq
import pytest

import kband


def test_pyarrow_pandas_and_duckdb_read_the_folder_as_it_is(cli, genes, tmp_path):
    ended = cli("align", genes, "-o", tmp_path / "out", "--parts", 6)
    folder, expected = tmp_path / "out" / "alignments", kband.all_vs_all(genes)
    assert (ended.status, ended.out) == (0, "")
    for said in ("66 (12 sequences, all-vs-all)", "Scoring  DNA", "Methods", str(folder)):
        assert said in ended.err
    assert pq.read_table(folder) == expected
    assert list(pd.read_parquet(folder)["cigar"]) == expected["cigar"].to_pylist()
    [(total,)] = duckdb.execute("select sum(score) from read_parquet(?)", [str(folder)]).fetchall()
    assert total == sum(expected["score"].to_pylist())


def test_a_file_and_standard_output_have_the_rows_in_order(cli, genes, tmp_path):
    assert cli("align", genes, "-o", tmp_path / "rows.parquet", "--parts", 20).status == 0
    assert pq.read_table(tmp_path / "rows.parquet") == kband.all_vs_all(genes)
    assert {path.name for path in tmp_path.iterdir()} == {"genes.fa", "rows.parquet"}
    ended = cli("align", genes, "--parts", 20, "--threads", 4, "-q")
    assert (ended.err, ended.out) == ("", cli("align", genes).out)
    assert len(ended.out.splitlines()) == 67


def test_options_may_stand_between_the_files_and_penalties_may_be_negative(cli, genes):
    ended = cli("align", genes, "--paired", "--mismatch", "-4", genes)
    assert ended.status == 0 and ended.out == cli("align", genes, genes, "--paired").out


def test_an_input_is_never_the_output(cli, genes):
    before = genes.read_text()
    for query in (genes, genes.with_name("*.fa"), genes.parent):
        ended = cli("align", query, "-o", genes)
        assert ended.status == 2 and "is an input" in ended.err
    assert genes.read_text() == before


def test_one_sequence_gives_no_rows_and_says_so(cli, fasta, tmp_path):
    ended = cli("align", fasta("one.fa", {"a": "ACGT"}), "-o", tmp_path / "out")
    assert ended.status == 0 and "gives no pairs" in ended.err
    assert len(pq.read_table(tmp_path / "out" / "alignments")) == 0
    assert cli("verify", tmp_path / "out").status == cli("plan", tmp_path / "out").status == 0


def test_a_reader_that_leaves_ends_the_run_quietly(fasta, family, tmp_path):
    path = fasta("many.fa", family(400, 60))
    (scratch := tmp_path / "scratch").mkdir()
    with subprocess.Popen(
        [sys.executable, "-m", "kband", "align", path, "-q"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | {"TMPDIR": str(scratch)},
    ) as process:
        assert process.stdout.readline().startswith(b"query_index")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("ending", ["bam", "XLSX", "json", "aln", "html", "gz", "fna"])
def test_a_files_ending_makes_a_folder_only_with_a_trailing_slash(cli, genes, tmp_path, ending):
    out = tmp_path / f"y.{ending}"
    ended = cli("align", genes, "-o", out)
    assert ended.status == 2 and "trailing slash" in ended.err
    assert list(tmp_path.iterdir()) == [genes]
    assert cli("align", genes, "-o", f"{out}/").status == 0
    assert "already done" in cli("align", genes, "-o", out).err


def test_a_run_repeated_on_standard_output_is_tsv(cli, genes, tmp_path):
    out = tmp_path / "out"
    assert cli("align", genes, "-o", out).status == 0
    for source in (out, out / "config.toml"):
        assert cli("run", source, "-o", "-").out == cli("align", genes).out
    assert "trailing slash" in cli("run", out, "-o", tmp_path / "y.bam").err
