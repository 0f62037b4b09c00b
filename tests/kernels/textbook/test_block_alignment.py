"""Block alignment is the best path through the corners: a real alignment, and a lower bound."""

import re

import pytest

import kband
from harness import MODES, SCORINGS, inputs_of, letters_for, mode_name, random_pairs, rows_of
from kband.config.alignment import AlignmentOptions
from kband.scoring.resolve import resolve_scoring
from plain_methods import block_score

CASES = [("dna", mode) for mode in MODES]
CASES += [(name, MODES[0]) for name in ("simple", "lcs", "decimal", "past words", "blosum", "nuc")]
CASES += [(name, MODES[-1]) for name in ("free extension", "blosum")]


@pytest.mark.parametrize(("name", "mode"), CASES, ids=[f"{n}, {mode_name(m)}" for n, m in CASES])
def test_the_row_is_the_best_path_from_corner_to_corner(name, mode):
    options = SCORINGS[name] | mode
    pairs = random_pairs(f"{name}{mode}", [*range(11), 13, 16, 19], letters_for(options))
    inputs = inputs_of(*zip(*pairs, strict=True))
    scoring = resolve_scoring(AlignmentOptions(**options), inputs.alphabet, inputs.letters)
    side = {"dna": 4, "protein": 2}[scoring.alphabet]
    rules = scoring.gap_open, scoring.gap_extend, side, scoring.ends, "mode" in mode
    rows = rows_of(pairs, **options, method="block")
    for (query, target), row, optimal in zip(pairs, rows, rows_of(pairs, **options), strict=True):
        wanted = block_score(query, target, lambda *pair: scoring.substitutions[pair], *rules)
        assert row["score"] == float(wanted) <= optimal["score"]
        spans = (
            query[row["query_start"] : row["query_end"]],
            target[row["target_start"] : row["target_end"]],
        )
        assert scoring.rescore(*spans, row["cigar"]) == row["score"]
        assert not re.search(r"([=XID])[0-9]+\1", row["cigar"])
        assert (row["method"], row["exact"]) == ("block", False)
    scores = rows_of(pairs, **options, method="block", score_only=True)
    assert [row["score"] for row in scores] == [row["score"] for row in rows]


def test_a_shift_by_whole_blocks_is_found_and_one_by_a_letter_is_not():
    gene = "ACGGTCATTGCAAGCTTAGC"
    assert kband.align(gene, "TTTT" + gene, method="block").cigar == "4D20="
    assert kband.align(gene, "T" + gene, method="block").score < kband.align(gene, "T" + gene).score


def test_only_the_path_has_a_memory_limit():
    with pytest.raises(kband.ConfigError, match="more than 512 MiB"):
        kband.align("ACGT" * 15000, "ACGT" * 15000, method="block")
    assert kband.align("ACGT" * 15000, "ACGT", method="block", score_only=True).score == -119988
