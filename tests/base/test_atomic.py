"""What a killed process leaves is removed by the next one, and nothing that is still in use."""

import os
import subprocess
import sys
import tempfile

import pytest

from kband.base import atomic
from kband.base.atomic import remove_leftovers, remove_temporaries, temporary_in

LEAVE_ONE = """
import pathlib, sys
from kband.base.atomic import temporary_in
path = temporary_in(pathlib.Path(sys.argv[1]))
path.touch()
print(path)
"""


def left_in(folder):
    command = [sys.executable, "-c", LEAVE_ONE, folder]
    return folder / subprocess.run(command, capture_output=True, text=True).stdout.strip()


def aged(path):
    path.mkdir()
    os.utime(path, (0, 0))
    return path


def test_an_export_removes_what_a_killed_one_left(cli, genes, tmp_path):
    assert cli("align", genes, "-o", tmp_path / "out").status == 0
    assert (left := left_in(tmp_path)).is_file()
    assert cli("export", tmp_path / "out", "-o", tmp_path / "rows.tsv").status == 0
    assert not left.exists()


def test_a_stream_removes_what_a_killed_one_left(cli, genes, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert (left := left_in(tmp_path)).is_file()
    assert cli("align", genes).status == 0
    assert not left.exists()


@pytest.mark.skipif(not hasattr(os, "waitid"), reason="needs waitid")
def test_a_process_has_ended_before_it_is_reaped(tmp_path):
    with subprocess.Popen([sys.executable, "-c", LEAVE_ONE, tmp_path]) as process:
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
        assert len(list(tmp_path.iterdir())) == 1
        remove_leftovers(tmp_path)
        assert not any(tmp_path.iterdir())


def test_a_running_process_keeps_its_files_however_old(tmp_path):
    own = aged(temporary_in(tmp_path))
    remove_leftovers(tmp_path)
    remove_temporaries(tmp_path, abandoned_only=True)
    assert own.exists()


def test_outside_a_run_another_machine_keeps_its_files(tmp_path):
    foreign = aged(tmp_path / f".kband-00000000-1-{'0' * 12}.tmp")
    remove_leftovers(tmp_path)
    assert foreign.exists()


@pytest.mark.skipif(sys.platform != "linux", reason="needs namespaces")
def test_a_container_with_the_same_host_name_is_another_machine(tmp_path, monkeypatch):
    left = left_in(tmp_path)
    (tmp_path / "namespace").symlink_to("pid:[1]")
    monkeypatch.setattr(atomic, "_PROCESS_NAMESPACE", tmp_path / "namespace")
    remove_leftovers(tmp_path)
    remove_temporaries(tmp_path, abandoned_only=True)
    assert left.is_file()
