import warnings

import pytest

import kband

UNRELATED = ["CCCCCCCCCA", "AGGGGGGGGG"]


@pytest.mark.parametrize(
    "options",
    [
        {"mode": "overlap", "min_identity": "97%"},
        {"mode": "local", "min_identity": 0.97, "identity": "no-gaps"},
        {"preset": "needle", "min_identity": 0.97, "identity": "no-end-gaps"},
        {"free_ends": "query-start,target-end", "min_identity": 0.97},
        {"mode": "overlap", "max_edits": 0},
    ],
)
def test_a_filter_that_keeps_a_one_letter_overlap_warns(options):
    with pytest.warns(kband.KbandWarning, match="--min-coverage.*--identity with-ends"):
        assert kband.all_vs_all(UNRELATED, **options)["cigar"].to_pylist() == ["1="]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"mode": "fitting"},
        {"free_ends": "query-start,target-start"},
        {"mode": "overlap", "min_coverage": 0.5},
        {"mode": "overlap", "min_score": 10},
        {"mode": "overlap", "identity": "with-ends"},
        {"mode": "local", "identity": "shorter"},
    ],
)
def test_a_filter_that_drops_it_does_not(options):
    with warnings.catch_warnings(action="error"):
        assert not kband.all_vs_all(UNRELATED, min_identity=0.97, **options)


@pytest.mark.parametrize(("measure", "warned"), [("identity", 1), ("distance", 1), ("score", 0)])
def test_a_matrix_of_overlaps_warns(cli, fasta, measure, warned):
    path = fasta("unrelated.fa", dict(enumerate(UNRELATED)))
    done = cli("align", path, "--mode", "overlap", "--as-matrix", measure)
    assert (done.status, done.err.count("--min-coverage")) == (0, warned)
