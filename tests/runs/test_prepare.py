import json
import shutil
import tomllib

import pytest

import kband


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


@pytest.fixture
def out(cli, genes, tmp_path):
    assert cli("align", genes, "-o", tmp_path / "out", "--parts", 5).status == 0
    return tmp_path / "out"


def test_the_same_command_again_skips_the_finished_parts(cli, genes, out, digest):
    expected, before = digest(out), snapshot(out / "alignments")
    lost = out / "alignments" / "part-00002.parquet"
    lost.unlink()
    ended = cli("align", genes, "-o", out, "--parts", 5, "--threads", 3, "--memory", "1G")
    assert ended.status == 0 and "4 of 5 parts already done" in ended.err
    after = snapshot(out / "alignments")
    assert [path for path in after if after[path] != before[path]] == [lost]
    assert digest(out) == expected


def test_a_run_carries_on_after_it_is_moved_and_its_inputs_are_gone(cli, genes, out, digest):
    expected = digest(out)
    moved = out.rename(out.with_name("moved"))
    genes.unlink()
    shutil.rmtree(moved / "alignments")
    assert cli("run", moved).status == 0
    assert digest(moved) == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--gap-open", 7], "gap_open was 6"),
        (["--mode", "local"], 'is now "local"'),
        (["--min-identity", "90%"], "min_identity was not set, and is now 0.9"),
        (["--format", "arrow"], 'format was "parquet"'),
        (["--score-only"], "score_only was false"),
    ],
)
def test_changed_settings_are_refused_by_name(cli, genes, out, options, message):
    before = snapshot(out)
    for command in (["align", genes, "-o", out, "--parts", 5], ["run", out]):
        ended = cli(*command, *options)
        assert ended.status == 2 and message in ended.err and "--overwrite" in ended.err
    assert snapshot(out) == before


def test_a_changed_letter_is_refused_but_a_moved_and_rewrapped_input_is_not(cli, genes, out):
    moved = genes.with_name("moved.fa")
    moved.write_text(genes.read_text().replace("\n", "\r\n\r\n"))
    assert cli("align", moved, "-o", out, "--parts", 5).status == 0
    genes.write_text(genes.read_text().replace("A", "C", 1))
    ended = cli("align", genes, "-o", out, "--parts", 5)
    assert ended.status == 2 and "the query input has changed" in ended.err


def test_a_matrix_file_is_compared_by_its_values(cli, fasta, tmp_path):
    sequences = fasta("two.fa", {"a": "ACCA", "b": "ACA"})
    matrix = tmp_path / "scores.txt"
    matrix.write_text("  A C\nA 2 -1\nC -1 2\n")
    command = ("align", sequences, "-o", tmp_path / "out", "--matrix")
    assert cli(*command, matrix).status == 0
    (tmp_path / "sub").mkdir()
    assert cli(*command, shutil.copy(matrix, tmp_path / "sub")).status == 0
    matrix.write_text("  A C\nA 3 -1\nC -1 2\n")
    ended = cli(*command, matrix)
    assert ended.status == 2 and "values in the matrix" in ended.err
    matrix.unlink()
    assert cli("run", tmp_path / "out").status == 0


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--preset", "needle"],
        ["--preset", "lcs"],
        ["--free-ends", "query-end,target-start", "--strand", "both", "--min-identity", "70%"],
        ["--matrix", "HOXD70", "--gap-open", 400, "--gap-extend", 30.5, "--top", 2],
    ],
)
def test_the_recorded_config_repeats_the_run_elsewhere(cli, genes, digest, options, monkeypatch):
    monkeypatch.chdir(genes.parent)
    assert cli("align", genes.name, "-o", "out", *options).status == 0
    assert "gap_extend" in tomllib.loads((genes.parent / "out/config.toml").read_text())
    monkeypatch.chdir("out/alignments")
    assert cli("run", "../config.toml", "-o", "../../again").status == 0
    assert digest("../../again") == digest("..")
    assert cli("run", "../config.toml").status == 0


def test_overwriting_removes_only_kbands_own_files(cli, genes, out):
    notes = [out / "notes.txt", out / "alignments" / "part-of-my-notes.txt"]
    for path in notes:
        path.write_text("mine")
    assert cli("align", genes, "-o", out, "--overwrite", "--format", "arrow").status == 0
    assert [path.read_text() for path in notes] == ["mine", "mine"]
    assert not list(out.rglob("*.parquet"))
    assert len(kband.open_run(out).table()) == 66


def test_overwriting_with_bad_input_loses_nothing(cli, fasta, out):
    before = snapshot(out)
    assert cli("align", fasta("bad.fa", {"a": "AC!T"}), "-o", out, "--overwrite").status == 2
    assert snapshot(out) == before


@pytest.mark.parametrize("name", ["thesis.txt", "config.toml", "manifest.json", "inputs/a.fa"])
@pytest.mark.parametrize("options", [[], ["--overwrite"]])
def test_a_folder_that_holds_anything_else_is_never_touched(cli, genes, tmp_path, name, options):
    path = tmp_path / "mine" / name
    path.parent.mkdir(parents=True)
    path.write_text("{}")
    before = snapshot(tmp_path / "mine")
    ended = cli("align", genes, "-o", tmp_path / "mine", *options)
    assert ended.status == 2 and "not a kband run" in ended.err
    assert snapshot(tmp_path / "mine") == before


def test_bad_input_leaves_no_folder_behind(cli, genes, tmp_path):
    before = set(tmp_path.iterdir())
    assert cli("align", tmp_path / "missing.fa", "-o", tmp_path / "a" / "b").status == 2
    assert cli("align", genes, "-o", tmp_path / "a", "--gap-open", 1, "--gap-extend", 2).status == 2
    assert cli("align", genes, "-o", tmp_path / "a.sam", "--score-only").status == 2
    assert set(tmp_path.iterdir()) == before


def test_a_newer_format_is_refused_by_every_command(cli, genes, out):
    manifest = out / "manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format_version": 3}))
    with (out / "config.toml").open("a") as config:
        config.write("option_of_the_future = 1\n")
    for command in (["status"], ["verify"], ["run"], ["export"], ["align", genes, "-o"]):
        ended = cli(*command, out)
        assert ended.status == 2 and "newer kband" in ended.err


def test_a_damaged_manifest_is_refused_until_overwritten(cli, genes, out):
    manifest = out / "manifest.json"
    manifest.write_text(manifest.read_text().replace('"pairs": 66', '"pairs": 65'))
    ended = cli("run", out)
    assert ended.status == 1 and "manifest.json is damaged" in ended.err
    assert cli("align", genes, "-o", out, "--overwrite").status == 0


@pytest.mark.parametrize("name", ["my run [1]", "-run", "gène", "$(x) 'y'", "latin\udce9"])
def test_a_run_is_carried_on_whatever_its_paths_are_called(cli, genes, name, monkeypatch):
    monkeypatch.chdir(genes.parent)
    try:
        query = genes.rename(genes.with_name(f"{name}.fa"))
    except OSError:
        pytest.skip("this file system takes only UTF-8 names")
    assert cli("align", query, f"--output={name}", "--parts", 2, "--shard", "0/2").status == 0
    assert cli("run", f"./{name}").status == cli("verify", f"./{name}").status == 0


def test_a_file_with_a_matrixs_name_is_not_recorded_for_it(cli, genes, monkeypatch):
    monkeypatch.chdir(genes.parent)
    genes.with_name("NUC.4.4").write_text("something else")
    assert cli("align", genes, "--preset", "needle", "-o", "out").status == 0
    assert cli("run", "out/config.toml", "-o", "again").status == 0
