import pytest

from kband.config.inputs import InputOptions
from kband.sequences.readers.formats import read_sequences

A, B = "GGATCACAGTCTACACTGCT", "GGATCACAGTGTACACTGCT"


@pytest.mark.filterwarnings("ignore::kband.KbandWarning")
@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (f"seq,duplicate_count\n{A},4\n{B},5\n", {}, ["4", "5"]),
        (f"seq,count,n\n{A},1,4\n{B},1,5\n", {"count_column": "n"}, ["4", "5"]),
        (f",soil,sea\n{A},1,3\n{B},5,NA\n", {}, ["4", "5"]),
        (f",{A},{B}\nsoil,1,5\nsea,3,0\n", {}, ["4", "5"]),
        (f"seq,length\n{A},20\n{B},20\n", {}, None),
    ],
)
def test_abundances_are_read_only_on_request(save, content, options, expected):
    path, options = save(content), InputOptions(**options)
    [(batch,)] = read_sequences(path, options, counted=True)
    assert (batch.abundances and batch.abundances.to_pylist()) == expected
    [(batch,)] = read_sequences(path, options)
    assert batch.abundances is None
