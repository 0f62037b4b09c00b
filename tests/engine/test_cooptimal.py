"""Every optimal alignment is listed once, the standard one first, and counted without a list."""

import math
import random
from itertools import islice

import pytest
from Bio.Align import PairwiseAligner

import kband
from harness import MODES, SCORINGS, mode_name, random_pairs
from kband import _kernels
from kband.config.alignment import AlignmentOptions
from kband.engine.kernels import encoded, native_scheme
from kband.engine.paths import count_paths, each_path
from kband.scoring.resolve import resolve_scoring
from kband.scoring.whole_numbers import whole_numbers
from plain_methods import cigar_of, optimal_alignments

TIED = [SCORINGS[name] for name in ("simple", "lcs", "edit", "free extension")] + [
    {"match": 2, "mismatch": 1, "gap_open": 2, "gap_extend": 1},
    {"match": 2, "mismatch": 2, "gap_function": "costs:1,3,2,0"},
    {"match": 1, "mismatch": 1, "gap_function": "two-piece:1,1,2,0"},
]


def places(alignments):
    return [(found.query_start, found.target_start, found.cigar) for found in alignments]


@pytest.mark.parametrize(
    ("query", "target", "count"),
    [("AATCGGGC", "AACGGGAA", 2), ("GCGCATGGATTGAGCGA", "TGCGCCATGGATGAGCA", 4), ("", "", 1)],
)
def test_the_textbook_pairs(query, target, count):
    every = kband.all_alignments(query, target, preset="simple")
    assert every.count == count == len(set(places(every)))


@pytest.mark.parametrize("mode", MODES, ids=mode_name)
def test_the_set_is_what_trying_every_path_finds(mode):
    chance = random.Random(f"{mode}")
    for options in TIED * (6 if "mode" in mode else 2):
        query, target = ("".join(chance.choices("AC", k=chance.randint(1, 5))) for _ in "qt")
        standard = kband.align(query, target, **options, **mode)
        rules = standard._scoring
        scores = {pair: int(score) for pair, score in rules.substitutions.items()}
        best, wanted = optimal_alignments(
            query,
            target,
            lambda *pair, s=scores: s[pair],
            rules.gap_cost,
            rules.ends,
            "mode" in mode,
        )
        every = kband.CoOptimal(standard, AlignmentOptions())
        found = list(every)
        assert (found[0], standard.score) == (standard, best)
        assert sorted(places(found)) == sorted(wanted), (query, target, options)
        assert every.count == len(wanted)


@pytest.mark.parametrize("options", TIED, ids=str)
def test_the_first_is_the_standard_alignment_of_longer_pairs(options):
    for mode, pair in zip(MODES, random_pairs(f"{options}", range(0, 85, 5)), strict=True):
        assert next(kband.all_alignments(*pair, **options, **mode)) == kband.align(
            *pair, **options, **mode
        )


def biopython_aligner(match, mismatch, gap_open, gap_extend, mode="global"):
    gaps = {"open_gap_score": -gap_open, "extend_gap_score": -gap_extend}
    return PairwiseAligner(mode=mode, match_score=match, mismatch_score=-mismatch, **gaps)


def moves_of(alignment):
    across, down = alignment.coordinates.tolist()
    steps = zip(across, across[1:], down, down[1:], strict=False)
    return "".join(
        "I" * (i - top) if j == left else "D" * (j - left) if i == top else "M" * (j - left)
        for left, j, top, i in steps
    )


@pytest.mark.parametrize("options", [SCORINGS["simple"], SCORINGS["dna"]], ids=["linear", "affine"])
def test_on_ten_thousand_pairs_the_narrowest_band_holds_biopythons_set(options):
    scoring = resolve_scoring(AlignmentOptions(**options), "dna", frozenset("ACGT"))
    whole = whole_numbers(scoring)
    scheme, aligner = native_scheme(scoring), biopython_aligner(**options)
    pairs = list(filter(all, random_pairs(f"{options}", [*range(1, 21)] * 270)))[:5000]
    assert len(pairs) == 5000
    for query, target in pairs:
        theirs = aligner.align(target, query)
        graph = _kernels.OnePair(scheme, [], encoded(query, "dna"), encoded(target, "dna"))
        graph.fill(graph.narrowest(int(theirs.score / whole.unit)))
        ours = [bytes(graph.row(nodes).cigars).decode() for nodes in each_path(graph)]
        assert sorted(ours) == sorted(cigar_of(moves_of(one), query, target) for one in theirs)
        assert count_paths(graph) == len(ours)


def test_the_count_is_exact_far_past_64_bits_and_the_list_is_lazy():
    every = kband.all_alignments("A" * 200, "A" * 100, preset="simple")
    assert len(set(places(islice(every, 20)))) == 20
    assert every.count == math.comb(200, 100)


def test_a_long_similar_pair_needs_only_its_band():
    left, right = ("".join(random.Random(seed).choices("CGT", k=20000)) for seed in (1, 2))
    every = kband.all_alignments(left + "AAAAA" + right, left + "AAA" + right)
    assert [found.cigar for found in every] == [f"{20000 + x}=2I{20003 - x}=" for x in range(4)]


def test_each_alignment_has_its_own_columns():
    every = kband.all_alignments("AC", "CA", preset="edit")
    assert [(a.cigar, a.matches, a.gap_opens, a.identity, a.gapped_query) for a in every] == [
        ("2X", 0, 0, 0, "AC"),
        ("1D1=1I", 1, 2, 1 / 3, "-AC"),
        ("1I1=1D", 1, 2, 1 / 3, "AC-"),
    ]


@pytest.mark.parametrize(
    ("target", "wanted"),
    [("AACCTAGGTT", [("+", 0, 0), ("-", 0, 6)]), ("GGTTAGGTT", [("-", 0, 0), ("-", 0, 5)])],
)
def test_with_both_strands_those_of_each_best_strand_are_listed(target, wanted):
    every = kband.all_alignments("AACCG", target, mode="local", strand="both")
    assert [(a.strand, a.query_start, a.target_start) for a in every] == wanted
    assert every.count == 2


@pytest.mark.parametrize("options", [{"band": 2}, {"score_only": True}, {"method": "block"}])
def test_options_that_give_no_optimal_path_are_refused(options):
    with pytest.raises(kband.ConfigError, match="leave out"):
        kband.all_alignments("ACGT", "AGT", **options)


def test_a_table_past_the_limit_is_refused():
    with pytest.raises(kband.ConfigError, match="more than 512 MiB"):
        kband.all_alignments("A" * 8000, "C" * 8000, mode="local")
