from dataclasses import fields

import pytest

import kband
from kband.clustering.thresholds import THRESHOLDS
from kband.config.alignment import FilterOptions
from kband.engine.kernels import Engine

pytestmark = pytest.mark.usefixtures("small_steps")


@pytest.fixture
def reads(fasta, swarms):
    return fasta("reads.fa", {f"r{index}": each for index, each in enumerate(swarms(6, 30))})


@pytest.fixture
def stored(reads, tmp_path):
    return lambda **options: kband.run(query=reads, output=tmp_path / "run", quiet=True, **options)


@pytest.mark.parametrize("linkage", ["centroid", "single", "complete", "average"])
@pytest.mark.parametrize(
    ("own", "asked"),
    [
        ({"parts": 3}, {"min_identity": 0.85}),
        ({"min_identity": 0.6}, {"min_identity": 0.85, "max_edits": 3}),
        ({"preset": "edit", "max_edits": 9}, {"max_edits": 2}),
        ({"score_only": True, "format": "arrow"}, {"min_score": 30}),
        ({"distance": "p", "max_distance": 0.5}, {"max_distance": 0.05, "max_edits": 4}),
        ({"mode": "overlap"}, {"min_identity": 0.9, "min_coverage": 0.95}),
    ],
)
@pytest.mark.filterwarnings("ignore::kband.KbandWarning")
def test_a_run_gives_the_same_table_with_no_aligning(
    reads, stored, monkeypatch, linkage, own, asked
):
    scoring = {
        name: own[name] for name in ("preset", "score_only", "mode", "distance") if name in own
    }
    expected = kband.cluster(reads, linkage=linkage, threads=1, **scoring, **asked)
    run = stored(**own)
    monkeypatch.delattr(Engine, "align")
    assert 1 < len(set(expected["cluster"].to_pylist())) < 30
    assert kband.cluster(run, linkage=linkage, **asked) == expected


def test_without_a_threshold_the_run_gives_its_own(reads, stored):
    assert kband.cluster(stored(min_identity="85%").path) == kband.cluster(reads, min_identity=0.85)


def test_a_run_with_evalues_takes_a_tighter_one(reads, stored):
    options = {"mode": "local", "preset": "protein", "alphabet": "protein"}
    expected = kband.cluster(reads, max_evalue=1e-13, **options)
    assert 3 < len(set(expected["cluster"].to_pylist())) < 30
    assert kband.cluster(stored(max_evalue=1, **options), max_evalue=1e-13) == expected


def test_the_scoring_of_the_run_may_be_repeated(reads, stored):
    options = {"preset": "edit", "max_edits": 2}
    assert kband.cluster(stored(**options), **options) == kband.cluster(reads, **options)


@pytest.mark.parametrize(
    ("own", "asked", "reason"),
    [
        ({"min_identity": 0.9}, ["--min-identity", "89%"], "kept only rows with min_identity 0.9"),
        ({"max_edits": 2}, ["--max-edits", 3], "give max_edits 2 or a tighter one"),
        ({"max_edits": 2}, ["--min-identity", 1], "kept only rows with max_edits 2"),
        ({"top": 5}, ["--min-identity", 1], "only each query's best rows (top)"),
        ({"score_only": True}, ["--max-edits", 0], "only scores"),
        ({}, ["--max-edits", 1, "--strand", "both"], 'strand was "forward", and is now "both"'),
        ({}, ["--max-edits", 1, "--preset", "edit"], "aligned with preset dna"),
        ({"mode": "local"}, ["--max-evalue", 1], "it has no E-values"),
        ({}, [], "needs a threshold"),
    ],
)
def test_a_run_that_cannot_answer_is_refused(cli, stored, own, asked, reason):
    ended = cli("cluster", stored(**own).path, *asked)
    assert (ended.status, ended.out) == (2, "")
    assert reason in ended.err


def test_a_run_of_two_inputs_is_refused(reads, stored):
    with pytest.raises(kband.ConfigError, match="all against all"):
        kband.cluster(stored(target=reads), max_edits=1)


def test_average_linkage_does_not_guess_a_distance_that_the_run_dropped(fasta):
    # The last is 3, 2 and 2 edits from the others. The run says only that the 3 is over 2.9.
    path = fasta("chain.fa", {"a": "AAAAAA", "b": "CAAAAA", "c": "CAAAAA", "d": "CCCAAA"})
    options = {"query": path, "preset": "edit", "quiet": True}
    loose = kband.run(**options, min_score=-2.9)
    with pytest.raises(kband.ConfigError, match="1 pair that the run's min_score has dropped"):
        kband.cluster(loose, linkage="average", min_score=-2.5)
    # The mean is over 2.3 in any case.
    table = kband.cluster(loose, linkage="average", min_score=-2.2)
    assert table["cluster"].to_pylist() == [0, 0, 0, 1]


def test_every_filter_is_a_threshold():
    names = {field.name for field in fields(FilterOptions)} - {"top"}
    assert {threshold.option for threshold in THRESHOLDS} == names
