"""What `kband pair --explain` says is what the plain program computes."""

import re

import pytest

import oracle
from harness import random_pairs

RULES = (lambda a, b: 2 if a == b else -4), 2, 6, 2


def doublings(text):
    found = re.findall(r"^ +(\d+) +(\S+) +(\S+)  (proven|not proven)", text, re.MULTILINE)
    return [(int(k), float(score), bound, verdict) for k, score, bound, verdict in found]


@pytest.mark.parametrize("free", [(), ("target-start", "target-end")])
def test_each_doubling_has_its_band_score_and_bound(cli, free):
    for query, target in filter(all, random_pairs(1, range(4, 64, 6))):
        m, n = len(query), len(target)
        last = oracle.align(query, target, *RULES, free)["k"]
        wanted = [
            (
                k,
                oracle.align(query, target, *RULES, free, band=k)["score"],
                "none" if k >= min(m, n) else str(oracle.outside_bound(m, n, k, *RULES[1:], free)),
                "proven" if k == last else "not proven",
            )
            for k in (2**power for power in range(last.bit_length()))
        ]
        done = cli("pair", query, target, "--explain", "--free-ends", ",".join(free))
        assert doublings(done.out) == wanted
        assert ("The table is drawn for" in done.out) == (max(m, n) > 30)


def test_the_table_shows_the_band_and_the_path(cli):
    lines = cli("pair", "GATT", "GTT", "--preset", "simple", "--explain").out.splitlines()
    top = next(number for number, line in enumerate(lines) if "[0]" in line) - 1
    assert [line.split() for line in lines[top : top + 6]] == [
        ["G", "T", "T"],
        ["[0]", "-2", ".", "."],
        ["G", "-2", "[1]", "-1", "."],
        ["A", "-4", "[-1]", "0", "-2"],
        ["T", ".", "-3", "[0]", "1"],
        ["T", ".", ".", "-2", "[1]"],
    ]


def test_on_the_minus_strand_the_table_is_of_the_reverse_complement(cli):
    done = cli("pair", "GGTTAA", "AACC", "--strand", "both", "--mode", "local", "--explain")
    marked = re.findall(r"^  ([ACGT]) .*\[(\d)\]", done.out, re.MULTILINE)
    assert marked == [("T", "0"), ("A", "2"), ("A", "4"), ("C", "6"), ("C", "8")]


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["--method", "hirschberg"], "Why hirschberg: it was asked for."),
        (["--method", "block", "--score-only"], "Why block: it was asked for."),
        (["--band", "0"], "Why kband: a fixed band of half-width 0 was asked for."),
        (["--gap-function", "log:4,2"], "Why general-gaps: no other method"),
        (["--gap-function", "two-piece:6,2,25,1"], "Why kband: it takes every pair with two-piece"),
        ([], "band that proves this score covers"),
    ],
)
def test_the_reason_for_the_method_is_given(cli, words, reason):
    assert reason in " ".join(cli("pair", "GATTACA", "GATACA", "--explain", *words).out.split())


def test_near_identical_sequences_are_called_so(cli):
    query = "GATTACA" * 20
    done = cli("pair", query, query[1:], "--explain")
    assert "Why diagonal-transition: the sequences are nearly identical." in done.out
