"""A filtered result is the unfiltered result, filtered."""

import math
import random
from itertools import groupby

import pytest

from harness import inputs_of, mutated, table_of
from kband.config.alignment import AlignmentOptions
from kband.engine.aligner import RangeAligner
from kband.pairs.pairing import AllOthers, Cross
from kband.scoring.resolve import resolve_scoring
from kband.sequences.strands import reverse_complement

SETTINGS = [
    {},
    {"preset": "edit"},
    {"preset": "lcs"},
    {"preset": "needle"},
    {"mode": "local"},
    {"mode": "fitting", "strand": "both"},
    {"matrix": "PAM250", "gap_open": 7.5, "gap_extend": 0.1},
    {"ambiguous": "mismatch", "band": 3},
]
each_setting = pytest.mark.parametrize("settings", SETTINGS, ids=str)


def sequences():
    chance = random.Random(0)
    ancestor = "".join(chance.choices("ACGT", k=90))
    rates = [0, 0, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.4, 1]
    family = [mutated(chance, ancestor, rate, "ACGTN", 3) for rate in rates]
    return [*family, family[3][20:], family[4][:50], reverse_complement(family[2]), "", "A"]


INPUTS = inputs_of(sequences(), sequences(), Cross)


def rows(inputs=INPUTS, **options):
    return table_of(inputs, **options).drop("method").to_pylist()


def around(values, step=None):
    """Thresholds just below, at and just above some of the values."""
    known = sorted({value for value in values if value is not None})
    for value in known[:: len(known) // 3 + 1] + known[-2:]:
        if step:
            yield from (max(value - step, 0), value, value + step)
        else:
            yield from (math.nextafter(value, -math.inf), value, math.nextafter(value, math.inf))


def assert_at_least(name, value_of, settings, limits=(-math.inf, math.inf)):
    everything = rows(**settings)
    for least in around(map(value_of, everything)):
        if limits[0] <= least <= limits[1]:
            kept = [r for r in everything if value_of(r) is not None and value_of(r) >= least]
            assert rows(**settings, **{name: least}) == kept, least


@each_setting
@pytest.mark.parametrize("score_only", [False, True])
def test_min_score(settings, score_only):
    assert_at_least("min_score", lambda row: row["score"], settings | {"score_only": score_only})


@each_setting
@pytest.mark.parametrize("kind", ["columns", "with-ends", "no-end-gaps", "no-gaps", "shorter"])
def test_min_identity(settings, kind):
    assert_at_least("min_identity", lambda r: r["identity"], settings | {"identity": kind}, (0, 1))


@each_setting
def test_min_coverage(settings):
    def coverage(row):
        length = row["query_length"]
        return (row["query_end"] - row["query_start"]) / length if length else None

    assert_at_least("min_coverage", coverage, settings, (0, 1))


def edits(row):
    return row["mismatches"] + row["insertions"] + row["deletions"]


@each_setting
def test_max_edits(settings):
    everything = rows(**settings)
    for most in [0, 2, *around(map(edits, everything), step=1)]:
        assert rows(**settings, max_edits=most) == [r for r in everything if edits(r) <= most]


def best(everything, count):
    for _, own in groupby(everything, lambda row: row["query_index"]):
        ranked = sorted(own, key=lambda row: (-row["score"], row["target_index"]))
        yield from sorted(ranked[:count], key=lambda row: row["target_index"])


@each_setting
@pytest.mark.parametrize(
    "more", [{}, {"score_only": True}, {"max_edits": 6}, {"min_coverage": 0.9}]
)
def test_top_is_taken_from_the_rows_that_pass(settings, more):
    inputs = inputs_of(sequences(), sequences(), AllOthers)
    everything = rows(inputs, **settings, **more)
    # In little memory a query's targets are spread over several batches.
    for count, memory in (1, None), (3, 4000), (20, None):
        assert rows(inputs, **settings, **more, top=count, memory=memory) == [
            *best(everything, count)
        ]


def test_a_threshold_saves_cells():
    chance = random.Random(1)
    ancestor = "".join(chance.choices("ACGT", k=1000))
    family = [mutated(chance, ancestor, 0.15, "ACGT") for _ in range(12)]
    inputs = inputs_of(family, family, AllOthers)

    def cells(**given):
        options = AlignmentOptions(**given)
        aligner = RangeAligner(resolve_scoring(options, "dna", inputs.letters), options)
        list(aligner.rows(inputs, 0, len(inputs.pairing)))
        return aligner.engine.cells

    assert cells(min_identity="97%") * 8 < cells()
