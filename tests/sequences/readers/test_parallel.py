import gzip
import threading
from functools import partial

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from Bio import bgzf

from kband import Config
from kband.base import text_files
from kband.base.errors import InputError
from kband.sequences.readers import bgzip
from kband.sequences.readers.formats import read_sequences
from kband.sequences.readers.parallel import in_order

RECORDS = [(f"r{n}", "ACGT" * (1 + n % 7)) for n in range(600)]


def test_tasks_run_side_by_side_and_come_back_in_order():
    meeting = threading.Barrier(2, timeout=30)

    def meet(number):
        meeting.wait()
        return number

    assert list(in_order([int, *(partial(meet, n) for n in range(1, 7))], 2)) == list(range(7))


def test_an_earlier_tasks_error_comes_before_that_of_their_source():
    def tasks():
        yield from (int, int, partial(int, "x"))
        raise KeyError

    with pytest.raises(ValueError, match="'x'"):
        list(in_order(tasks(), 3))


def write(kind, records, folder):
    folder.mkdir()
    if kind == "parquet":
        table = pa.table(list(zip(*records, strict=True)), ["id", "seq"])
        pq.write_table(table, folder / "x.parquet", row_group_size=50)
        return
    template = "@{}\n{}\n+\n{}\n" if "fastq" in kind else ">{}\n{}\n"
    texts = [template.format(id, s, "@" * len(s)).encode() for id, s in records]
    if kind == "files":
        for start in range(0, len(texts), 70):
            (folder / f"{start}.fa.gz").write_bytes(gzip.compress(b"".join(texts[start:][:70])))
    elif "bgzip" in kind:
        with bgzf.BgzfWriter(folder / "x.fa.gz") as file:
            for text in texts:
                file.write(text[:3])
                file.flush()
                file.write(text[3:])
    else:
        (folder / "x.fa").write_bytes(b"".join(texts))


@pytest.mark.parametrize(
    ("kind", "place"),
    [
        ("fasta", "x.fa, line 802"),
        ("fastq", "x.fa, line 1602"),
        ("bgzip", "x.fa.gz, line 802"),
        ("bgzip fastq", "x.fa.gz, line 1602"),
        ("files", "350.fa.gz, line 102"),
        ("parquet", "x.parquet, row 401"),
    ],
)
@pytest.mark.parametrize("threads", [1, 3])
def test_threads_change_neither_the_records_nor_the_first_fault(
    tmp_path, monkeypatch, kind, place, threads
):
    def read(name, records):
        write(kind, records, tmp_path / name)
        batches = [batch for (batch,) in read_sequences(tmp_path / name, Config(threads=threads))]
        assert len(batches) > 5
        return [pair for b in batches for pair in zip(b.ids, b.letters, strict=True)]

    monkeypatch.setattr(text_files, "BLOCK_BYTES", 1000)
    assert [(id.as_py(), s.as_py()) for id, s in read("sound", RECORDS)] == RECORDS
    spoilt = [(id, s + "!" * (n >= 400)) for n, (id, s) in enumerate(RECORDS)]
    with pytest.raises(InputError, match=f"{place}: '!'"):
        read("spoilt", spoilt)


def test_plain_gzip_may_follow_bgzip_and_damage_is_found(tmp_path):
    write("bgzip", RECORDS[:3], tmp_path / "in")
    path = tmp_path / "in/x.fa.gz"
    packed = path.read_bytes()
    assert bgzip.START.match(packed)
    path.write_bytes(packed + gzip.compress(b">x\nAC\n") + packed)
    assert sum(len(batch) for (batch,) in read_sequences(path, Config(threads=2))) == 7
    path.write_bytes(packed[:20] + bytes([packed[20] ^ 1]) + packed[21:])
    with pytest.raises(InputError, match="truncated or damaged"):
        list(read_sequences(path, Config(threads=2)))
