import dask.dataframe as dd
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.dataset as ds
import pytest
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord

from reading import random_records, read, records, refusal


def test_any_collection_of_sequences_is_numbered(chance):
    texts = [sequence for _, sequence in random_records(chance, shortest=0)]
    kinds = [str, str.encode, Seq, MutableSeq, lambda text: SeqRecord(Seq(text))]
    for source in (
        texts,
        iter(texts),
        [chance.choice(kinds)(text) for text in texts],
        np.array(texts),
        np.array(texts, "S"),
        np.array(texts, np.dtypes.StringDType()),
        pa.array(["skipped", *texts])[1:],
        pa.chunked_array([texts[:1], [], texts[1:]], pa.string()),
        pd.Series(texts, dtype=chance.choice([object, "string", "category"])),
    ):
        assert records(source) == [(str(number), text) for number, text in enumerate(texts)]


def test_any_collection_with_ids_keeps_them(chance):
    expected = random_records(chance)
    frame = pd.DataFrame(expected, columns=["Name", "seq"])
    for source in (
        dict(expected),
        {name: SeqRecord(Seq(text), "other") for name, text in expected},
        (SeqRecord(Seq(text), name) for name, text in expected),
        pd.Series(dict(expected)),
        frame,
        pa.table(frame),
    ):
        assert records(source) == expected


def test_no_sequences_make_no_pairs():
    assert len(read([], [], paired=True).pairing) == len(read([]).pairing) == 0


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (["AC", None], "sequences, item 1: expected str, bytes, Seq or SeqRecord, found null"),
        (pd.Series(["AC", None], dtype="string"), "item 1: the sequence is null"),
        (["AC", 7], "found int"),
        (["AC", "A\udcffC"], "item 1: "),
        (["AC", "A1"], "item 1: '1' is not a sequence letter"),
        ([Seq(None, 5)], "item 0: sequence content is undefined"),
        ("ACGT", "put it in a list"),
        (Seq("ACGT"), "expected a path or several sequences, not Seq"),
        (b"ACGT", "not bytes"),
        (None, "not NoneType"),
        ({"AC", "GT"}, "a set has no order"),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
def test_what_is_not_sequences_is_refused(source, message):
    assert message in refusal(source)


def test_frames_give_their_records_whatever_else_they_hold():
    expected = [("a", "ACGT"), ("7", "GGA")]
    frame = pd.DataFrame({"id": ["a", 7], "seq": [Seq("ACGT"), b"GGA"], 3: [{}, 1.5]})
    plain = pd.DataFrame(expected, columns=["id", "seq"])
    for source in (
        frame,
        frame.set_index("id").rename_axis(None),
        plain.set_index("id").rename_axis("anything"),
        dd.from_pandas(plain, npartitions=2),
        dd.from_pandas(plain.set_index("id"), npartitions=2, sort=False).seq,
        ds.dataset(pa.table(plain)),
        pa.table(plain).to_reader(),
    ):
        assert records(source) == expected
    assert records(plain[["seq"]][1:]) == [("0", "GGA")]
