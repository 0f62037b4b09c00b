"""From options to the scoring in force."""

import json

import pytest

from harness import LEVELS, row_of
from kband.base.errors import ConfigError, InputError
from kband.base.simd import simd_level
from kband.config.alignment import AlignmentOptions
from kband.scoring.resolve import resolve_scoring
from kband.scoring.scoring import Scoring


def scoring(detected="dna", **options):
    return resolve_scoring(AlignmentOptions(**options), detected, frozenset("ACGT"))


def test_the_letters_choose_the_preset():
    assert scoring("dna").describe() == "DNA; global; match 2, mismatch -4; gap open 6, extend 2"
    assert scoring("protein").describe() == "protein; global; BLOSUM62; gap open 12, extend 1"
    assert scoring(preset="water").describe() == "DNA; local; NUC.4.4; gap open 10, extend 0.5"


def test_penalties_may_have_either_sign():
    assert scoring(mismatch=-3, gap_open=-5, gap_extend=-1) == scoring(
        mismatch=3, gap_open=5, gap_extend=1
    )


def test_decimals_are_exact():
    assert row_of("AAA", "AAA", match=0.1)["score"] == 0.3


@pytest.mark.parametrize(
    "options", [{}, {"preset": "lcs"}, {"preset": "needle", "free_ends": "query-end"}]
)
def test_a_scoring_is_recorded_whole(options):
    first = scoring(**options)
    assert Scoring.from_json(json.loads(json.dumps(first.to_json()))) == first
    assert scoring("protein", **first.as_options()) == first


def test_a_matrix_file_is_read_with_the_query_in_its_rows(tmp_path):
    (tmp_path / "m").write_text("  A C\nA 1 -0.5\nC -2 3\n")
    assert row_of("A", "C", matrix=str(tmp_path / "m"))["score"] == -0.5
    with pytest.raises(InputError, match="no scores for G"):
        row_of("G", "C", matrix=str(tmp_path / "m"))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"gap_open": 1, "gap_extend": 2}, "minimap2.*gap_open 3, gap_extend 2"),
        ({"match": -1}, "0 or more"),
        ({"match": float("nan")}, "finite"),
        ({"match": 1e300}, "1e9"),
        ({"match": 1 / 3}, "too many digits"),
        ({"preset": "protein", "match": 1}, "both match and mismatch"),
        ({"matrix": "BLOSUM26"}, "did you mean BLOSUM"),
        ({"matrix": "A 1 -1 " * 50}, "neither a name nor a file"),
        ({"preset": "lcs", "band": 0}, "lcs"),
    ],
)
def test_impossible_scorings_are_refused(options, cause):
    with pytest.raises(ConfigError, match=cause):
        scoring(**options)


def test_the_environment_caps_the_instruction_set(monkeypatch):
    for level in LEVELS:
        monkeypatch.setenv("KBAND_SIMD", level)
        assert simd_level() == level
    monkeypatch.setenv("KBAND_SIMD", "mmx")
    with pytest.raises(ConfigError, match="KBAND_SIMD"):
        simd_level()


@pytest.mark.parametrize(
    ("letters", "flags", "warning"),
    [
        ("GATTACA" * 9, "--matrix blosum62", "nucleotides, but matrix BLOSUM62"),
        ("GATTACA" * 9, "--preset protein", "nucleotides, but preset protein"),
        ("HEAGAWGHEE", "--preset dna", "protein, but preset dna"),
        ("GATTACA" * 9, "--preset protein --alphabet protein", None),
        ("GATTACA" * 9, "--preset needle", None),
        ("GATTACA", "--preset protein", None),
        ("MKWVRS", "--preset dna", None),
    ],
)
def test_scoring_for_the_other_alphabet_gives_one_warning(cli, fasta, letters, flags, warning):
    ended = cli("align", fasta("two.fa", {"a": letters, "b": letters}), "-q", *flags.split())
    assert ended.status == 0 and len(ended.err.splitlines()) == bool(warning)
    assert not warning or f"look like {warning}" in ended.err
