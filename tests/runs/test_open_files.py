"""NFS, FUSE and SMB cannot rename or remove a file that is open or mapped, or its folder."""

import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from kband.execute.runner import Runner

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def files_in_use():
    maps = Path("/proc/self/maps").read_text().splitlines()
    found = {line.split(maxsplit=5)[-1] for line in maps}
    for descriptor in Path("/proc/self/fd").iterdir():
        with suppress(OSError):
            found.add(str(descriptor.readlink()))
    return found


@pytest.fixture
def in_use(monkeypatch, tmp_path):
    """The files that were open or mapped when they, or their folders, were renamed or removed."""
    found, calls = [], []

    def watch(module, name):
        real = getattr(module, name)

        def watched(path, *args, **options):
            if "dir_fd" not in options:
                calls.append(name)
                inside = f"{Path(path).resolve()}/"
                found.extend(file for file in files_in_use() if f"{file}/".startswith(inside))
            return real(path, *args, **options)

        monkeypatch.setattr(module, name, watched)

    for name in ("rename", "replace", "unlink", "rmdir"):
        watch(os, name)
    watch(shutil, "rmtree")
    monkeypatch.chdir(tmp_path)
    yield found
    assert {"replace", "rmtree"} <= set(calls)


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ("-o out", 0),
        ("-o rows.tsv", 0),
        ("-o rows.sam --threads 2 --parts 5", 0),
        ("-o rows.npy", 0),
        ("-o rows.parquet --min-identity 97%", 0),
        ("-o rows.paf --top 2", 0),
        ("--parts 3", 0),
        ("-o rows.sam --score-only", 2),
        ("--format sam --score-only", 2),
        ("-o out --gap-open 1 --gap-extend 2", 2),
    ],
)
def test_nothing_is_in_use_when_it_is_moved_or_removed(cli, genes, in_use, options, status):
    for again in ([], [], ["--overwrite"]):
        assert cli("align", genes, *options.split(), *again).status == status
    assert not in_use


def test_nor_when_a_run_is_only_planned_or_is_replaced_by_another(cli, genes, fasta, in_use):
    assert cli("plan", "--query", genes).status == 0
    assert cli("align", genes, "-o", "out").status == 0
    other = fasta("other.fa", {"a": "ACGT", "b": "ACT"})
    assert cli("align", other, "-o", "out", "--overwrite").status == 0
    assert not in_use


def test_the_watch_notices_a_mapped_input(cli, genes, in_use, monkeypatch):
    monkeypatch.setattr("kband.runs.run.Run.close", lambda _: None)
    cli("align", genes, "-o", "rows.tsv")
    assert any(file.endswith("query.letters") for file in in_use)


def test_a_folder_that_could_not_be_emptied_is_used_again(cli, genes, tmp_path, monkeypatch):
    stray = tmp_path / "rows.tsv.kband" / "alignments" / ".nfs0001"
    monkeypatch.setattr(Runner, "summarise", lambda *_: stray.touch())
    assert [cli("align", genes, "-o", tmp_path / "rows.tsv").status for _ in range(2)] == [0, 0]


def test_the_empty_folders_that_the_first_release_left_are_used_again(cli, genes, tmp_path):
    (tmp_path / "rows.tsv.kband" / "inputs").mkdir(parents=True)
    assert cli("align", genes, "-o", tmp_path / "rows.tsv").status == 0
    assert not (tmp_path / "rows.tsv.kband").exists()
