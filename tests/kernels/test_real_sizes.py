"""Whole CIGARs of several kb, past the kernels' tiles and splits, against the oracle."""

import random

import numpy as np
import pytest

import oracle
from harness import LEVELS, SCORINGS, assert_rows, expected_rows, letters_for, mutated, random_pairs

VSEARCH = SCORINGS["dna"] | {"gap_open": 20, "end_gap_open": 2, "end_gap_extend": 1}
CASES = {
    "global": SCORINGS["dna"],
    "edit": SCORINGS["edit"],
    "overlap, matrix": SCORINGS["nuc"] | {"free_ends": oracle.ENDS},
    "local, matrix": SCORINGS["blosum"] | {"mode": "local"},
    "end gaps": VSEARCH,
}


@pytest.mark.oracle
@pytest.mark.parametrize("options", CASES.values(), ids=CASES)
def test_long_pairs_have_the_oracles_rows(options):
    chance, letters = random.Random(str(options)), letters_for(options)
    query, other = ("".join(chance.choices(letters, k=length)) for length in (4200, 2100))
    repeat = query[:2000] + "ACA" * 150 + query[2000:2600]
    pairs = [
        (query, mutated(chance, query[150:1900] + query[2600:], 0.12, letters, 6)),
        (mutated(chance, repeat, 0.005, letters, 3), repeat),
        (other, query[:2500]),
    ]
    expected = expected_rows(pairs, **options)
    for level in LEVELS[1:] or LEVELS:
        for method in ("auto", "kband", "hirschberg"):
            assert_rows(pairs, expected, **options, level=level, method=method)
        assert_rows(pairs, expected, **options, level=level, method="hirschberg", memory=10**5)
        assert_rows(pairs[:1] * 20, expected[:1] * 20, **options, level=level)  # in lanes


@pytest.mark.parametrize("free", [(), oracle.ENDS[::3], oracle.ENDS])
def test_the_oracles_two_ways_to_fill_the_table_agree(free):
    for query, target in random_pairs(0, range(1, 30)):
        costs = oracle.gap_costs(len(query), len(target), (6, 2), (9, 1))
        arguments = query, target, lambda a, b: 2 if a == b else -4, *costs, free
        for local in {False, free == oracle.ENDS}:
            by_rows = oracle.tables_by_rows(*arguments, local, 99)
            assert np.array_equal(by_rows, oracle.tables(*arguments, local, 99))
