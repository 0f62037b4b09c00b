import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from xopen import xopen

from kband.base.errors import RunError
from kband.config.export import ENDINGS, ExportOptions
from kband.export.files import export


def test_alignments_are_not_written_in_the_format_of_clusters(cli, stored, families, tmp_path):
    run, file = stored(families), tmp_path / "rows.uc"
    for ended in cli("align", run.config.query, "-o", file), cli("export", run.path, "-o", file):
        assert ended.status == 2 and "use `kband cluster`" in ended.err and not file.exists()


@pytest.mark.parametrize("format", [name for name in ENDINGS if name != "uc"])
def test_align_writes_the_file_that_export_does(cli, stored, families, tmp_path, format):
    run = stored(families)
    direct, later = (tmp_path / f"{name}{ENDINGS[format][0]}" for name in ("direct", "later"))
    # The same parts, as `method` may differ with a pair's neighbours.
    assert cli("align", run.config.query, "-o", direct, "--parts", 3).status == 0
    assert cli("export", run.path, "-o", later).status == 0
    read = {"parquet": pq.read_table, "arrow": lambda path: pa.ipc.open_file(path).read_all()}
    contents = read.get(format, lambda path: path.read_bytes())
    assert contents(direct) == contents(later)


@pytest.mark.parametrize(
    ("ending", "magic"),
    [("gz", b"\x1f\x8b"), ("bz2", b"BZh"), ("xz", b"\xfd7zXZ"), ("zst", b"\x28\xb5\x2f\xfd")],
)
def test_text_is_compressed_as_its_ending_says(
    cli, stored, exported, families, tmp_path, ending, magic
):
    run, path = stored(families), tmp_path / "new" / f"hits.PAF.{ending}"
    assert cli("export", run.path, "-o", path).status == 0
    assert path.read_bytes().startswith(magic)
    with xopen(path) as file:
        assert file.read() == exported(run, "paf")


@pytest.mark.parametrize(
    ("run_options", "words", "message"),
    [
        ("", "-o rows.xlsx", "give --format"),
        ("", "-o rows.parquet.gz", "compressed parquet"),
        ("", "-o .", "is a folder"),
        ("", "-o m.sam --as-matrix score", "cannot hold a matrix"),
        ("", "-o run0/alignments/all.parquet", "part of the run"),
        ("", "-o run0/receipts/part-00000.json --format tsv", "part of the run"),
        ("", "-o input0-0.fa", "an input of the run"),
        ("--score-only", "-o hits.paf", "needs CIGARs"),
        ("--score-only", "-o m.npy", "needs CIGARs"),
        ("--preset protein", "-o hits.sam", "nucleotides only"),
    ],
)
def test_a_refusal_writes_nothing(
    cli, stored, families, tmp_path, monkeypatch, run_options, words, message
):
    run = stored(families, options=run_options)
    monkeypatch.chdir(tmp_path)
    before = {path: path.stat().st_size for path in tmp_path.rglob("*")}
    done = cli("export", run.path, *words.split())
    assert (done.status, message in done.err) == (2, True), done.err
    assert {path: path.stat().st_size for path in tmp_path.rglob("*")} == before


@pytest.mark.parametrize(
    ("words", "victim"),
    [
        ("in", "in/a.fa"),
        ("in/*.fa", "in/a.fa"),
        ("in/a.fa --matrix scores.txt", "scores.txt"),
        ("in/a.fa --gap-function table:gaps.txt", "gaps.txt"),
    ],
)
@pytest.mark.parametrize("command", ["align", "export", "report"])
def test_no_file_that_a_job_reads_is_written_over(
    cli, tmp_path, monkeypatch, words, victim, command
):
    monkeypatch.chdir(tmp_path)
    files = {"in/a.fa": ">a\nAC\n>b\nCA\n", "scores.txt": "A C\nA 1\nC 0 1\n", "gaps.txt": "5\n"}
    (tmp_path / "in").mkdir()
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    assert cli("align", *words.split(), "-o", "out").status == 0
    done = cli(command, *(words.split() if command == "align" else ["out"]), "-o", victim)
    assert (done.status, (tmp_path / victim).read_text()) == (2, files[victim])
    assert "is an input" in done.err


def test_a_file_beside_the_inputs_is_replaced(cli, genes):
    for _ in range(2):
        assert cli("align", genes.parent, "-o", genes.with_name("hits.paf")).status == 0


def test_pairings_that_make_no_such_matrix_are_refused(cli, stored, families, mapping):
    paired = cli(
        "export", stored(families, families, options="--paired").path, "--format", "phylip"
    )
    assert "make no matrix" in paired.err
    assert "one set of sequences" in cli("export", stored(*mapping).path, "--format", "phylip").err


@pytest.mark.parametrize("format", ["tsv", "sam", "phylip"])
def test_an_incomplete_run_gives_no_line(cli, stored, families, format):
    run = stored(families)
    max((run.path / "alignments").iterdir()).unlink()
    done = cli("export", run.path, "--format", format)
    assert (done.status, done.out) == (1, "")


@pytest.mark.parametrize("name", ["rows.tsv", "rows.parquet", "rows.paf.gz"])
def test_a_failure_leaves_the_old_file_and_no_other(stored, families, tmp_path, name):
    results = stored(families).results()

    def failing():
        yield from results.batches
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "kept" / name
    path.parent.mkdir()
    path.write_text("old")
    with pytest.raises(RunError, match=f"{name}: No space"):
        export(replace(results, batches=failing()), path, ExportOptions())
    assert [(file, file.read_text()) for file in path.parent.iterdir()] == [(path, "old")]


def test_parquet_can_go_down_a_named_pipe(cli, stored, families, tmp_path):
    run, pipe = stored(families), tmp_path / "rows.parquet"
    os.mkfifo(pipe)
    with ThreadPoolExecutor() as pool:
        received = pool.submit(pipe.read_bytes)
        assert cli("export", run.path, "-o", pipe).status == 0
    assert pq.read_table(pa.BufferReader(received.result())).equals(run.table())
    assert pipe.is_fifo()


@pytest.mark.parametrize("format", ["sam", "parquet"])
def test_a_reader_that_leaves_ends_the_export_quietly(stored, families, format):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "kband", "export", stored(families).path, "--format", format]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("words", ["old.fa", "old.FASTA.gz", "old.fna --format fasta"])
@pytest.mark.parametrize("command", ["align", "export"])
def test_sequences_are_replaced_only_with_overwrite(
    cli, stored, families, tmp_path, command, words
):
    run, (name, *flags) = stored(families), words.split()
    (old := tmp_path / name).write_bytes(b">precious\nACGT\n")
    typed = [command, run.path if command == "export" else run.config.query, "-o", old, *flags]
    done = cli(*typed)
    assert (done.status, old.read_bytes()) == (2, b">precious\nACGT\n")
    assert "--overwrite" in done.err and not list(tmp_path.glob("*.kband"))
    assert cli(*typed, "--overwrite").status == 0 and b"precious" not in old.read_bytes()
