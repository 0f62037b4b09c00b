"""With both strands, a pair's row is that of the better one."""

import random

import pytest

from harness import mutated, random_pairs, row_of, rows_of
from kband.base.errors import ConfigError
from kband.sequences.strands import reverse_complement


def test_minus_strand_coordinates_are_on_the_forward_query():
    query, target = "TT" + "CCTGAGGTAACGTGGA" + "TTTTT", "GGG" + "TCCACGTTTACCTCAGG" + "G"
    row = row_of(query, target, mode="local", strand="both")
    assert (row["strand"], row["cigar"]) == ("-", "6=1D10=")
    assert [row[f"{s}_{e}"] for s in ("query", "target") for e in ("start", "end")] == [
        2,
        18,
        3,
        20,
    ]


@pytest.mark.parametrize("mode", ["global", "local", "fitting", "overlap"])
def test_the_better_strand_wins_and_plus_a_tie(mode):
    pairs = [("ACGT", "ACGT"), *random_pairs(mode, range(100), "ACGTRN")]
    pairs += [(reverse_complement(query), target) for query, target in pairs]
    forward = rows_of(pairs, mode=mode)
    backward = rows_of([(reverse_complement(q), t) for q, t in pairs], mode=mode)
    both = rows_of(pairs, mode=mode, strand="both")
    for plus, minus, row in zip(forward, backward, both, strict=True):
        length = minus["query_length"]
        turned = {
            "query_start": length - minus["query_end"],
            "query_end": length - minus["query_start"],
        }
        expected = plus if plus["score"] >= minus["score"] else minus | turned | {"strand": "-"}
        assert row | {"method": ""} == expected | {"method": ""}


def test_a_guessed_strand_changes_no_row():
    chance = random.Random(0)
    half, other = ("".join(chance.choices("ACGT", k=3000)) for _ in range(2))
    turned = reverse_complement(half)
    pairs = [(half, mutated(chance, turned, 0.1, "ACGT")), (half + turned, half + turned)]
    # Whole words are on the minus strand, but the better alignment is forward.
    blurred = "".join("N" if place % 10 == 0 else letter for place, letter in enumerate(half))
    pairs.append((half + other[:600], blurred + reverse_complement(other[:600])))
    rows = rows_of(pairs, strand="both")
    assert [row["strand"] for row in rows] == ["-", "+", "+"]
    forward = rows_of([(turned, pairs[0][1]), *pairs[1:]])
    assert [row["cigar"] for row in rows] == [row["cigar"] for row in forward]


def test_proteins_have_one_strand():
    with pytest.raises(ConfigError, match="nucleotides"):
        row_of("MKV", "MKV", preset="protein", strand="both")
