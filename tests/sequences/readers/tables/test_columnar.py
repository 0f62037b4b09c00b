import io
import random
from itertools import product

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from kband.base.errors import InputError
from kband.config.inputs import InputOptions
from kband.sequences.readers import limits
from kband.sequences.readers.formats import read_sequences
from reading import random_records, read, records, records_of, refusal

TYPES = [pa.string(), pa.large_string(), pa.binary(), pa.large_binary()]
if int(pa.__version__.split(".")[0]) >= 21:  # before which Parquet could not be written from them
    TYPES += [pa.string_view(), pa.binary_view()]
KINDS = ["parquet", "file", "stream"]


def encoded(table, kind="parquet", rows=None):
    stream = io.BytesIO()
    if kind == "parquet":
        pq.write_table(table, stream, row_group_size=rows)
    else:
        with getattr(pa.ipc, f"new_{kind}")(stream, table.schema) as writer:
            writer.write_table(table, rows)
    return stream.getvalue()


def any_type(chance, values):
    if chance.random() < 0.3:
        return pa.array(values, chance.choice(TYPES[:4])).dictionary_encode()
    return pa.array(values, chance.choice(TYPES))


def test_threads_that_read_row_groups_do_not_disturb_each_other(save):
    expected = [(f"s{n}", "ACGT"[n % 4] * (1 + n % 90)) for n in range(4000)]
    table = pa.table(list(zip(*expected, strict=True)), ["id", "sequence"])
    assert records(save(encoded(table, "parquet", 2))) == expected


@pytest.mark.parametrize("kind", KINDS)
def test_any_text_type_in_any_chunks_reads_like_fasta(chance, save, kind):
    expected = random_records(chance, shortest=0)
    ids, sequences = (any_type(chance, values) for values in zip(*expected, strict=True))
    table = pa.table({"extra": [[1]] * len(ids), "SEQ": sequences, "Name": ids})
    assert records(save(encoded(table, kind, chance.choice([None, 3])))) == expected
    table = pa.table({"query": sequences, "target": sequences, "target_id": ids})
    inputs = read(save(encoded(table, kind, chance.choice([None, 3]))))
    assert records_of(inputs.targets) == expected
    assert inputs.queries.ids.to_pylist() == [str(row) for row in range(len(ids))]


@pytest.mark.parametrize(
    ("ids", "expected"),
    [
        (pa.array([7, 8], pa.uint8()), ["7", "8"]),
        (pa.array([1e15, None]), ["1000000000000000", "1"]),
        (pa.array([1.5, 2.0]), ["1.5", "2"]),
        (pa.array([b"caf\xe9", b"b"]), ["café", "b"]),
        (pa.array([None, "b"]).dictionary_encode(), ["0", "b"]),
        (pa.nulls(2), ["0", "1"]),
    ],
)
def test_ids_of_any_type_become_text(save, ids, expected):
    table = pa.table({"id": ids, "sequence": pa.array([b"AC", b"GT"], pa.binary(2))})
    assert [name for name, _ in records(save(encoded(table)))] == expected


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("column", "message"),
    [
        (pa.array(["A", "C", "G", None]), "row 4: the sequence is null"),
        (pa.array(["A", "C", None]).dictionary_encode(), "row 3: the sequence is null"),
        (pa.nulls(1), "row 1: the sequence is null"),
        (pa.array([b"A", b"C", b"\xff"]), "row 3: 'ÿ'"),
        (pa.array([1, 2]), "the sequence column holds int64, not text"),
        (pa.array([["A"]]), "the sequence column holds list"),
        (pa.array([], pa.string()), "empty"),
    ],
)
def test_a_column_that_is_not_sequences_is_refused(save, kind, column, message):
    assert message in refusal(save(encoded(pa.table({"sequence": column}), kind, 2)))


@pytest.mark.parametrize("kind", KINDS)
def test_a_truncated_table_is_refused(save, kind):
    data = encoded(pa.table({"sequence": ["ACGT" * 100, "GGA"]}), kind)
    assert "truncated or damaged" in refusal(save(data[:-40]))


@pytest.mark.parametrize("kind", KINDS)
def test_a_damaged_table_raises_nothing_but_input_errors(save, kind):
    chance = random.Random(1)
    data = encoded(pa.table({"id": ["a", "b"], "sequence": ["ACGT" * 9, "GGA"]}), kind)
    refused = 0
    for _ in range(150):
        damaged = bytearray(data)
        damaged[chance.randrange(len(data))] ^= 1 << chance.randrange(8)
        try:
            read(save(bytes(damaged)))
        except InputError:
            refused += 1
    assert refused > 20


def test_damage_anywhere_in_a_parquet_footer_raises_nothing_but_input_errors(save):
    stream, table = io.BytesIO(), pa.table({"other": [1], "sequence": ["ACGT" * 9]})
    pq.write_table(table, stream, store_schema=False)
    data, refused = stream.getvalue(), 0
    footer = int.from_bytes(data[-8:-4], "little") + 8
    for place, flip in product(range(len(data) - footer, len(data)), (0x02, 0x10)):
        damaged = bytearray(data)
        damaged[place] ^= flip
        try:
            read(save(bytes(damaged)))
        except InputError:
            refused += 1
    assert refused > footer / 2


@pytest.mark.parametrize("kind", KINDS)
def test_a_long_sequence_in_every_row_is_unpacked_a_little_at_a_time(save, monkeypatch, kind):
    monkeypatch.setattr(limits, "BATCH_BYTES", 50_000)
    column = pa.DictionaryArray.from_arrays([0] * 1000, ["ACGT" * 2500])
    path = save(encoded(pa.table({"sequence": column}), kind))
    sizes = [len(batch.letters) for (batch,) in read_sequences(path, InputOptions())]
    assert sum(sizes) == 1000
    assert max(sizes) <= 6


@pytest.mark.parametrize("encoding", ["DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY", "PLAIN"])
def test_any_encoding_of_text_is_read(tmp_path, encoding):
    table = pa.table({"id": ["a", "b"], "sequence": ["ACGT", "ACGA"]})
    pq.write_table(table, tmp_path / "x", use_dictionary=False, column_encoding=encoding)
    assert records(tmp_path / "x") == [("a", "ACGT"), ("b", "ACGA")]


def test_ids_that_pandas_stores_as_a_range_are_kept(tmp_path):
    frame = pd.DataFrame({"seq": ["AC", "GT", "AA"]}, pd.RangeIndex(101, 107, 2, name="id"))
    frame.to_parquet(tmp_path / "x", row_group_size=2)
    assert (
        records(tmp_path / "x") == records(frame) == [("101", "AC"), ("103", "GT"), ("105", "AA")]
    )
