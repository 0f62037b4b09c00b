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


@pytest.mark.parametrize("size", ["x", "-1", "1.5", "1" * 13])
def test_a_size_that_is_no_count_is_refused(size):
    with pytest.raises(kband.InputError, match=f"abundance of 'b;size={size}' is '{size}'"):
        first({"a": "A", f"b;size={size}": "C"})
