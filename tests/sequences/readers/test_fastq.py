import textwrap

import pytest

from reading import random_records, records, refusal, saved_somehow


def test_fastq_reads_like_fasta_whatever_its_qualities_start_with(chance, save):
    expected = random_records(chance, shortest=0)
    width = chance.choice([7, 1000])
    lines = []
    for name, sequence in expected:
        qualities = "".join(chance.choices("@+>#I", k=len(sequence)))
        lines += [f"@{name} 1:N:0", *(textwrap.wrap(sequence, width) or [""])]
        lines += [chance.choice(["+", f"+{name}"]), *(textwrap.wrap(qualities, width) or [""])]
    assert records(save(saved_somehow(chance, lines))) == expected


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("@b\nACGT\n", "line 5: truncated"),
        ("@b\nACGT\n+\nII", "line 5: truncated or damaged"),
        ("@b\nACGT\n+\nIIIII\n", "line 5: truncated or damaged"),
        ("@b\nACGT\n@c\nAC\n+\nII\n", "line 7: a header comes where"),
        ("@b\nAC!T\n+\nIIII\n", "line 6: '!'"),
        ("b\nACGT\n+\nIIII\n", "line 5: expected a '@' header"),
    ],
)
def test_a_broken_record_is_refused_with_its_line(save, rest, message):
    assert message in refusal(save("@a\nAC\n+\nII\n" + rest))


def test_a_dot_in_a_read_is_a_base_that_was_not_called(save):
    path = save("@a\nAC.T\n+\nII!I\n")
    assert records(path) == [("a", "ACNT")]
    assert records(path, dots="gap") == [("a", "ACT")]
