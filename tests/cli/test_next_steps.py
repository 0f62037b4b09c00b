"""A command that is given the wrong kind of thing says what to type instead."""

import gzip
import os
import shlex

import pytest

from kband.execute.runner import Runner


@pytest.fixture(autouse=True)
def _beside_the_genes(genes, monkeypatch):
    monkeypatch.chdir(genes.parent)


@pytest.fixture
def stopped(cli, monkeypatch):
    """Run a command that is interrupted before its first part."""

    def interrupt(attempt):
        raise KeyboardInterrupt

    def run(*words):
        with monkeypatch.context() as patch:
            patch.setattr(Runner, "finish", interrupt)
            assert cli(*words).status == 130

    return run


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("run genes.fa", "`kband align genes.fa`"),
        ("run unnamed", "`kband align unnamed`"),
        ("plan genes.fa.gz", "`kband plan --query genes.fa.gz`"),
        ("align job.toml", "`kband run`"),
        ("align out/config.toml", "`kband run`"),
        ("export rows.parquet -o a.tsv", "A run folder is needed"),
        ("status out/alignments", "inside the run out:"),
        ("export out/alignments/part-00000.parquet", "inside the run out:"),
    ],
)
def test_the_wrong_kind_of_file_leads_to_the_right_command(cli, genes, words, advice):
    genes.with_name("unnamed").write_bytes(genes.read_bytes())
    genes.with_name("genes.fa.gz").write_bytes(gzip.compress(genes.read_bytes()))
    genes.with_name("job.toml").write_text('# One, two\nquery = "genes.fa"  # all, once\n')
    genes.with_name("rows.parquet").touch()
    assert cli("align", genes, "-o", "out").status == 0
    ended = cli(*words.split())
    assert ended.status == 2 and advice in ended.err, ended.err


@pytest.mark.parametrize(
    ("name", "flags"),
    [("k.tsv", ""), ("my k.tsv", "--as-matrix identity"), ("k", "--format paf")],
)
def test_a_stopped_file_is_finished_by_the_commands_advised(cli, stopped, genes, name, flags):
    stopped("align", genes, "-o", name, *flags.split())
    for command in ("status", "run"):
        assert f"is in {name}.kband" in cli(command, name).err
    advice = cli("run", f"{name}.kband").err.splitlines()[-1]
    assert advice == cli("status", f"{name}.kband").out.splitlines()[-1]
    assert cli(*shlex.split(advice)[2:]).status == 0
    assert genes.with_name(name).read_text() == cli("align", genes, *flags.split()).out


def test_a_folder_that_is_no_files_run_advises_no_export(cli, genes):
    ended = cli("align", genes, "-o", "x.kband")
    assert ended.status == 0 and "kband export" not in ended.err


def test_a_run_that_was_to_replace_sequences_resumes_without_overwrite(cli, stopped, genes, fasta):
    old = fasta("old.fa", {"a": "ACGT"})
    stopped("align", genes, "-o", old, "--overwrite")
    assert cli("align", genes, "-o", old).status == 0


def test_sequences_saved_since_a_run_was_stopped_are_kept(cli, stopped, genes, fasta):
    stopped("align", genes, "-o", "new.fa")
    os.utime("new.fa.kband/.kband", (0, 0))
    assert cli("align", genes, "-o", fasta("new.fa", {"a": "ACGT"})).status == 2
