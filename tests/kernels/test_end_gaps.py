"""End gaps at their own price: against the oracle, the scalar kernel, Biopython and vsearch."""

import random
import shutil
import subprocess
from itertools import combinations, product
from pathlib import Path

import pyarrow.compute as pc
import pytest
from Bio import SeqIO
from Bio.Align import PairwiseAligner

import kband
from harness import (
    LEVELS,
    SCORINGS,
    assert_rows,
    expected_rows,
    inputs_of,
    kernels_run,
    letters_for,
    mutated,
    plain,
    random_pairs,
    rows_of,
    table_of,
)
from kband.pairs.pairing import Cross

GENES = Path(__file__).parents[2] / "configs/data/rrna16s.fa"
SMALL_BUDGET = 2000


def priced(scoring, opening, extension):
    return scoring | {"end_gap_open": opening, "end_gap_extend": extension}


PRICES = {
    "vsearch": priced(plain(2, 4, 20, 2), 2, 1),
    "free": priced(SCORINGS["dna"], 0, 0),
    "same opening": priced(SCORINGS["dna"], 6, 1),
    "linear ends": priced(plain(1, 5, 2, 1), 1, 1),
    "dearer": priced(SCORINGS["dna"], 11, 5),
    "dearer opening": priced(SCORINGS["dna"], 16, 0),
    "dearer extension": priced(SCORINGS["dna"], 4, 4),
    "forbidding": priced(SCORINGS["simple"], 1000, 1000),
    "edit": priced(SCORINGS["edit"], 0.5, 0.5),
    "dear mismatch": priced(SCORINGS["dear mismatch"], 9, 2),
    "past words": priced(SCORINGS["past words"], 5000, 7),
    "blosum": priced(SCORINGS["blosum"], 4, 0.5),
}
each_price = pytest.mark.parametrize("options", PRICES.values(), ids=PRICES)


def assert_all_ways(pairs, expected, options):
    for level, method in product(LEVELS, ["auto", "kband", "hirschberg"]):
        assert_rows(pairs, expected, **options, level=level, method=method)
        assert_rows(pairs, expected, **options, level=level, method=method, memory=SMALL_BUDGET)
    assert_rows(pairs, expected, **options, score_only=True)


@pytest.mark.oracle
@each_price
def test_short_pairs_have_the_oracles_rows(options):
    lengths = [*range(9)] * 8 + [15, 16, 17, 31, 32, 33, 34, 48, 49, 50, 65, 66, 130]
    pairs = random_pairs(str(options), lengths, letters_for(options))
    pairs += random_pairs(str(options), [*range(2, 12)] * 8, letters_for(options)[:2])
    assert_all_ways(pairs, expected_rows(pairs, **options), options)
    for band, level in product((0, 1, 5), {LEVELS[0], LEVELS[-1]}):
        expected = expected_rows(pairs, **options, band=band)
        assert_rows(pairs, expected, **options, band=band, level=level)


@each_price
def test_long_pairs_have_the_rows_of_the_whole_scalar_table(options):
    lengths = [97, 128, 129, 130, 200, 257, 258, 400, 513, 1026]
    pairs = random_pairs(str(options), lengths, letters_for(options))
    assert_all_ways(pairs, rows_of(pairs, **options, level="scalar", method="hirschberg"), options)


@pytest.mark.parametrize("name", ["vsearch", "dearer"])
def test_pairs_long_enough_for_a_corridor(name):
    chance = random.Random(name)
    query = "".join(chance.choices("ACGT", k=3600))
    target = mutated(chance, query, 0.05, "ACGT", 4)
    pairs = [(query[300:], target[:-200]), (query[:-150], target), (query, target[250:])]
    expected = rows_of(pairs, **PRICES[name], level="scalar", method="hirschberg")
    assert_rows(pairs, expected, **PRICES[name])


def family_of(chance, letters, length, count=70):
    ancestor = "".join(chance.choices(letters, k=length))
    pieces = (ancestor[chance.randrange(9) : length - chance.randrange(9)] for _ in range(count))
    return [mutated(chance, p, chance.choice([0.01, 0.1, 0.5]), letters, 5) for p in pieces]


@each_price
def test_a_family_in_lanes_has_the_rows_of_the_whole_scalar_table(options):
    chance = random.Random(str(options))
    for length in (20, 150):
        family = family_of(chance, letters_for(options), length)
        inputs = inputs_of(family[:3], family, Cross)
        expected = table_of(inputs, **options, level="scalar", method="hirschberg").drop("method")
        least = sorted(expected["score"].to_pylist())[130]
        for level, method in product(LEVELS[1:], ["auto", "kband"]):
            ways = options | {"level": level, "method": method}
            table, cells = kernels_run(inputs, **ways)
            assert table.drop("method") == expected
            assert "scalar" not in cells
            assert "lanes-8" in cells or options.get("mismatch", 0) > 100
            filtered = table_of(inputs, **ways, min_score=least).drop("method")
            assert filtered == expected.filter(pc.field("score") >= least)


@pytest.mark.parametrize("name", ["vsearch", "free", "dearer", "dearer opening", "forbidding"])
def test_filters_keep_what_they_would_keep_of_all_rows(name):
    family = family_of(random.Random(name), "ACGT", 120, 40)
    for kind in ("columns", "no-end-gaps", "shorter"):
        options = PRICES[name] | {"identity": kind}
        every = kband.all_vs_all(family, **options).drop("method")
        edits = pc.field("mismatches") + pc.field("insertions") + pc.field("deletions")
        for limit, passes in [
            ({"min_identity": 0.9}, pc.field("identity") >= 0.9),
            ({"max_edits": 9}, edits <= 9),
        ]:
            kept = kband.all_vs_all(family, **options, **limit).drop("method")
            assert 0 < len(kept) < len(every)
            assert kept == every.filter(passes)


@pytest.mark.parametrize("name", [name for name in PRICES if name != "blosum"])
def test_scores_and_counts_of_optimal_paths_are_biopythons(name):
    options = PRICES[name]
    biopython = PairwiseAligner(match_score=options["match"], mismatch_score=-options["mismatch"])
    biopython.open_gap_score = -options["gap_open"]
    biopython.extend_gap_score = -options["gap_extend"]
    biopython.open_end_gap_score = -options["end_gap_open"]
    biopython.extend_end_gap_score = -options["end_gap_extend"]
    pairs = [pair for pair in random_pairs(name, [3, 5, 8, 12, 20, 30] * 3) if all(pair)]
    for (query, target), row in zip(pairs, rows_of(pairs, **options), strict=True):
        theirs, ours = (
            biopython.align(query, target),
            kband.all_alignments(query, target, **options),
        )
        assert (row["score"], row["cigar"]) == (theirs.score, next(iter(ours)).cigar)
        assert ours.count == len(theirs)


@pytest.mark.skipif(not shutil.which("vsearch"), reason="vsearch is not installed")
def test_the_preset_has_vsearchs_scores_with_ambiguous_letters_too(tmp_path):
    chance = random.Random(0)
    genes = [str(record.seq).upper() for record in SeqIO.parse(GENES, "fasta")][:12]
    genes = [mutated(chance, g[chance.randrange(60) :], 0.01, "ACGTNRYK") for g in genes]
    genes += [genes[0][40:-70].replace("ACG", "RNG", 5).replace("TTG", "YTC", 3)]
    fasta, out = tmp_path / "genes.fa", tmp_path / "out.tsv"
    fasta.write_text("".join(f">{number}\n{gene}\n" for number, gene in enumerate(genes)))
    command = ["vsearch", "--allpairs_global", fasta, "--acceptall", "--threads", "1", "--quiet"]
    subprocess.run([*command, "--userout", out, "--userfields", "query+target+raw+id"], check=True)
    lines = map(str.split, out.read_text().splitlines())
    theirs = {(int(q), int(t)): (float(raw), float(percent)) for q, t, raw, percent in lines}
    ours = kband.all_vs_all(fasta, preset="vsearch").to_pylist()
    for pair, row in zip(combinations(range(len(genes)), 2), ours, strict=True):
        assert row["score"] == theirs[pair][0]
        # Of two optimal alignments with different counts, the tools may take different ones.
        assert 100 * row["identity"] == pytest.approx(theirs[pair][1], abs=0.6)
    assert round(100 * ours[len(genes) - 2]["identity"], 1) == theirs[0, len(genes) - 1][1]


def test_end_gaps_at_the_inner_price_change_nothing():
    pairs = random_pairs(0, range(60))
    assert rows_of(pairs, end_gap_open=6, end_gap_extend=2) == rows_of(pairs)


def test_the_preset_is_overridden_part_by_part():
    def aligned(**options):
        found = kband.align("GGGGACGTRCGTAC", "ACGTACGTAC", preset="vsearch", **options)
        return found.score, found.cigar, found.identity

    assert aligned() == (18 - 5, "4I10=", 1)
    assert aligned(end_gap_open=7) == (18 - 10, "4I10=", 1)
    assert aligned(identity="columns") == (18 - 5, "4I10=", 10 / 14)
    assert aligned(ambiguous="literal") == (14 - 5, "4I4=1X5=", 0.9)
    assert aligned(mode="overlap") == (18, "10=", 1)


def test_lcs_still_has_no_mismatch():
    assert "X" not in kband.align("AGGT", "CGGA", preset="lcs", end_gap_open=5).cigar


def test_a_run_is_verified_and_resumed_with_its_end_gaps(tmp_path, fasta, cli):
    genes = fasta("genes.fa", dict(enumerate(family_of(random.Random(0), "ACGT" * 9 + "N", 90, 9))))
    config = kband.Config(query=genes, output=tmp_path / "run")
    run = kband.run(config, preset="vsearch")
    assert run.table() == kband.all_vs_all(genes, preset="vsearch")
    assert cli("verify", tmp_path / "run").status == 0
    assert kband.run(tmp_path / "run").scoring == run.scoring
    with pytest.raises(kband.KbandError, match=r"end_gap_open was 2\.0, and is now 3\.0"):
        kband.run(config, preset="vsearch", end_gap_open=3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"end_gap_open": 3, "mode": "local"}, "mode local makes some free"),
        ({"end_gap_open": 3, "preset": "needle"}, "mode overlap makes some free"),
        ({"end_gap_open": 3, "free_ends": "query-end"}, "free_ends makes some free"),
        ({"end_gap_open": 1}, r"end_gap_open \(1\) is less than end_gap_extend \(2\)"),
        ({"end_gap_extend": float("nan")}, "end_gap_extend must be a finite number"),
        ({"end_gap_open": 3, "gap_function": "log:3,1"}, "gap_function cannot go with end_gap"),
        ({"preset": "vsearch", "gap_function": "log:3,1"}, "cannot go with preset vsearch"),
        ({"preset": "vsearch", "method": "block"}, "block cannot price end gaps"),
        ({"preset": "edit", "end_gap_open": 2, "method": "lz78"}, "lz78 cannot price"),
        ({"preset": "edit", "end_gap_open": 2, "dissimilar": "four-russians"}, "ns cannot price"),
    ],
)
def test_what_cannot_take_them_says_so(options, message):
    with pytest.raises(kband.ConfigError, match=message):
        kband.align("ACGT", "ACGT", **options)
