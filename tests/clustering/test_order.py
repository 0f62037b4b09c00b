import pytest

import kband


def first(sequences, **options):
    """The centroid of sequences that all pass with each other."""
    (name,) = set(kband.cluster(sequences, max_edits=9, **options)["centroid_id"].to_pylist())
    return name


def test_the_default_is_abundance_if_there_is_any_and_else_length():
    assert first({"a": "ACG", "b": "ACG", "c": "ACGT", "d": "ACGA"}) == "c"
    assert first({"a": "ACG", "b;size=2": "AC", "c": "ACGT"}) == "b;size=2"
    assert first({"a": "ACG", "windowsize=2": "AC", "c": "ACGT"}) == "c"


def test_an_order_can_be_named():
    reads = {"a": "A", "b;size=2": "AC", "c": "ACGT"}
    assert [first(reads, order=order) for order in ("input", "length")] == ["a", "c"]


def test_the_abundances_of_equal_sequences_add_up():
    assert first({"a;size=3": "ACG", "b;size=2": "ACT", "c;size=2": "acu"}) == "b;size=2"
    assert first({"a": "ACGG", "b": "ACT", "c": "ACT"}, order="abundance") == "b"


@pytest.mark.parametrize("size", ["x", "-1", "1.5", "2" * 13])
def test_a_size_that_is_no_count_is_refused(size):
    with pytest.raises(kband.InputError, match=f"abundance of 'b;size={size}' is '{size}'"):
        first({"a": "A", f"b;size={size}": "C"})


TABLE = "id,sequence,{},other\na,ACGT,NA,9\nbad,,50,1\nb,ACG,2.0,1\nc,AC,1e+05,1\n"


@pytest.mark.filterwarnings("ignore:.*skipped")
def test_a_count_column_gives_abundances(save, tmp_path):
    options = {"skip_invalid": True, "centroids": tmp_path / "c.fa"}
    assert first(save(TABLE.format("duplicate_count"), "t.csv"), **options) == "c"
    assert options["centroids"].read_text() == ">c;size=100003\nAC\n"
    assert first(tmp_path / "t.csv", count_column="other", **options) == "a"


def test_a_column_of_fractions_is_ignored_unless_it_was_named(save):
    table = save("id,sequence,abundance\na,ACG,0.9\nb,ACGT,0.1\n", "t.csv")
    with pytest.warns(kband.KbandWarning, match="named like counts is ignored"):
        assert first(table) == "b"
    with pytest.raises(kband.InputError, match=r"the abundance of 'a' is '0\.9'"):
        first(table, count_column="abundance")
    with pytest.raises(kband.InputError, match="no counts in a column 'n'"):
        first(["ACGT"], count_column="n")


def test_a_run_takes_its_counts_from_its_table_while_that_is_unchanged(save):
    table = save("id,sequence,count\na,ACGT,1\nb,ACG,7\n", "t.csv")
    run = kband.run(query=table, quiet=True)
    assert first(run) == "b"
    table.write_text("id,sequence,count\na,ACGT,1\nb,ACC,7\n")
    with pytest.warns(kband.KbandWarning, match="is gone or has changed"):
        assert first(run) == "a"
