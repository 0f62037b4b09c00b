import io
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import squareform

import kband

pytestmark = pytest.mark.filterwarnings("ignore:the matrix has NaN")


def plain_matrix(table, column, shape):
    values = np.full(shape, np.nan)
    for row in table.to_pylist():
        values[row["query_index"], row["target_index"]] = row[column]
    return values


@pytest.mark.parametrize("cells", [1, 60, 72, 10**6])
@pytest.mark.parametrize("options", ["", "--min-identity 0.9", "--top 2"])
def test_each_pair_is_on_both_sides_of_the_diagonal(stored, families, monkeypatch, cells, options):
    monkeypatch.setattr("kband.export.matrix.BLOCK_CELLS", cells)
    run = stored(families, options=options)
    expected = plain_matrix(run.table(), "identity", (12, 12))
    upper = np.triu(np.where(np.isnan(expected), expected.T, expected))
    expected = upper + upper.T
    np.fill_diagonal(expected, 1)
    assert np.isnan(expected).any() == bool(options)

    for source in (run, run.path, run.table()):
        matrix = kband.to_matrix(source, "identity")
        np.testing.assert_array_equal(matrix.values, expected)
        assert matrix.ids == list(families)
    np.testing.assert_allclose(kband.to_matrix(run).values, 1 - expected, rtol=0, atol=2e-16)


def test_the_condensed_form_is_scipys(families):
    matrix = kband.to_matrix(kband.all_vs_all(families))
    np.testing.assert_array_equal(matrix.condensed(), squareform(matrix.values, checks=True))


def test_a_run_keeps_the_sequences_that_lost_every_pair(stored, families):
    run = stored(families | {"alone": "T" * 120}, options="--min-identity 0.9")
    matrix = kband.to_matrix(run)
    assert matrix.ids[-1] == "alone"
    np.testing.assert_array_equal(matrix.values[-1], [np.nan] * 12 + [0])
    assert kband.to_matrix(run.table()).ids == list(families)


def test_two_sets_make_queries_by_targets(stored, mapping):
    run = stored(*mapping, options="--score-only")
    matrix = kband.to_matrix(run, "score")
    np.testing.assert_array_equal(matrix.values, plain_matrix(run.table(), "score", (24, 4)))
    assert (matrix.ids, matrix.target_ids) == tuple(map(list, mapping))
    with pytest.raises(kband.KbandError, match="one set of sequences"):
        matrix.condensed()
    with pytest.raises(kband.KbandError, match="not all-vs-all"):
        kband.to_matrix(run.table(), "score")


@pytest.mark.parametrize(
    ("measure", "message"), [("distance", "needs CIGARs"), ("colour", "must be one of")]
)
def test_a_measure_that_the_rows_lack_is_refused(families, measure, message):
    with pytest.raises(kband.KbandError, match=message):
        kband.to_matrix(kband.all_vs_all(families, score_only=True), measure)


@pytest.mark.parametrize("measure", ["identity", "distance", "score"])
def test_every_file_holds_the_same_matrix(cli, stored, families, tmp_path, monkeypatch, measure):
    monkeypatch.setattr("kband.export.matrix.BLOCK_CELLS", 60)
    run = stored(families, options="--min-identity 0.9")
    expected = kband.to_matrix(run, measure).values
    for name in ("m.npy", "m.tsv", "m.csv", "m.phy"):
        assert cli("export", run.path, "-o", tmp_path / name, "--as-matrix", measure).status == 0

    np.testing.assert_array_equal(np.load(tmp_path / "m.npy"), expected)
    for name, separator in (("m.tsv", "\t"), ("m.csv", ",")):
        frame = pd.read_csv(tmp_path / name, sep=separator, index_col=0)
        np.testing.assert_allclose(frame, expected, atol=1e-15)
        assert list(frame.index) == list(frame.columns) == list(families)
    size, *lines = (tmp_path / "m.phy").read_text().splitlines()
    assert (size, [line[:10].strip() for line in lines]) == ("12", list(families))
    np.testing.assert_allclose(np.loadtxt([line[10:] for line in lines]), expected, atol=1e-10)


def test_phylip_names_are_distinct_words_that_newick_can_hold(odd_run, odd_ids, exported):
    lines = [line.split() for line in exported(odd_run, "phylip").splitlines()[1:]]
    assert {len(line) for line in lines} == {len(odd_ids) + 1}
    names = {line[0] for line in lines}
    assert len(names) == len(odd_ids)
    assert not set("".join(names)) & set("()[]:;,'")


def test_a_dropped_pair_is_written_as_nan(stored, exported):
    run = stored({"a": "ACGT", "b": "ACGA", "c": "TTTTTTTT"}, options="--min-identity 0.7")
    assert list(io.StringIO(exported(run, "tsv", "--as-matrix", "distance"))) == [
        "\ta\tb\tc\n",
        "a\t0\t0.25\tNaN\n",
        "b\t0.25\t0\tNaN\n",
        "c\tNaN\tNaN\t0\n",
    ]


@pytest.mark.parametrize(("name", "relaxed"), [("a" * 10, False), ("a" * 11, True)])
def test_a_name_too_long_for_strict_phylip_is_kept_with_a_notice(cli, stored, name, relaxed):
    done = cli("export", stored({name: "ACGT", "b": "ACGA"}).path, "--format", "phylip")
    assert done.out == f"2\n{name} 0 0.25\nb          0.25 0\n"
    assert ("relaxed PHYLIP" in done.err) == relaxed


def test_a_matrix_that_the_disk_cannot_hold_is_refused_at_once(stored, families, monkeypatch):
    run = stored(families)
    monkeypatch.setattr("kband.export.matrix.disk_usage", lambda _: SimpleNamespace(free=1151))
    with pytest.raises(kband.KbandError, match="set TMPDIR"):
        kband.to_matrix(run)


def test_what_is_no_table_of_results_is_refused(families):
    table = kband.all_vs_all(families)
    with pytest.raises(kband.KbandError, match="no column identity"):
        kband.to_matrix(table.drop_columns("identity"))
    with pytest.raises(kband.KbandError, match="not DataFrame"):
        kband.to_matrix(table.to_pandas())


@pytest.mark.parametrize("identity", ["columns", "with-ends", "no-end-gaps", "no-gaps", "shorter"])
def test_a_distance_at_a_threshold_is_that_very_number(identity):
    thresholds = [0.01, 0.03, 0.05, 0.07, 0.3]
    changed = [f"A{'C' * round(100 * share):A<99}" for share in thresholds]
    table = kband.all_vs_all(["A" * 100, *changed], preset="edit", identity=identity)
    for source in (table, table.drop_columns("matches")):
        assert kband.to_matrix(source).values[0, 1:].tolist() == thresholds


def test_a_pair_with_no_match_is_at_distance_1():
    assert kband.to_matrix(kband.all_vs_all(["AAAA", "CCCC"])).condensed().tolist() == [1]


@pytest.fixture
def tied(family):
    """Sequences of which some pairs have another identity the other way round."""
    sequences = family(12, 40, seed=1)
    both = plain_matrix(
        kband.align_pairs(sequences, sequences, paired=False, preset="edit"), "identity", (12, 12)
    )
    assert (both != both.T).any()
    return sequences


@pytest.mark.parametrize("cells", [1, 60, 10**6])
@pytest.mark.parametrize(("sets", "options"), [(2, ""), (1, "--top 11"), (2, "--top 12")])
def test_both_directions_give_the_matrix_of_all_vs_all(
    stored, tied, monkeypatch, cells, sets, options
):
    monkeypatch.setattr("kband.export.matrix.BLOCK_CELLS", cells)
    expected = kband.to_matrix(kband.all_vs_all(tied, preset="edit")).values
    run = stored(*[tied] * sets, options=f"--preset edit {options}")
    np.testing.assert_array_equal(kband.to_matrix(run).values, expected)
    if sets == 1:
        np.testing.assert_array_equal(kband.to_matrix(run.table()).values, expected)


def test_a_set_given_twice_keeps_both_directions_of_a_fitting_but_in_phylip(cli, stored):
    sequences = {"short": "ACGT", "long": "TTACGTTT"}
    run = stored(sequences, sequences, options="--mode fitting")
    assert kband.to_matrix(run).values.tolist() == [[0, 0], [0.5, 0]]
    done = cli("export", run.path, "--format", "phylip")
    assert done.out == "2\nshort      0 0\nlong       0 0\n"
    assert "earlier sequence of each pair as the query" in done.err


def test_a_sequence_is_at_no_distance_from_itself(stored):
    sequences = {"a": "ACGTNN", "b": "ACGTAA"}
    run = stored(sequences, sequences, options="--ambiguous mismatch")
    assert kband.to_matrix(run).values.diagonal().tolist() == [0, 0]


def test_phylip_refuses_two_sets_that_only_share_their_ids(cli, stored):
    run = stored({"a": "ACGT", "b": "ACGA"}, {"a": "ACGT", "b": "TTTT"})
    assert "one set of sequences" in cli("export", run.path, "--format", "phylip").err


@pytest.mark.parametrize("name", ["m.tsv", "m.csv", "m.phy", "m.npy"])
@pytest.mark.parametrize("options", ["", "--min-identity 0.7"])
def test_a_file_with_nan_is_written_with_a_warning(cli, stored, tmp_path, name, options):
    run = stored({"a": "ACGT", "b": "ACGA", "c": "TTTTTTTT"}, options=options)
    done = cli("export", run.path, "-o", tmp_path / name, "--as-matrix", "distance")
    assert done.err.count("NaN") == done.err.count("NaN for 2 pairs") == bool(options)


def test_to_matrix_warns_of_nan(stored):
    sequences = {"a": "ACGT", "b": "ACGA", "c": ""}
    one, two = (stored(*[sequences] * n, options="--identity no-gaps") for n in (1, 2))
    for source in (one, one.table(), two):
        with pytest.warns(kband.KbandWarning, match="NaN for 2 pairs"):
            kband.to_matrix(source)
