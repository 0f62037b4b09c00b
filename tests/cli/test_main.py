"""The exit status, when nobody reads what a command prints."""

import os
import subprocess
import sys

import pytest

import kband


@pytest.fixture
def unread():
    """Run a command with one of its streams on a pipe that has no reader."""

    def run(stream, *words):
        reading, writing = os.pipe()
        os.close(reading)
        buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
        with os.fdopen(writing, "wb") as pipe:
            command = [sys.executable, "-m", "kband", *map(str, words)]
            return subprocess.run(command, env=buffered, **{stream: pipe}).returncode

    return run


def test_a_run_finishes_though_its_messages_are_not_read(unread, genes, tmp_path):
    assert unread("stderr", "align", genes, "-o", tmp_path / "out") == 0
    assert kband.open_run(tmp_path / "out").status().complete


def test_bad_input_has_status_2_though_its_message_is_not_read(unread, tmp_path):
    assert unread("stderr", "status", tmp_path) == 2


def test_an_incomplete_run_has_status_1_though_its_lines_are_not_read(cli, unread, genes, tmp_path):
    assert cli("align", genes, "-o", tmp_path / "out", "--parts", 2, "--shard", "0/2").status == 0
    assert unread("stdout", "status", tmp_path / "out") == 1
