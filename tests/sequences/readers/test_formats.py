import random
import re

import pytest

from kband.base.errors import InputError
from reading import read, records_of

SAMPLES = {
    "fasta": b"Title\n>a one\nACGT\nAC-T 8\n>b\nMKV*\n",
    "fastq": b"@a\nACGT\n+\nIIII\n@b\nAC\n+\n@I\n",
    "csv": b'id1,id2,seq1,seq2\n"a, b",c,ACGT,ACGA\nd,e,AC,GT\n',
    "list": b"query\ttarget\na\tb\nb\ta\n",
    "genbank": b"LOCUS       A1                         4 bp    DNA              UNK 01-JAN-1980\n"
    b"ORIGIN\n        1 acgt\n//\n",
}
NOISE = [*(bytes([byte]) for byte in b'\n\r\t ,;"#>@+*\x0c\x1c\xff1'), "\u2028\xa0".encode(), b""]


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_mangled_file_gives_clean_sequences_or_a_printable_refusal(save, kind):
    chance = random.Random(kind)
    outcomes = set()
    for _ in range(150):
        data = bytearray(SAMPLES[kind])
        for _ in range(chance.randint(1, 4)):
            start = chance.randrange(len(data) + 1)
            data[start : start + chance.choice([0, 1, 5])] = chance.choice(NOISE)
        path = save(bytes(data))
        try:
            inputs = read({"a": "AC", "b": "GT"}, pairs=path) if kind == "list" else read(path)
        except InputError as error:
            assert str(error).startswith(str(path)) and str(error).isprintable(), data
            outcomes.add("refused")
        else:
            for name, letters in records_of(inputs.queries) + records_of(inputs.targets):
                assert name and re.fullmatch(r"[A-Za-z*]*", letters), data
            outcomes.add("read")
    assert outcomes == {"read", "refused"}
