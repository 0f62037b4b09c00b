"""Any gap cost gives the optimum, the standard path and a sound k."""

import math
import random
from functools import cache

import pytest
from Bio.Align import PairwiseAligner

import kband
from harness import (
    MODES,
    SCORINGS,
    assert_rows,
    expected_rows,
    letters_for,
    mode_name,
    random_pairs,
    row_of,
    rows_of,
)
from kband.config.alignment import ENDS
from kband.scoring.gaps import tabulated
from plain_methods import general_gaps

LETTERS = {"match": 20, "mismatch": 30}
COSTS = {
    "concave": lambda length: 31 + round(17 * math.log(length)),
    "convex": lambda length: 10 + 3 * length**2,
    "codons": lambda length: 23 + length + 41 * bool(length % 3),
    "falling": lambda length: 7 + 200 // length,
    "past 32 bits": lambda length: 33 + length if length < 3 else 10**9 - length,
}
each_mode = pytest.mark.parametrize("mode", MODES, ids=mode_name)
each_cost = pytest.mark.parametrize("gap", COSTS.values(), ids=COSTS)


def score(a, b):
    return LETTERS["match"] if a == b else -LETTERS["mismatch"]


@cache
def listed(gap):
    return str(tabulated(gap, 200))


def plain_rows(pairs, gap, mode, **band):
    local = "mode" in mode
    free = ENDS if local else mode["free_ends"]
    return [general_gaps(*pair, score, cache(gap), free, local, **band) for pair in pairs]


def assert_paths(pairs, expected, **options):
    for pair, row, wanted in zip(pairs, rows_of(pairs, **options), expected, strict=True):
        assert {name: row[name] for name in wanted} == wanted, pair


@each_mode
def test_rows_are_those_of_the_plain_cubic_program(mode):
    for name, gap in COSTS.items():
        pairs = random_pairs(f"{name}{mode}", [0, 1, 2, 3, 5, 8, 11, 17])
        assert_paths(
            pairs, plain_rows(pairs, gap, mode), **LETTERS, **mode, gap_function=listed(gap)
        )


@each_cost
def test_a_band_that_is_called_exact_has_the_row_of_the_whole_table(gap):
    pairs = random_pairs(1, [30, 40, 60, 80] * 4)
    for mode in MODES[::4]:
        options = LETTERS | mode | {"gap_function": listed(gap)}
        whole = rows_of(pairs, **options, band=1000)
        free = rows_of(pairs, **options)
        assert [row | {"k": 1000} for row in free] == whole
        for k in (1, 4, 16):
            for banded, row in zip(rows_of(pairs, **options, band=k), free, strict=True):
                assert banded["exact"] == (k >= row["k"])
                assert not banded["exact"] or banded == row | {"k": k}


@each_cost
def test_a_fixed_band_gives_the_best_path_inside_it(gap):
    pairs = random_pairs(2, range(0, 24, 2))
    for band, mode in zip((0, 2, 3), MODES[::8], strict=True):
        expected = plain_rows(pairs, gap, mode, band=band)
        assert_paths(pairs, expected, **LETTERS, **mode, gap_function=listed(gap), band=band)


@pytest.mark.parametrize("name", ["dna", "simple", "edit", "lcs", "free extension", "blosum"])
def test_affine_and_linear_costs_give_the_usual_rows_and_k(name):
    scoring = dict(SCORINGS[name])
    opening, extension = scoring.pop("gap_open"), scoring.pop("gap_extend")
    costs = f"costs:{opening},{opening + extension}"
    for mode in MODES[::2]:
        pairs = random_pairs(f"{mode}", [*range(12), 20, 30, 45], letters_for(scoring))
        expected = expected_rows(pairs, **SCORINGS[name], **mode)
        assert_rows(pairs, expected, **scoring, **mode, gap_function=costs)
        assert_rows(pairs, expected, **scoring, **mode, gap_function=costs, score_only=True)


@pytest.mark.parametrize("mode", ["global", "local"])
@pytest.mark.parametrize(
    ("given", "gap"),
    [
        ("log:40,25.5", lambda length: round(40 + 25.5 * math.log(length), 4)),
        ("two-piece:60,20,150,5", lambda length: min(40 + 20 * length, 145 + 5 * length)),
        *((gap, gap) for gap in COSTS.values()),
    ],
)
def test_scores_are_biopythons(given, gap, mode):
    aligner = PairwiseAligner(mode=mode, match_score=20, mismatch_score=-30)
    aligner.gap_score = lambda _, length: -gap(length)
    pairs = [pair for pair in random_pairs(3, range(1, 36, 2)) if all(pair)]
    rows = rows_of(pairs, **LETTERS, mode=mode, gap_function=given)
    wanted = [aligner.score(target, query) for query, target in pairs]
    assert [row["score"] for row in rows] == pytest.approx(wanted, abs=1e-5)


def test_a_run_of_gap_letters_is_one_gap_even_where_two_would_be_cheaper():
    row = row_of("AAAA", "", gap_function=lambda length: length**2)
    assert (row["score"], row["cigar"], row["method"]) == (-16, "4I", "general-gaps")


def test_the_bound_allows_for_many_short_gaps_that_cost_less_than_one_long_one():
    # One gap of two letters costs 1,000, so g(k + 1) alone would prove the band of k = 1.
    query, target = "ATCTGTACGGACGA", "ACGACGGTATCTGA"
    options = {"match": 5, "mismatch": 20, "gap_function": "costs:1,1000"}
    row = row_of(query, target, **options)
    assert row_of(query, target, **options, band=1)["score"] < row["score"]
    assert row["k"] > 1


@each_cost
def test_filters_drop_only_the_rows_that_fail_them(gap):
    chance = random.Random(4)
    pairs = random_pairs(4, [chance.randint(5, 50) for _ in range(150)])
    options = LETTERS | {"gap_function": listed(gap)}
    rows = rows_of(pairs, **options)
    for limit, passes in [
        ({"max_edits": 6}, lambda r: r["mismatches"] + r["insertions"] + r["deletions"] <= 6),
        ({"min_identity": 0.7}, lambda r: r["identity"] >= 0.7),
        ({"min_score": 300}, lambda r: r["score"] >= 300),
    ]:
        wanted = list(filter(passes, rows))
        assert 0 < len(wanted) < len(rows)
        assert rows_of(pairs, **options, **limit) == wanted


def test_a_floor_allows_for_a_gap_whose_later_letters_are_dearer():
    assert row_of("ACGT", "", gap_function="costs:1,100", max_edits=4)["score"] == -298


def test_a_long_sequence_that_no_listed_pair_names_is_no_obstacle(tmp_path):
    (pairs := tmp_path / "pairs.tsv").write_text("a\tb\n")
    sequences = {"a": "ACGT", "b": "AGT", "long": "A" * 6000}
    table = kband.all_vs_all(sequences, pairs=pairs, gap_function="log:4,2")
    assert table["cigar"].to_pylist() == ["1=1I2="]


def test_past_the_limit_it_refuses_and_names_the_alternatives():
    assert kband.align("A" * 5000, "A" * 4999, gap_function="log:4,2").cigar == "1I4999="
    with pytest.raises(kband.ConfigError, match=r"at most 5,000 .* has 5,001.* two-piece"):
        kband.align("A" * 5001, "A", gap_function="log:4,2")
