"""Scores equal Biopython's, and every CIGAR rescores to its score."""

import random

import pytest
from Bio.Align import PairwiseAligner, substitution_matrices

from harness import MODES, SCORINGS, letters_for, mode_name, random_pairs, rows_of
from kband.config.alignment import AlignmentOptions
from kband.scoring.resolve import resolve_scoring

pytestmark = pytest.mark.oracle

# Biopython names an end by its gaps: unaligned query letters are a gap in the target.
GAPS = {
    "query-start": "left_insertion_score",
    "query-end": "right_insertion_score",
    "target-start": "left_deletion_score",
    "target-end": "right_deletion_score",
}


def biopython(scoring, mode):
    aligner = PairwiseAligner(mode=mode.get("mode", "global"))
    aligner.open_gap_score, aligner.extend_gap_score = -scoring["gap_open"], -scoring["gap_extend"]
    if "matrix" in scoring:
        aligner.substitution_matrix = substitution_matrices.load(scoring["matrix"])
    else:
        aligner.match_score, aligner.mismatch_score = scoring["match"], -scoring["mismatch"]
    for end in mode.get("free_ends", ()):
        setattr(aligner, GAPS[end], 0)
    return aligner


def assert_scores(scoring, mode, count):
    chance = random.Random(f"{scoring}{mode}")
    lengths = [chance.randint(1, 120) for _ in range(count)]
    drawn = random_pairs(chance.random(), lengths, letters_for(scoring))
    pairs = [(query or "A", target or "C") for query, target in drawn]  # Biopython refuses ""
    aligner = biopython(scoring, mode)
    own = resolve_scoring(AlignmentOptions(**scoring, **mode), "dna", frozenset())
    for (query, target), row in zip(pairs, rows_of(pairs, **scoring, **mode), strict=True):
        # With linear gaps and only some ends free, Biopython 1.88's `score` differs from this one.
        assert row["score"] == pytest.approx(aligner.align(target, query).score, abs=1e-6), (
            query,
            target,
        )
        query_span = query[row["query_start"] : row["query_end"]]
        target_span = target[row["target_start"] : row["target_end"]]
        assert own.rescore(query_span, target_span, row["cigar"]) == row["score"]


@pytest.mark.parametrize("name", SCORINGS)
def test_ten_thousand_global_scores(name):
    assert_scores(SCORINGS[name], {}, 10_000 // len(SCORINGS) + 1)


@pytest.mark.parametrize("mode", MODES[1:], ids=mode_name)
def test_scores_in_other_modes(mode):
    for name in ("dna", "edit", "blosum", "nuc"):
        assert_scores(SCORINGS[name], mode, 60)
