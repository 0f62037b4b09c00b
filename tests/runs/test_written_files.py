"""The stored inputs are written and flushed on threads, which lose no byte and no error."""

import errno
import os
import threading
from contextlib import closing

import numpy as np
import pytest
from xxhash import xxh3_128

from kband.runs import written_files
from kband.runs.written_files import WrittenFiles


def test_a_run_has_flushed_every_stored_file(cli, genes, fasta, tmp_path, monkeypatch):
    flushed, out = [], tmp_path / "out"
    monkeypatch.setattr(os, "fsync", lambda descriptor: flushed.append(os.fstat(descriptor)))
    assert cli("align", genes, "-o", out).status == 0
    assert cli("add", out, fasta("new.fa", {"new": "ACGTACGT"})).status == 0
    stored = [path.stat() for path in (*out.glob("inputs/*"), *out.glob("added/*/*"))]
    assert len(stored) == 10
    assert {(s.st_ino, s.st_size) for s in stored} <= {(s.st_ino, s.st_size) for s in flushed}


@pytest.mark.parametrize("later_writes", [0, 50])
def test_a_flush_that_fails_only_once_is_an_error(tmp_path, monkeypatch, later_writes):
    failed = threading.Event()

    def fsync(_):
        if not failed.is_set():
            failed.set()
            raise OSError(errno.EIO, "Input/output error")

    def write():
        with closing(WrittenFiles(tmp_path)) as files:
            files.append("a", np.zeros(100))
            assert failed.wait(60)
            for _ in range(later_writes):
                files.append("a", np.zeros(100))
                files.describe()

    monkeypatch.setattr(os, "fsync", fsync)
    monkeypatch.setattr(written_files, "_FLUSHED_AT_ONCE", 1)
    with pytest.raises(OSError, match="Input/output error"):
        write()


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
