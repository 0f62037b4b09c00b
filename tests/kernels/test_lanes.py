"""The kernels that only a batch reaches: streams of local scores, and bit-vectors in lanes."""

import random

import pytest

from harness import (
    AMINO_ACIDS,
    LEVELS,
    MODES,
    SCORINGS,
    assert_rows,
    inputs_of,
    letters_for,
    mode_name,
    mutated,
    rows_of,
    table_of,
)
from kband.pairs.pairing import Cross


@pytest.mark.parametrize("name", ["blosum", "blosum linear", "nuc", "dna", "free extension"])
def test_local_scores_against_sequences_of_any_length(name):
    """Pieces of the shared sequence take their scores to the limit of a byte, and past it."""
    chance, letters = random.Random(name), letters_for(SCORINGS[name])
    few = ["".join(chance.choices(letters, k=length)) for length in (1, 17, 200)]
    many = ["".join(chance.choices(letters, k=chance.randrange(130))) for _ in range(150)]
    many += [many[length] * 3 + few[-1][:length] for length in range(1, 140)]
    options = SCORINGS[name] | {"mode": "local", "method": "hirschberg", "score_only": True}
    for sides in (few, many), (many, few):
        inputs = inputs_of(*sides, Cross)
        expected = table_of(inputs, **options, level="scalar")
        for level in LEVELS[1:]:
            assert table_of(inputs, **options, level=level) == expected


@pytest.mark.parametrize("mode", MODES[:-1], ids=mode_name)
def test_unit_costs_around_the_rows_of_a_block(mode):
    chance = random.Random(str(mode))
    options = SCORINGS["edit"] | mode
    for length, letters in (31, "AC"), (32, "ACGT"), (65, AMINO_ACIDS + "*"), (230, "ACGTN"):
        queries = ["".join(chance.choices(letters, k=length + n % 3)) for n in range(70)]
        pairs = [(query, mutated(chance, query, chance.random(), letters)) for query in queries]
        expected = rows_of(pairs, **options, level="scalar", method="hirschberg")
        for level in LEVELS[1:]:
            for method in ("kband", "hirschberg"):
                assert_rows(pairs, expected, **options, level=level, method=method)
