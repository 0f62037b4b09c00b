"""Every method, at every SIMD level and on any budget, gives the oracle's row."""

import random
from itertools import product

import pyarrow.compute as pc
import pytest

from harness import (
    LEVELS,
    MODES,
    SCORINGS,
    TABLED,
    assert_rows,
    expected_rows,
    inputs_of,
    letters_for,
    mode_name,
    mutated,
    random_pairs,
    rows_of,
    table_of,
)
from kband.pairs.pairing import Cross

# Around nothing, a block, and the height of a strip at each level.
SHORT = [0, 1, 1, 2, 3, 4, 5, 7, 8, 9, 12, 15, 16, 17, 23, 24, 25, 31, 32, 33, 47, 48, 49, 64, 65]
LONG = [96, 127, 128, 129, 200, 255, 256, 257, 400, 511, 512, 513, 777, 1023, 1025, 1400]
SMALL_BUDGET = 2000
CASES = [(name, MODES[0]) for name in SCORINGS] + [(name, MODES[-1]) for name in SCORINGS]
CASES += [
    (name, mode)
    for index, mode in enumerate(MODES[1:-1])
    for name in ("dna", sorted(TABLED)[index % 3], list(SCORINGS)[4 + index % 10])
]
each_case = pytest.mark.parametrize(
    ("name", "mode"), CASES, ids=[f"{name}, {mode_name(mode)}" for name, mode in CASES]
)


def methods(name, mode):
    tabled = name in TABLED and "mode" not in mode
    return ["auto", "kband", "hirschberg"] + ["four-russians"] * tabled


def assert_all_ways(pairs, expected, name, mode):
    for level in LEVELS:
        for method in methods(name, mode):
            options = SCORINGS[name] | mode | {"level": level, "method": method}
            assert_rows(pairs, expected, **options)
            assert_rows(pairs, expected, **options, score_only=True)


def assert_in_little_memory(pairs, expected, name, mode):
    for level in LEVELS:
        for method in methods(name, mode):
            options = SCORINGS[name] | mode | {"level": level, "method": method}
            assert_rows(pairs, expected, **options, memory=SMALL_BUDGET)


@pytest.mark.oracle
@each_case
def test_short_pairs_have_the_oracles_rows(name, mode):
    pairs = random_pairs(f"{name}{mode}", SHORT * 3 + [130, 270], letters_for(SCORINGS[name]))
    expected = expected_rows(pairs, **SCORINGS[name], **mode)
    assert_all_ways(pairs, expected, name, mode)
    assert_in_little_memory(pairs[-27:], expected[-27:], name, mode)


@each_case
def test_long_pairs_have_the_rows_of_the_whole_scalar_table(name, mode):
    pairs = random_pairs(f"{mode}{name}", LONG, letters_for(SCORINGS[name]))
    expected = rows_of(pairs, **SCORINGS[name], **mode, level="scalar", method="hirschberg")
    assert_all_ways(pairs, expected, name, mode)
    assert_in_little_memory(pairs, expected, name, mode)


@pytest.mark.oracle
@each_case
def test_a_fixed_band_gives_the_best_path_inside_it(name, mode):
    chance = random.Random(f"{name}{mode}")
    pairs = random_pairs(chance.random(), [*SHORT, 110], letters_for(SCORINGS[name]))
    for band in (0, chance.randint(1, 4), chance.randint(5, 30)):
        expected = expected_rows(pairs, **SCORINGS[name], **mode, band=band)
        for level in LEVELS:
            assert_rows(pairs, expected, **SCORINGS[name], **mode, band=band, level=level)
        assert_rows(pairs, expected, **SCORINGS[name], **mode, band=band, memory=SMALL_BUDGET)


@each_case
def test_a_family_in_lanes_has_the_rows_of_the_whole_scalar_table(name, mode):
    """Lanes share a query, share a target, or share nothing."""
    chance, letters = random.Random(f"{name}{mode}"), letters_for(SCORINGS[name])
    ancestor = "".join(chance.choices(letters, k=chance.choice([70, 150, 300])))
    family = [
        mutated(
            chance, ancestor[chance.randrange(9) :], chance.choice([0.02, 0.1, 0.5]), letters, 5
        )
        for _ in range(70)
    ]
    options = SCORINGS[name] | mode
    for sides in (family[:2], family), (family, family[:2]):
        inputs = inputs_of(*sides, Cross)
        expected = table_of(inputs, **options, level="scalar", method="hirschberg").drop("method")
        least = sorted(expected["score"].to_pylist())[100]
        for level, method in product(LEVELS[1:], ["auto", "kband"]):
            ways = options | {"level": level, "method": method}
            assert table_of(inputs, **ways).drop("method") == expected
            assert table_of(inputs, **ways, score_only=True)["score"] == expected["score"]
            filtered = table_of(inputs, **ways, min_score=least).drop("method")
            assert filtered == expected.filter(pc.field("score") >= least)
