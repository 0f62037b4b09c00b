"""Two-piece costs take the vector kernels, and give the rows of the general kernel."""

import random

import pytest

import kband
from harness import LEVELS, MODES, assert_rows, letters_for, mode_name, random_pairs, rows_of
from kband.scoring.gaps import parse_gap_function, tabulated

DNA = {"match": 2, "mismatch": 4}
SCORINGS = [
    (DNA, "6,2,25,1"),
    (DNA, "9,0,3,3"),  # the long piece first, and the short one linear
    ({"match": 1, "mismatch": 9}, "1,1,3,0"),
    ({"match": 1.5, "mismatch": 0.7}, "2.1,0.9,4,0.3"),
    ({"match": 4001, "mismatch": 3000}, "5000,3000,40000,999"),
    ({"matrix": "BLOSUM62"}, "8,3,14,1"),
    (DNA, "6,2,7,3"),  # one piece is never the cheaper
    (DNA, "7,2,6,2"),
]
CASES = [(*scoring, MODES[index]) for scoring in SCORINGS for index in (0, -1)]
CASES += [(*SCORINGS[index % 6], mode) for index, mode in enumerate(MODES[1:-1])]


@pytest.mark.parametrize(
    ("letters", "pieces", "mode"), CASES, ids=[f"{p}, {mode_name(m)}" for _, p, m in CASES]
)
def test_rows_are_those_of_the_general_kernel(letters, pieces, mode):
    lengths = [*range(20), 33, 48, 65, 100, 130, 200, 270, 530]
    pairs = random_pairs(f"{pieces}{mode}", lengths, letters_for(letters))
    general = letters | mode
    options = general | {"gap_function": f"two-piece:{pieces}"}
    general["gap_function"] = str(tabulated(parse_gap_function(f"two-piece:{pieces}").cost, 1200))
    expected = rows_of(pairs, **general)
    for level in LEVELS:
        for method in ("auto", "kband"):
            assert_rows(pairs, expected, **options, level=level, method=method)
    assert_rows(pairs, expected, **options, score_only=True)
    assert_rows(pairs, expected, **options, memory=2000)
    assert_rows(pairs, rows_of(pairs, **general, band=5), **options, band=5)


def test_length_is_no_limit():
    left, right = ("".join(random.Random(seed).choices("CGT", k=30000)) for seed in (1, 2))
    every = kband.all_alignments(
        left[:3000] + "AAAAA" + right[:3000],
        left[:3000] + "AAA" + right[:3000],
        gap_function="two-piece:6,2,25,1",
    )
    assert every.count == 4
    found = kband.align(left + "A" * 500 + right, left + right, gap_function="two-piece:6,2,25,1")
    assert (found.cigar, found.score) == ("30000=500I30000=", 2 * 60000 - 25 - 499)
    assert found.method != "general-gaps"
