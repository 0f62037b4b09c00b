"""Pairs that lie exactly on each bound. `scripts/check_index_bounds.py` breaks every bound by one,
and expects a test here to fail."""

import random

import pytest

from harness import AMINO_ACIDS, LEVELS
from kband.index.filters import Design
from searching import Search, planted, random_sequence

WORDS = [Design(word=4), Design(word=7), Design(word=12)]
BLOCKS = [Design(kept=1), Design(kept=2), Design(kept=13)]
CHANCE = random.Random(0)
GENE = random_sequence(CHANCE, 240)


def other(letter):
    return "C" if letter == "A" else "A"


def value_of(row, threshold):
    edits = row["mismatches"] + row["insertions"] + row["deletions"]
    span = (row["query_end"] - row["query_start"]) / row["query_length"]
    values = {"min_identity": row["identity"], "min_score": row["score"], "min_coverage": span}
    return values.get(threshold, edits)


def assert_kept(query, target, thresholds, **options):
    """With the pair's own values as thresholds, every kind of index keeps it."""
    targets = [target, random_sequence(random.Random(1), 30)]
    row = Search([query], targets, **options).every_pair().to_pylist()[0]
    job = Search([query], targets, **options, **{t: value_of(row, t) for t in thresholds.split()})
    for design in WORDS + BLOCKS * (not job.scoring.ends):
        assert row in job.indexed(design).to_pylist(), design
    return row


@pytest.mark.parametrize("threshold", ["max_edits", "min_identity", "min_score"])
@pytest.mark.parametrize("kinds", ["X", "I", "D", "ID"])
@pytest.mark.parametrize(
    "options",
    [{}, {"preset": "edit"}, {"preset": "simple"}, {"preset": "edit", "mode": "fitting"}],
    ids=str,
)
def test_edits_that_each_spoil_a_word(threshold, kinds, options):
    assert_kept(GENE, planted(random.Random(2), GENE, 6, kinds=kinds), threshold, **options)


def test_an_identity_reached_with_as_many_insertions_as_deletions():
    target = planted(random.Random(3), GENE, 3, kinds="I", places=[20, 100, 180])
    target = planted(random.Random(3), target, 3, kinds="D", places=[60, 140, 220])
    for identity in ("columns", "shorter"):
        row = assert_kept(GENE, target, "min_identity", identity=identity, preset="edit")
        assert (row["insertions"], row["deletions"]) == (3, 3)


def test_unaligned_letters_count_as_edits_with_ends():
    row = assert_kept(GENE[:-5], GENE[5:], "min_identity", mode="overlap", identity="with-ends")
    assert row["cigar"] == "230="


def test_an_insertion_of_two_letters_spoils_two_words():
    query = GENE[:41] + other(GENE[41]) + other(GENE[40]) + GENE[41:]
    row = assert_kept(query, GENE, "min_score", match=1, mismatch=20, gap_open=9, gap_extend=1)
    assert row["insertions"] == 2


def test_a_long_insertion_spoils_a_word_for_each_few_letters():
    query = "A" * 60 + "C" * 72 + "G" * 60
    options = {"match": 1, "mismatch": 90, "gap_open": 12, "gap_extend": 0}
    assert assert_kept(query, "A" * 60 + "G" * 60, "min_score", **options)["insertions"] == 72


@pytest.mark.parametrize("thresholds", ["min_score", "max_edits min_coverage"])
def test_one_unaligned_letter_at_each_end_spoils_a_word(thresholds):
    query = other(GENE[0]) + GENE[1:-1] + other(GENE[-1])
    assert assert_kept(query, GENE, thresholds, mode="local")["cigar"] == "238="


def test_cheap_end_gaps_spoil_a_word_at_each_end():
    query = other(GENE[0]) + GENE + other(GENE[-1])
    assert assert_kept(query, GENE, "min_score", preset="vsearch")["cigar"] == "1I240=1I"


def test_coverage_that_leaves_out_one_whole_end():
    query = "T" * 48 + GENE.replace("T", "A")[:128]
    row = assert_kept(query, query[48:], "max_edits min_coverage", mode="overlap")
    assert row["cigar"] == "128="


@pytest.mark.parametrize("options", [{"preset": "simple"}, {"mode": "overlap"}], ids=str)
def test_lengths_alone(options):
    assert_kept("A" * 50, "A" * 40, "min_score", **options)
    assert_kept("A" * 40, "A" * 50, "min_score", **options)


@pytest.mark.parametrize("ambiguous", ["compatible", "neutral"])
@pytest.mark.parametrize("run", [1, 3, 30])
def test_letters_that_match_others_are_no_edits(ambiguous, run):
    masked = GENE[:100] + "N" * run + GENE[100 + run :]
    for pair in (GENE, masked), (masked, GENE):
        assert assert_kept(*pair, "max_edits", ambiguous=ambiguous)["identity"] == 1


@pytest.mark.parametrize("design", WORDS[:2] + BLOCKS, ids=str)
@pytest.mark.parametrize("level", [LEVELS[0], LEVELS[-1]])
@pytest.mark.parametrize(
    ("letters", "length", "limit"), [("ACGT", 1500, 9), ("ACGT", 100, 3), (AMINO_ACIDS, 14, 2)]
)
def test_pairs_beyond_the_limit_are_not_aligned(design, level, letters, length, limit):
    """One edit below the limit, at it and above it: apart, in a row, and at either end."""
    chance = random.Random(length)
    query = random_sequence(chance, length, letters)
    targets = {
        planted(chance, query, edits, letters, kinds, places)
        for edits in (limit - 1, limit, limit + 1)
        for kinds in ("X", "I", "D", "XID", "XID", "XID")
        for places in (None, range(edits), range(5, 5 + edits), range(length - edits, length))
    }
    unrelated = {random_sequence(chance, length + x % 5, letters) for x in range(300)}
    alphabet = "dna" if letters == "ACGT" else "protein"
    job = Search(
        [query], sorted(targets | unrelated), preset="edit", max_edits=limit, alphabet=alphabet
    )
    found = job.indexed(design, level=level)
    assert job.aligned == len(found) and 20 < len(found) < len(targets)
    assert found.equals(job.every_pair())


def test_sequences_too_long_for_the_distance_filter():
    long = random_sequence(CHANCE, 17_000)
    job = Search([long, planted(CHANCE, long, 40), planted(CHANCE, long, 90)], max_edits=40)
    found = job.indexed()
    assert job.aligned == len(found) == 1 and found.equals(job.every_pair())


@pytest.mark.parametrize(
    ("kinds", "options"),
    [
        ("X", {"match": 1, "mismatch": 1, "gap_open": 9, "gap_extend": 3}),
        ("I", {"match": 5, "mismatch": 9, "gap_open": 2, "gap_extend": 1}),
    ],
)
def test_the_cheapest_kind_of_edit_sets_the_loss(kinds, options):
    assert_kept(GENE, planted(random.Random(4), GENE, 6, kinds=kinds), "min_score", **options)
