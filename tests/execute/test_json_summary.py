import json

import pytest

import kband


def test_status_prints_json_for_an_unfinished_and_a_finished_run(cli, genes, tmp_path):
    out, file = tmp_path / "out", tmp_path / "shard.json"
    cli("align", genes, "-o", out, "--parts", 2, "--shard", "0/2", "--summary", file)
    ended = cli("status", out, "--json")
    half, shard = json.loads(ended.out), json.loads(file.read_text())
    assert (ended.status, half["complete"], half["done"], len(half["missing"])) == (1, False, 1, 1)
    assert (shard["shard"], shard["pairs"], shard["complete"]) == ("0/2", half["kept"], True)
    cli("run", out)
    whole = json.loads(cli("status", out, "--json").out)
    assert whole["complete"] and (whole["queries"], whole["pairs"], whole["kept"]) == (12, 66, 66)
    assert whole["columns"] == kband.open_run(out).table().column_names


@pytest.mark.parametrize("output", ["out", "out.tsv", "-"])
def test_a_summary_is_written_for_every_kind_of_output(cli, genes, tmp_path, monkeypatch, output):
    monkeypatch.chdir(tmp_path)
    for top in (1, 2):
        words = ("--top", top, "-o", output, "--overwrite", "-q", "--summary", "run.json")
        assert cli("align", genes, *words).status == 0
        summary = json.loads((tmp_path / "run.json").read_text())
        assert (summary["kept"], summary["dropped"]) == (12 * top, 132 - 12 * top)
        assert summary["settings"]["top"] == top


@pytest.mark.parametrize("name", ["genes.fa", "out/manifest.json", "out", "nowhere/run.json", "-"])
def test_a_summary_replaces_nothing_else(cli, genes, monkeypatch, name):
    monkeypatch.chdir(genes.parent)
    before = genes.read_bytes()
    ended = cli("align", genes, "-o", "out", "--summary", name)
    assert ended.status == 2 and f"summary {name}" in ended.err
    assert genes.read_bytes() == before and not kband.open_run("out").status().done
