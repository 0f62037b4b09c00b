import numpy as np
import pytest

import kband
from kband.config.alignment import AlignmentOptions
from kband.scoring.blast_parameters import statistics_of, tables
from kband.scoring.resolve import resolve_scoring
from kband.scoring.significance import Search


def statistics(alphabet, **options):
    given = AlignmentOptions(mode="local", evalue=True, **options)
    return statistics_of(resolve_scoring(given, alphabet, frozenset()))


def every_scoring():
    for alphabet, listed in tables().items():
        for table in listed:
            letters = {
                name: table[name] for name in ("matrix", "match", "mismatch") if name in table
            }
            if letters != {"matrix": "BLOSUM80"}:
                for gap_open, gap_extend, *_ in table["gaps"]:
                    yield alphabet, letters | {"gap_open": gap_open, "gap_extend": gap_extend}


@pytest.mark.parametrize("size", [1, 10**9])
def test_no_score_below_the_floor_passes(size):
    lengths = np.array([0, 1, 9, 60, 400, 10**6])
    m, n, scores = (grid.ravel() for grid in np.meshgrid(lengths, lengths, np.arange(0.0, 300, 3)))
    for alphabet, options in list(every_scoring())[size % 2 :: 10]:
        found = statistics(alphabet, **options)
        evalues = found.evalues(scores, Search(m, n, size))
        assert (evalues >= 0).all()
        for limit in (1e-30, 1e-5, 10, 1e12):
            assert (
                evalues[scores < found.least_scores(limit, Search(m, n, size))] > limit
            ).all(), options


@pytest.mark.parametrize("alphabet", ["dna", "protein"])
def test_the_floor_is_near_the_least_score_that_passes(alphabet):
    found, scores, length = statistics(alphabet), np.arange(200.0), np.full(200, 400)
    search = Search(length, length, 10**6)
    least = scores[found.evalues(scores, search) <= 1e-3][0]
    assert least - 2 < found.least_scores(1e-3, search)[0] <= least


def test_a_scoring_is_known_by_its_values():
    assert statistics("protein", matrix="BLASTP") == statistics("protein")
    gaps = {"gap_open": 16, "gap_extend": 6}
    by_matrix = statistics("dna", matrix="NUC.4.4", **gaps)
    assert by_matrix == statistics("dna", match=5, mismatch=4, **gaps)


def test_a_multiple_of_a_scoring_has_the_same_evalues():
    lengths = np.full(3, 100)
    evalues = [
        statistics("dna", match=2 * x, mismatch=3 * x, gap_open=7 * x, gap_extend=2 * x).evalues(
            np.array([20, 31, 50]) * x, Search(lengths, lengths, 10**6)
        )
        for x in (1, 0.5, 3)
    ]
    np.testing.assert_allclose(evalues[1:], [evalues[0]] * 2, rtol=1e-12)


@pytest.mark.parametrize(
    ("alphabet", "options", "nearest"),
    [
        ("protein", {"preset": "water"}, "--gap-open 10 --gap-extend 1 or"),
        ("protein", {"gap_function": "log:12,2"}, "--gap-open 12 --gap-extend 1 or"),
        ("protein", {"matrix": "GONNET1992"}, "--matrix BLOSUM62"),
        ("protein", {"matrix": "BLOSUM80", "gap_open": 11}, "BLAST's own file"),
        ("protein", {"preset": "simple"}, "--matrix BLOSUM62"),
        ("dna", {"gap_open": 7}, "--gap-open 8 --gap-extend 2"),
        ("dna", {"match": 10, "mismatch": 31}, "--match 1 --mismatch 3 with --gap-open"),
        ("dna", {"preset": "edit"}, "--match 1 --mismatch 2 with"),
        ("dna", {"matrix": "HOXD70"}, "--match"),
    ],
)
def test_an_unknown_scoring_is_refused_with_the_nearest(alphabet, options, nearest):
    with pytest.raises(kband.ConfigError, match=f"evalue.*nearest.*{nearest}"):
        statistics(alphabet, **options)
