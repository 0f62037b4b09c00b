"""LZ78 alignment gives the usual rows, with work that follows the blocks' borders."""

import random

import pytest

import kband
from harness import (
    SCORINGS,
    assert_rows,
    expected_rows,
    inputs_of,
    letters_for,
    plain,
    random_pairs,
    rows_of,
)
from kband.config.alignment import AlignmentOptions
from kband.engine.aligner import RangeAligner
from kband.scoring.resolve import scoring_for
from plain_methods import phrase_lengths

LINEAR = {name: SCORINGS[name] for name in ("simple", "edit", "lcs", "blosum linear")} | {
    "decimal": plain(1.5, 0.7, 0.9, 0.9),
    "dear mismatch": plain(1, 300, 3, 3),
    "past 32 bits": plain(16000001, 9000000, 15000000, 15000000),
    "nuc": {"matrix": "NUC.4.4", "gap_open": 3, "gap_extend": 3},
}
each_scoring = pytest.mark.parametrize("scoring", LINEAR.values(), ids=LINEAR)


@each_scoring
def test_short_pairs_have_the_oracles_rows(scoring):
    pairs = random_pairs(f"{scoring}", [*range(30), *range(30), 60, 100], letters_for(scoring))
    expected = expected_rows(pairs, **scoring)
    assert_rows(pairs, expected, **scoring, method="lz78")
    assert_rows(pairs, expected, **scoring, method="lz78", score_only=True)


@each_scoring
def test_long_pairs_have_the_rows_of_the_other_methods(scoring):
    pairs = random_pairs(f"{scoring}", [200, 300, 400, 700], letters_for(scoring))
    pairs += [("A" * 500, "AC" * 200), ("ACG" * 150, "AACG" * 130), ("C" * 300, "A")]
    options = scoring | {"min_score": -1e12}
    rows = rows_of(pairs, **options, method="lz78")
    assert rows == [row | {"method": "lz78"} for row in rows_of(pairs, **options)]


def test_an_asymmetric_matrix_is_read_query_first(tmp_path):
    matrix = tmp_path / "skewed.txt"
    matrix.write_text("  A C G T\nA 3 2 -4 0\nC -5 1 -1 -2\nG 1 -3 4 -6\nT -2 2 0 2\n")
    pairs = random_pairs(1, range(10, 80, 3))
    options = {"matrix": str(matrix), "gap_open": 2, "gap_extend": 2, "strand": "both"}
    assert_rows(pairs, rows_of(pairs, **options), **options, method="lz78")


def work_and_border_cells(query, target):
    inputs, options = inputs_of([query], [target]), AlignmentOptions(preset="simple", method="lz78")
    aligner = RangeAligner(scoring_for(options, inputs), options)
    list(aligner.rows(inputs, 0, 1))
    rows, columns = len(phrase_lengths(query)), len(phrase_lengths(target))
    return aligner.engine.cells, len(query) * columns + len(target) * rows + rows * columns


def test_the_work_follows_the_border_cells_and_falls_on_repeats():
    chance = random.Random(2)
    work = {}
    for length in (250, 2000):
        for name, make in {
            "random": lambda size: "".join(chance.choices("ACGT", k=size)),
            "repeat": lambda size: ("".join(chance.sample("ACGT", 4)) * size)[:size],
            "one letter": lambda size: "A" * size,
        }.items():
            work[name], border_cells = work_and_border_cells(make(length), make(length))
            assert border_cells < work[name] < 9 * border_cells
        assert work["one letter"] < work["repeat"] < work["random"]
    assert work["one letter"] < 2000**2 / 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "linear gaps"),
        ({"preset": "simple", "mode": "local"}, "global mode"),
        ({"preset": "simple", "free_ends": "query-end"}, "no free ends"),
        ({"gap_function": "log:1,1"}, "cannot take this gap_function"),
    ],
)
def test_other_scorings_are_refused(options, message):
    with pytest.raises(kband.ConfigError, match=message):
        kband.align("ACGT", "AGT", method="lz78", **options)


def test_a_pair_past_the_memory_limit_is_refused_before_a_run_starts(cli, fasta, tmp_path):
    chance = random.Random(3)
    sizes = {"a": 10, "b": 20000, "c": 20001}
    genes = fasta("long.fa", {id: "".join(chance.choices("ACGT", k=k)) for id, k in sizes.items()})
    done = cli("align", genes, "-o", tmp_path / "out", "--preset", "edit", "--method", "lz78")
    assert done.status == 2
    assert "20000 and 20001 letters needs more than 512 MiB" in done.err
    assert not (tmp_path / "out").exists()


def test_the_limit_is_on_borders_so_that_longer_repeats_fit():
    alignment = kband.align("A" * 20000, "A" * 9000, preset="edit", method="lz78")
    assert alignment.cigar == "11000I9000="
