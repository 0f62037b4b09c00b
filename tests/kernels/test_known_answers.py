"""Worked examples, and the cases that aligners tend to get wrong."""

import random

import pytest

from harness import LEVELS, mutated, plain, row_of, rows_of
from kband.base.errors import ConfigError, KbandWarning

CHANCE = random.Random(0)
LEFT, RIGHT, OTHER = ("".join(CHANCE.choices("ACGT", k=300)) for _ in range(3))
SPAN = ("query_start", "query_end", "target_start", "target_end")


@pytest.fixture(
    params=[(level, m) for level in LEVELS for m in ("kband", "hirschberg")], ids="-".join
)
def align(request):
    level, method = request.param
    return lambda *pair, **options: row_of(*pair, level=level, method=method, **options)


def outcome(row, *names):
    return tuple(row[name] for name in ("score", "cigar", *names))


def test_textbook_scores(align):
    assert align("GCGCATGGATTGAGCGA", "TGCGCCATGGATGAGCA", preset="simple")["score"] == 7
    assert align("AATCGGGC", "AACGGGAA", preset="simple")["score"] == 1
    assert align("TTAGT", "TTG", **plain(1, -1, 4, 1))["score"] == -4
    assert outcome(align("ABCBDBDD", "BCBADBDCD", preset="lcs"), "mismatches")[::2] == (7, 0)


def test_empty_and_single_letters(align):
    assert outcome(align("", ""), "identity", "k") == (0, "", None, 1)
    assert outcome(align("ACG", "")) == (-10, "3I")
    assert outcome(align("", "ACG")) == (-10, "3D")
    assert outcome(align("A", "A")) == (2, "1=")
    assert outcome(align("A", "C")) == (-4, "1X")


@pytest.mark.parametrize("length", [63, 64, 128, 16384, 17000])
def test_scores_pass_a_byte_and_a_word(length):
    for level in LEVELS:
        for mode in ("global", "local"):
            row = row_of("A" * length, "A" * length, level=level, mode=mode)
            assert outcome(row) == (2 * length, f"{length}=")
        assert row_of("A" * length, "C", level=level)["score"] == -4 - 6 - 2 * (length - 2)


@pytest.mark.parametrize("match", [2, 3, 120, 400])
def test_local_scores_pass_their_lanes_in_a_batch(match):
    pairs = [(OTHER[:200] + LEFT[:size], LEFT[:size]) for size in range(60, 140)]
    for level in LEVELS:
        rows = rows_of(
            pairs, **plain(match, 2 * match + 1, 3 * match, match), mode="local", level=level
        )
        assert [outcome(row) for row in rows] == [(match * n, f"{n}=") for n in range(60, 140)]


def test_a_length_difference_larger_than_k(align):
    assert outcome(align("T" + "C" * 50, "T" + "A" * 200 + "C" * 50), "k") == (-302, "1=200D50=", 1)


def test_a_long_gap_across_the_split_opens_once(align):
    query, target = LEFT + "N" * 900 + RIGHT, LEFT + RIGHT
    expected = 2 * 600 - 6 - 2 * 899
    assert outcome(align(query, target, memory=1000), "gap_opens") == (expected, "300=900I300=", 1)
    assert outcome(align(target, query, memory=1000)) == (expected, "300=900D300=")


def test_a_gap_wider_than_a_tile(align):
    assert align("ACGT", "AC" + "N" * 5000 + "GT", memory=1000)["cigar"] == "2=5000D2="


def test_letters_beside_a_gap_are_told_apart(align):
    assert align("ACGTGCCCTTAGGC", "ACGTATTAGGC")["cigar"] == "4=3I1X6="
    assert align("GATTTACA", "GATTACA")["cigar"] == "2=1I5="


def test_case_is_ignored_and_u_is_t(align):
    assert outcome(align(LEFT, LEFT.lower())) == (600, "300=")
    assert outcome(align("ACGU", "acgt")) == (8, "4=")


def test_n_matches_only_itself(align):
    assert outcome(align("ACNGT", "ACNGT")) == (10, "5=")
    assert outcome(align("ACNGT", "ACAGT")) == (4, "2=1X2=")


def test_u_and_stop_under_blosum62(align):
    with pytest.warns(KbandWarning, match="lacks U: scored as X"):
        row = align("WU*WU", "WU*WX", preset="protein")
    assert outcome(row) == (11 - 1 + 1 + 11 - 1, "4=1X")


def test_a_pair_alone_has_its_row_in_a_batch():
    chance = random.Random(1)
    pairs = [(LEFT, mutated(chance, LEFT, chance.random() / 2, "ACGTN", 4)) for _ in range(150)]
    for pair, row in list(zip(pairs, rows_of(pairs), strict=True))[::10]:
        assert outcome(row_of(*pair), "k", *SPAN) == outcome(row, "k", *SPAN)


def test_long_pairs_with_long_gaps_agree_with_the_whole_table():
    chance = random.Random(2)
    query = "".join(chance.choices("ACGT", k=6000))
    targets = [
        mutated(chance, mutated(chance, query, r, "ACGT"), 5e-4, "ACGT", 900) for r in (0.01, 0.2)
    ]
    pairs = [(query, target) for target in targets]
    for preset in ("dna", "edit"):
        expected = rows_of(pairs, preset=preset, method="hirschberg", level="scalar")
        for level in LEVELS:
            rows = rows_of(pairs, preset=preset, level=level, memory=10**5)
            assert rows == [row | {"method": "kband"} for row in expected]


def test_local_with_nothing_in_common_is_empty(align):
    assert outcome(align("AAAA", "CCCC", mode="local"), *SPAN, "identity") == (
        0,
        "",
        0,
        0,
        0,
        0,
        None,
    )


def test_a_local_hit_starts_inside_both(align):
    row = align("AAAA" + LEFT + "AA", "CCCCCCC" + LEFT + "CCC", mode="local")
    assert outcome(row, *SPAN) == (600, "300=", 4, 304, 7, 307)
    assert outcome(align("TCT", "TCT", mode="local"), *SPAN) == (6, "3=", 0, 3, 0, 3)


def test_a_gap_beside_the_first_letter(align):
    row = align(
        "W" + "HHHH", "AAWGHHHHAA", matrix="BLOSUM62", gap_open=5, gap_extend=1, mode="local"
    )
    assert outcome(row, *SPAN) == (11 - 5 + 32, "1=1D4=", 0, 5, 2, 8)


def test_an_inner_gap_that_touches_a_free_end_is_paid_for(align):
    row = align("AAAA" + "CGCGCGCG", "TTTTT" + "CGCGCGCG", mode="fitting")
    assert outcome(row, *SPAN) == (16 - 12, "4I8=", 0, 12, 5, 13)


def test_a_query_longer_than_its_target_is_fitted_whole(align):
    assert outcome(align("TTACGCAGG", "ACGCA", mode="fitting"), *SPAN) == (-6, "2I5=2I", 0, 9, 0, 5)


def test_the_chooser_tells_similar_from_dissimilar():
    pairs = [(LEFT, mutated(random.Random(3), LEFT, 0.1, "ACGT")), (LEFT, RIGHT)]
    for level in LEVELS:
        for dissimilar in ("hirschberg", "four-russians"):
            rows = rows_of(pairs, preset="simple", dissimilar=dissimilar, level=level)
            assert [row["method"] for row in rows] == ["kband", dissimilar]
        for mode in ("local", "overlap"):
            rows = rows_of(pairs, mode=mode, level=level)
            assert [row["method"] for row in rows] == ["kband", "hirschberg"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"preset": "dna"}, "linear gaps"),
        ({"preset": "simple", "mode": "local"}, "local mode"),
        ({"matrix": "BLOSUM62", "gap_open": 4, "gap_extend": 4}, "too many"),
    ],
)
def test_four_russians_says_why_it_refuses(options, cause):
    with pytest.raises(ConfigError, match=cause):
        row_of("ACGT", "ACT", method="four-russians", **options)
