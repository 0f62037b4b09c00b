import gzip
import io
import sys

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from kband.sequences.readers import limits
from reading import records, refusal


class Endless(io.RawIOBase):
    """A start, and then the same bytes for ever. A reader that takes too much fails the test."""

    def __init__(self, start, repeated, most):
        self.waiting, self.repeated, self.left = start, repeated, most

    def readable(self):
        return True

    def readinto(self, buffer):
        self.waiting = self.waiting or self.repeated
        size = min(len(buffer), len(self.waiting))
        buffer[:size], self.waiting = self.waiting[:size], self.waiting[size:]
        self.left -= size
        if self.left < 0:
            pytest.fail("read far past the limit")
        return size


@pytest.fixture
def endless(monkeypatch):
    def feed(start, repeated, most):
        stream = io.BufferedReader(Endless(start, repeated, most))
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(stream))
        return "-"

    return feed


@pytest.mark.parametrize(
    ("limit", "template", "message"),
    [
        ("LONGEST_SEQUENCE", ">a\nAC\n>b\n{wrapped}\n>c\nAC\n", "line 3: a sequence longer"),
        ("LONGEST_SEQUENCE", "@a\n{wrapped}\n+\n{wrapped}\n", "line 1: a sequence longer"),
        ("LONGEST_HEADER", ">a\nAC\n>{shorter}\nAC\n", "line 3: a header longer"),
        ("LONGEST_ID", "id,seq\n{plain},AC\n", "line 2: an id longer"),
        ("LONGEST_LINE", "seq\n{plain}\n", "line 2: longer"),
    ],
)
def test_a_limit_is_reached_but_not_passed(save, monkeypatch, limit, template, message):
    def content(size):
        plain = "A" * size
        return template.format(plain=plain, shorter=plain[1:], wrapped="\n".join(plain))

    monkeypatch.setattr(limits, limit, 50)
    assert records(save(content(50)))
    assert message in refusal(save(content(51)))


@pytest.mark.parametrize(
    ("start", "repeated", "message"),
    [
        (b">a\n", b"ACGT" * 20 + b"\n", "line 1: a sequence longer"),
        (b">a\n", b"ACGT", "line 2: longer"),
        (b">a", b"header", "line 1: longer"),
        (b"@a\n", b"ACGT" * 20 + b"\n", "line 1: a sequence longer"),
        (b"LOCUS       A1\n", b"COMMENT     on and on and on\n", "line 1: a record over"),
    ],
)
def test_a_record_without_end_is_refused_early(endless, monkeypatch, start, repeated, message):
    monkeypatch.setattr(limits, "LONGEST_SEQUENCE", 1_000_000)
    assert message in refusal(endless(start, repeated * 1000, most=10_000_000))


@pytest.mark.parametrize("repeated", [b"\n", b"; note\n", b"--------\n", b">a\nACGTACGTACGT\n"])
def test_a_file_that_unpacks_without_end_is_refused_early(endless, monkeypatch, repeated):
    monkeypatch.setattr(limits, "FREE_EXPANSION", 1_000_000)
    source = endless(gzip.compress(b">a\n"), gzip.compress(repeated * 500_000), most=1_000_000)
    assert "unpacks to over 250 times its size" in refusal(source)


def test_a_file_that_starts_soundly_and_then_unpacks_without_end_is_refused(endless, monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION", 1_000_000)
    start = gzip.compress(b">a\n" + b"ACGT" * 2000, compresslevel=0)
    source = endless(start, gzip.compress(b"\n;" + b" " * 1_000_000), most=3_000_000)
    assert "unpacks to over 250 times its size" in refusal(source)


def test_a_parquet_file_that_unpacks_too_far_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION", 1_000_000)
    pq.write_table(pa.table({"sequence": ["A" * 2_000_000]}), tmp_path / "x", compression="zstd")
    assert "unpacks to over" in refusal(tmp_path / "x")


@pytest.mark.parametrize("writer", [pa.ipc.new_file, pa.ipc.new_stream])
@pytest.mark.parametrize("as_dictionary", [False, True])
def test_a_compressed_arrow_file_that_unpacks_too_far_is_refused_unread(
    tmp_path, monkeypatch, writer, as_dictionary
):
    unused = pa.array(["A" * 2_000_000])
    table = pa.table({"seq": ["AC"], "x": unused.dictionary_encode() if as_dictionary else unused})
    options = pa.ipc.IpcWriteOptions(compression="zstd")
    with writer(tmp_path / "x", table.schema, options=options) as file:
        file.write(table)
    assert records(tmp_path / "x") == [("0", "AC")]
    monkeypatch.setattr(limits, "FREE_EXPANSION", 1_000_000)
    assert "unpacks to over" in refusal(tmp_path / "x")


@pytest.mark.parametrize(
    "encoding", [{}, {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"}]
)
def test_each_repeat_of_a_parquet_value_counts(tmp_path, monkeypatch, encoding):
    pq.write_table(pa.table({"sequence": ["ACGT" * 100] * 10_000}), tmp_path / "x", **encoding)
    assert len(records(tmp_path / "x")) == 10_000
    monkeypatch.setattr(limits, "FREE_EXPANSION", 1_000_000)
    assert "unpacks to over" in refusal(tmp_path / "x")
