import bz2
import gzip
import io
import lzma
import os
import sys

import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq
import pytest
from Bio import bgzf

from reading import as_fasta, notices, random_records, records, refusal

RECORDS = [("a", "ACGT" * 20), ("b", "TTGA")]
FASTA = as_fasta(RECORDS).encode()


def zstd(data):
    return pa.compress(data, "zstd", asbytes=True)


def bgzip(data):
    stream = io.BytesIO()
    stream.close = lambda: None
    with bgzf.BgzfWriter(fileobj=stream) as writer:
        writer.write(data)
    return stream.getvalue()


def parquet(rows):
    stream = io.BytesIO()
    pq.write_table(pa.table(list(zip(*rows, strict=True)), ["id", "sequence"]), stream)
    return stream.getvalue()


PACKERS = [gzip.compress, bgzip, bz2.compress, lzma.compress, zstd]


def test_compression_is_known_by_content_even_in_several_members(chance, save):
    expected = random_records(chance)
    data, pack = as_fasta(expected).encode(), chance.choice([*PACKERS, bytes])
    cut = chance.randrange(1, len(data))
    name = chance.choice(["x.fa", "x.gz", "x.parquet"])
    assert records(save(pack(data[:cut]) + pack(data[cut:]), name)) == expected


def test_a_file_compressed_twice_is_read(save):
    assert records(save(gzip.compress(gzip.compress(FASTA)))) == RECORDS


@pytest.mark.parametrize("pack", PACKERS)
def test_a_compressed_file_cut_anywhere_is_refused(save, pack):
    packed = pack(FASTA)
    for size in range(10, len(packed)):
        assert "truncated" in refusal(save(packed[:size])), size


@pytest.mark.parametrize("content", [FASTA, gzip.compress(FASTA), parquet(RECORDS)], ids=len)
def test_standard_input_and_pipes_are_read(content, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert records("-") == RECORDS
    reading, writing = os.pipe()
    os.write(writing, content)
    os.close(writing)
    assert records(f"/dev/fd/{reading}") == RECORDS
    os.close(reading)


def test_a_folder_or_glob_is_its_files_in_natural_order(save, tmp_path):
    save(">c\nGG", "in/part10.fa")
    save(gzip.compress(b">b\nCC"), "in/part2.fa.gz")
    save("@a\nAA\n+\nII\n", "in/part1.fq")
    for name in ("README.md", "part10.fa.fai", "._part10.fa", "_SUCCESS", "out/x.fa"):
        save("no sequences", f"in/{name}")
    expected = [("a", "AA"), ("b", "CC"), ("c", "GG")]
    assert records(tmp_path / "in") == records(tmp_path / "in/part*") == expected
    assert "skipped 'README.md', 'out':" in notices(tmp_path / "in")


def test_a_partitioned_parquet_folder_is_one_table(save, tmp_path):
    save(parquet(RECORDS[:1]), "in/site=1/0.parquet")
    save(parquet(RECORDS[1:]), "in/site=2/0.parquet")
    assert records(tmp_path / "in") == RECORDS


def test_a_fault_in_a_folder_names_its_file(save, tmp_path):
    save(FASTA, "in/1.fa")
    save(">x\nA!\n", "in/2.fa")
    assert "2.fa, line 2" in refusal(tmp_path / "in")


def test_a_name_that_looks_like_a_glob_is_first_a_name(save):
    assert records(save(FASTA, "run[1].fa")) == RECORDS


def test_a_glob_may_start_in_a_folder_whose_name_looks_like_one(save):
    assert records(save(FASTA, "run[1]/a.fa").with_name("*.fa")) == RECORDS


def test_a_path_that_names_nothing_is_refused(tmp_path):
    assert "x.fa: no such file" in refusal(tmp_path / "x.fa")
    assert "no file matches" in refusal(tmp_path / "*.fa")
    assert "this folder has no file" in refusal(tmp_path)


@pytest.mark.parametrize("format", ["parquet", "csv"])
@pytest.mark.parametrize("key", ["id", "gene_name"])
def test_the_keys_of_folders_are_columns(tmp_path, format, key):
    expected = [("a/1 é", "ACGT"), ("b", "TTGA")]
    table = pa.table([*zip(*expected, strict=True), ["x", "x"]], [key, "sequence", "site"])
    folder = tmp_path / "id=above"
    ds.write_dataset(
        table, folder, format=format, partitioning=[key, "site"], partitioning_flavor="hive"
    )
    assert records(folder) == records(folder / "**/part*") == expected
