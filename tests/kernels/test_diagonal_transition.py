"""Near-identical pairs take diagonal transition, and have the rows of the whole table."""

import random

import pytest

from harness import LEVELS, SCORINGS, assert_rows, expected_rows, mutated, plain, row_of, rows_of

VECTOR_LEVELS = LEVELS[1:]
PENALISED = {name: SCORINGS[name] for name in ("dna", "simple", "edit", "lcs", "free extension")}
PENALISED |= {
    "dear mismatch": SCORINGS["dear mismatch"],
    "no reward": plain(0, 4, 8, 2),
    "mismatch ties with two gaps": plain(2, 6, 2, 2),
    "decimal": plain(1.5, 0.5, 2.5, 0.5),
    "common factor": plain(2000, 4000, 6000, 2000),
}
each_scoring = pytest.mark.parametrize("scoring", PENALISED.values(), ids=PENALISED)


def near_identical(chance, length, edits):
    """In repeats many paths tie, and an edit beside an end meets the table's edge."""
    letters = chance.choice(["ACGT", "ACGT", "AC", "AAAAAAAC"])
    query = "".join(chance.choices(letters, k=length))
    if chance.random() < 0.2:
        query = (query[: chance.randint(1, 7)] * length)[:length]
    target = mutated(chance, query, edits / length, letters, chance.choice([1, 1, 4]))
    if chance.random() < 0.4:
        head, tail = (mutated(chance, end, 0.4, letters) for end in (target[:3], target[-3:]))
        target = head + target[3:-3] + tail
    return (query, target) if chance.random() < 0.5 else (target, query)


def share_taken(pairs, **options):
    """Of some pairs, each aligned alone: a batch of short ones goes to narrow bands instead."""
    rows = [row_of(*pair, **options) for pair in pairs[-20:]]
    return sum(row["method"] == "diagonal-transition" for row in rows) / len(rows)


def assert_rows_in_fours(pairs, expected, **options):
    """Four pairs are too few for lanes."""
    for first in range(0, len(pairs), 4):
        assert_rows(pairs[first : first + 4], expected[first : first + 4], **options)


@pytest.mark.oracle
@each_scoring
def test_short_pairs_have_the_oracles_rows(scoring):
    chance = random.Random(str(scoring))
    pairs = [near_identical(chance, length, 1) for length in range(63, 100)]
    expected = expected_rows(pairs, **scoring)
    for level in VECTOR_LEVELS:
        assert_rows(pairs, expected, **scoring, level=level)
        assert_rows_in_fours(pairs, expected, **scoring, level=level)
        assert share_taken(pairs, **scoring, level=level) > 0.3


@each_scoring
def test_longer_pairs_have_the_rows_of_the_whole_scalar_table(scoring):
    chance = random.Random(str(scoring))
    lengths = [chance.randint(64, 300) for _ in range(300)] + [1000, 2500] * 3
    pairs = [near_identical(chance, length, length * chance.random() / 40) for length in lengths]
    expected = rows_of(pairs, **scoring, level="scalar", method="hirschberg")
    for level in VECTOR_LEVELS:
        assert_rows(pairs, expected, **scoring, level=level)
        assert_rows(pairs, expected, **scoring, level=level, score_only=True)
        assert_rows(pairs, expected, **scoring, level=level, memory=2000)
        assert share_taken(pairs, **scoring, level=level) > 0.5


@each_scoring
def test_long_pairs_fill_only_the_diagonals_that_a_greedy_path_leaves_open(scoring):
    chance = random.Random(str(scoring))
    pairs = [near_identical(chance, chance.randint(1000, 1400), edits) for edits in range(24)]
    expected = rows_of(pairs, **scoring, method="kband")
    for level in VECTOR_LEVELS:
        assert_rows(pairs, expected, **scoring, level=level)
        assert share_taken(pairs, **scoring, level=level) > 0.5


def test_the_dearest_gap_is_worthwhile_in_long_pairs():
    chance, scoring = random.Random(0), plain(1, 1, 31, 1)
    pairs = [near_identical(chance, 3000, 3) for _ in range(20)]
    expected = rows_of(pairs, **scoring, level="scalar", method="kband")
    for level in VECTOR_LEVELS:
        assert_rows(pairs, expected, **scoring, level=level)
        assert share_taken(pairs, **scoring, level=level) > 0.5


def test_a_floor_keeps_the_pairs_that_reach_it():
    chance = random.Random(0)
    pairs = [near_identical(chance, 150, 3) for _ in range(100)]
    rows = rows_of(pairs)
    least = sorted(row["score"] for row in rows)[50]
    kept = [row["cigar"] for row in rows if row["score"] >= least]
    assert [row["cigar"] for row in rows_of(pairs, min_score=least)] == kept
    assert [row["cigar"] for pair in pairs for row in rows_of([pair], min_score=least)] == kept


@pytest.mark.parametrize(
    "options",
    [
        {"method": "kband"},
        {"dissimilar": "hirschberg"},
        {"level": "scalar"},
        {"mode": "overlap"},
        {"mode": "local"},
        {"gap_function": "two-piece:6,2,25,1"},
        plain(1, 1, 32, 1),
    ],
    ids=str,
)
def test_other_settings_leave_the_pair_to_kband(options):
    query = "".join(random.Random(0).choices("ACGT", k=400))
    pair = query, query[:200] + "N" + query[201:]
    assert row_of(*pair)["method"] == "diagonal-transition"
    assert row_of(*pair, **options)["method"] == "kband"


def test_a_pair_that_only_starts_alike_goes_on_to_kband():
    chance = random.Random(0)
    query = "".join(chance.choices("ACGT", k=9000))
    pair = query, query[:7000] + mutated(chance, query[7000:], 0.6, "ACGT")
    assert row_of(*pair) == row_of(*pair, method="kband")
