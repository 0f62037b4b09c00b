import json

import pyarrow as pa
import pytest

import kband
from kband.engine.aligner import RangeAligner
from kband.results import columns

EXTRA = pa.field("extra", pa.int32())


@pytest.fixture
def add_column(monkeypatch):
    """Act as a later version of kband, whose rows always have one more column."""

    def add():
        rows = RangeAligner.rows

        def longer_rows(*arguments, **keywords):
            return (
                batch.set_column(22, EXTRA, batch["k"]) for batch in rows(*arguments, **keywords)
            )

        monkeypatch.setattr(RangeAligner, "rows", longer_rows)
        monkeypatch.setitem(columns.OPTIONAL, "method", [EXTRA])

    return add


@pytest.fixture(params=["parquet", "arrow"])
def align(request, genes, tmp_path):
    return lambda name: kband.run(
        query=genes, output=tmp_path / name, format=request.param, parts=3
    )


def header_of(cli, run):
    return cli("export", run.path, "-o", "-").out.splitlines()[0].split("\t")


def test_an_older_run_keeps_its_columns_and_digest(align, add_column, cli, digest):
    run = align("old")
    table, expected = run.table(), digest(run.path)
    manifest = json.loads((run.path / "manifest.json").read_text())
    del manifest["columns"]
    (run.path / "manifest.json").write_text(json.dumps(manifest))
    run.ledger.part(1).unlink()

    add_column()
    resumed = kband.run(run.path)
    assert resumed.table() == resumed.dataset().to_table() == table
    assert digest(run.path) == expected
    assert header_of(cli, run) == columns.SCHEMA.names


def test_a_run_is_read_with_all_the_columns_that_it_has(
    align, add_column, cli, digest, monkeypatch
):
    plain = digest(align("plain").path)
    add_column()
    path = align("longer").path
    monkeypatch.undo()

    run = kband.open_run(path)
    assert run.table()["extra"] == run.dataset().to_table()["extra"] == run.table(["k"])["k"]
    assert header_of(cli, run) == [*columns.SCHEMA.names, "extra"]
    assert digest(path) != plain


def test_a_changed_list_of_columns_is_damage(align):
    manifest = align("run").path / "manifest.json"
    manifest.write_text(manifest.read_text().replace('["k", "int32"], ', ""))
    with pytest.raises(kband.RunError, match="damaged"):
        kband.open_run(manifest.parent)
