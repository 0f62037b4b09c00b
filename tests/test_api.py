import pkgutil

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import kband
from kband.execute import in_memory

QUERIES, TARGETS = ["GATTACA", "", "ACGT"], ["GATACA", "AC", "ACGT"]


@pytest.mark.parametrize("form", [str, str.encode, Seq, lambda text: SeqRecord(Seq(text), "id")])
def test_one_pair_is_aligned_in_any_form(form):
    alignment = kband.align(form("GATTACA"), form("GATACA"), preset="edit")
    assert (alignment.score, alignment.cigar) == (-1, "2=1I4=")


def test_one_pair_may_come_from_files_of_one_record(fasta, genes):
    path = fasta("one.fa", {"first": "GATTACA"})
    assert kband.align(path, "GATTACA").query_id == "first"
    with pytest.raises(kband.InputError, match="one sequence on each side"):
        kband.align(genes, "GATTACA")


def test_the_name_of_a_file_does_not_pass_for_a_protein(genes, monkeypatch):
    monkeypatch.chdir(genes.parent)
    with pytest.raises(kband.InputError, match=r"'genes\.fa' is a file"):
        kband.align("genes.fa", "GATTACA")


@pytest.mark.parametrize("form", [list, tuple, np.array, pd.Series, pa.array])
def test_row_i_is_pair_i(form):
    table = kband.align_pairs(form(QUERIES), form(TARGETS), preset="edit")
    assert table["score"].to_pylist() == [-1, -2, 0]
    assert table["query_index"].to_pylist() == table["target_index"].to_pylist() == [0, 1, 2]


def test_unpaired_sides_give_every_query_with_every_target():
    table = kband.align_pairs(QUERIES, TARGETS[:2], paired=False)
    assert table["query_index"].to_pylist() == [0, 0, 1, 1, 2, 2]


@pytest.mark.parametrize("sequences", [[], ["ACGT"]])
def test_no_pairs_give_an_empty_table_with_all_columns(sequences):
    assert kband.all_vs_all(sequences) == kband.all_vs_all(QUERIES).slice(0, 0)


@pytest.mark.parametrize("options", [{}, {"top": 2}, {"mode": "local", "min_score": 60}])
def test_every_door_gives_the_same_rows(genes, tmp_path, monkeypatch, options):
    expected = kband.all_vs_all(genes, **options)
    assert len(expected) > 0
    config = kband.Config(query=genes, output=tmp_path / "out", parts=7, **options)
    batches = kband.bag(config).compute(scheduler="threads")
    assert pa.Table.from_batches(batches) == expected
    assert kband.open_run(config.output).status().done == ()

    run = kband.run(config)
    assert run.table() == run.dataset().to_table() == expected
    assert kband.open_run(run.path).table(["score"]) == expected.select(["score"])
    assert pa.Table.from_batches(kband.bag(run.path).compute(scheduler="sync")) == expected

    monkeypatch.setattr(in_memory, "QUICK_CELLS", 0)
    monkeypatch.setattr("kband.pairs.partitions._GRAIN", 1e4)
    assert kband.all_vs_all(genes, threads=3, **options) == expected


def test_a_config_file_is_run_with_keywords_over_it(genes):
    path = genes.with_name("job.toml")
    path.write_text('query = "genes.fa"\ntop = 3')
    status = kband.run(path, top=1).status()
    assert status.complete and (status.kept, status.dropped) == (12, 120)


def test_a_tilde_is_the_home_folder_in_every_path(genes, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (elsewhere := tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(elsewhere)
    rows = kband.run(kband.Config(query="~/genes.fa", output="~/out")).table()
    assert not list(elsewhere.iterdir())
    assert kband.open_run("~/out").table() == rows == kband.all_vs_all("~/genes.fa")
    assert kband.run("~/out").path == tmp_path / "out"
    assert kband.Config.from_file("~/out/config.toml").output == tmp_path / "out"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kband.align("A", "C", gapopen=1), "did you mean 'gap_open'"),
        (lambda: kband.align("A", "C", top=1), "a filter needs many pairs"),
        (lambda: kband.align("A", None), "target"),
        (lambda: kband.align_pairs(QUERIES, TARGETS[:2]), "3.*2"),
        (lambda: kband.all_vs_all(QUERIES, output="out"), "option of kband.run"),
        (lambda: kband.run(kband.Config()), "give a query"),
        (lambda: kband.run(kband.Config(query="a.fa"), output="a.tsv"), "needs a run folder"),
        (lambda: kband.run(kband.Config(), thread=1), "did you mean 'threads'"),
        (lambda: kband.open_run("nowhere"), "not a run folder"),
        (lambda: kband.open_run(None), "must be a path"),
        (lambda: kband.run({"query": "a.fa"}), "must be a path"),
        (lambda: kband.all_vs_all("a\0.fa"), "must be a path"),
    ],
)
def test_a_wrong_call_raises_kbands_error(call, message):
    with pytest.raises(kband.KbandError, match=message):
        call()


def test_no_package_or_module_has_a_public_name():
    submodules = {module.name for module in pkgutil.iter_modules(kband.__path__)}
    assert "engine" in submodules and not submodules & set(kband.__all__)


def test_keywords_alone_make_a_job(genes, tmp_path):
    expected = kband.all_vs_all(genes)
    assert kband.run(query=genes, output=tmp_path / "out").table() == expected
    assert pa.Table.from_batches(kband.bag(query=genes).compute(scheduler="sync")) == expected
    with pytest.raises(kband.ConfigError, match="give an output with no file ending"):
        kband.run(query=genes, output=tmp_path / "x.tsv")


def test_a_column_named_twice_is_refused(genes):
    with pytest.raises(kband.ConfigError, match="'score' is named twice"):
        kband.run(query=genes).table(["score", "k", "score"])


def test_a_tilde_is_the_home_folder_for_a_matrix_and_a_gap_table(fasta, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "scores").write_text("A C\nA 7\nC 0 1\n")
    (tmp_path / "gaps").write_text("3\n")
    assert kband.align("AC", "A", matrix="~/scores", gap_function="table:~/gaps").score == 4
    (path := tmp_path / "job.toml").write_text('matrix = "~/scores"\ngap_function = "table:~/gaps"')
    run = kband.run(path, query=fasta("two.fa", {"a": "AC", "b": "A"}))
    assert run.table()["score"].to_pylist() == [4]
