"""The stored inputs go to the disk while the pairs are aligned, and before a command ends."""

import errno
import os
import threading
import time
from contextlib import closing

import numpy as np
import pytest
from xxhash import xxh3_128

from kband.runs import written_files
from kband.runs.written_files import WrittenFiles


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def on_flush(monkeypatch, out):
    """Call a function with each file of stored sequences, as it is about to be flushed."""

    def watch(function):
        real = os.fsync

        def fsync(descriptor):
            for path in stored_files(out):
                if os.path.samestat(path.stat(), os.fstat(descriptor)):
                    function(path)
            real(descriptor)

        monkeypatch.setattr(os, "fsync", fsync)

    return watch


def stored_files(out):
    return {*out.glob("inputs/[!.]*"), *out.glob("added/*/[!.]*")}


@pytest.mark.parametrize("command", ["align", "plan", "add"])
def test_a_command_ends_with_every_stored_file_flushed(cli, genes, fasta, out, on_flush, command):
    flushed = set()
    on_flush(lambda path: time.sleep(0.01) or flushed.add(path))
    start = ("plan", "--query") if command == "plan" else ("align",)
    assert cli(*start, genes, "-o", out).status == 0
    if command == "add":
        assert cli("add", out, fasta("new.fa", {"new": "ACGTACGT"})).status == 0
    assert len(flushed) == (10 if command == "add" else 5)
    assert flushed == stored_files(out)


def test_parts_are_made_while_the_disk_is_busy(cli, genes, out, on_flush):
    def wait_for_a_part(_):
        deadline = time.monotonic() + 60
        while not any(out.glob("receipts/*.json")):
            assert time.monotonic() < deadline
            time.sleep(0.01)

    on_flush(wait_for_a_part)
    assert cli("align", genes, "-o", out).status == 0


def test_a_failed_flush_is_an_error(cli, genes, out, on_flush):
    def fail(_):
        raise OSError(errno.EIO, "Input/output error")

    on_flush(fail)
    ended = cli("align", genes, "-o", out)
    assert ended.status == 1
    assert f"cannot write to {out / 'inputs'}: Input/output error" in ended.err


@pytest.mark.parametrize("number", [errno.EINVAL, errno.EROFS])
def test_a_run_on_a_read_only_disk_needs_no_flush(cli, genes, out, on_flush, number):
    def refuse(_):
        raise OSError(number, os.strerror(number))

    assert cli("align", genes, "-o", out).status == 0
    on_flush(refuse)
    assert cli("plan", out).status == 0


@pytest.mark.parametrize("torn", ["emptied", "zeroed"])
def test_a_power_cut_before_the_flush_loses_no_part(cli, genes, out, digest, tmp_path, torn):
    assert cli("align", genes, "-o", tmp_path / "whole").status == 0
    assert cli("align", genes, "-o", out, "--parts", 4, "--shard", "0/2").status == 0
    finished = {path: path.stat().st_ino for path in out.glob("alignments/part-*")}
    for path in stored_files(out):
        path.write_bytes(bytes(path.stat().st_size if torn == "zeroed" else 0))
    assert cli("run", out).status == 0
    assert digest(out) == digest(tmp_path / "whole")
    assert [path.stat().st_ino for path in finished] == list(finished.values()) != []


def test_files_hold_all_that_was_appended_in_order(tmp_path, monkeypatch):
    monkeypatch.setattr(written_files, "_MOST_WAITING", 3000)
    monkeypatch.setattr(written_files, "_FLUSHED_AT_ONCE", 10_000)
    chance = np.random.default_rng(0)
    expected = {"a": b"", "b": b""}
    with closing(WrittenFiles(tmp_path)) as files:
        for step in range(400):
            name, values = "ab"[step % 2], chance.integers(99, size=chance.integers(500))
            files.append(name, values)
            expected[name] += values.tobytes()
            if step % 99 == 0:
                assert files.view(name)[:] == expected[name]
        described = files.describe()
    for name, data in expected.items():
        assert (tmp_path / name).read_bytes() == data
        assert described[name] == {"bytes": len(data), "xxh128": xxh3_128(data).hexdigest()}


@pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="needs /dev/full")
def test_a_failed_write_is_not_lost_on_its_thread(tmp_path):
    (tmp_path / "a").symlink_to("/dev/full")

    def write():
        with closing(WrittenFiles(tmp_path)) as files:
            files.append("a", np.zeros(1 << 16))
            files.describe()

    with pytest.raises(OSError, match="No space left"):
        write()


def test_a_slow_disk_holds_up_the_reading(tmp_path, monkeypatch):
    monkeypatch.setattr(written_files, "_MOST_WAITING", 250)
    free, appended = threading.Event(), []
    monkeypatch.setattr(WrittenFiles, "_write", lambda *_: free.wait())
    with closing(WrittenFiles(tmp_path)) as files:

        def append():
            for _ in range(10):
                appended.append(files.append("a", np.zeros(100, np.uint8)))

        (reader := threading.Thread(target=append)).start()
        reader.join(0.3)
        held = len(appended)
        free.set()
        reader.join()
    assert held <= 2
    assert len(appended) == 10
