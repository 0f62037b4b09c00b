import pytest

from kband.pairs.pairing import AllOthers, AllVsAll, Cross, Paired
from reading import notices, read, refusal

THREE = ["AC", "AG", "AT"]


def test_the_inputs_decide_the_pairs():
    alone = read(THREE)
    assert alone.pairing == AllVsAll(3, 3)
    assert alone.queries is alone.targets
    assert alone.both_ways().pairing == AllOthers(3, 3)
    assert read(THREE, ["A"]).both_ways().pairing == Cross(3, 1)
    assert read(THREE, THREE, paired=True).pairing == Paired(3, 3)


def test_inputs_that_make_no_such_pairs_are_refused(tmp_path):
    assert "queries: 3 sequences, but targets has 1" in refusal(THREE, ["A"], paired=True)
    assert "paired needs a second input" in refusal(THREE, paired=True)
    (tmp_path / "1.csv").write_text("query,target\nAC,AG\n")
    assert "a table of pairs goes alone" in refusal(THREE, tmp_path / "1.csv")
    (tmp_path / "2.fa").write_text(">a\nAC\n")
    assert "some of these files hold pairs" in refusal(tmp_path)


@pytest.mark.parametrize(
    ("query", "target", "alphabet"),
    [
        ("ACGTNNNN", "acgu", "dna"),
        ("ACGTRYKM", "", "dna"),
        ("ACGTACGTAL", "ACGT", "dna"),
        ("MKVHAD", "MKVHAD", "protein"),
        ("ACGTACGTL", "ACGT", "protein"),
        ("GATTACA" * 99, "MKVLE", "protein"),
    ],
)
def test_the_alphabet_follows_the_letters(query, target, alphabet):
    assert read([query], [target]).alphabet == alphabet


def test_letters_that_do_not_go_together_get_a_notice():
    assert "the target letters like protein" in notices(["GATTACA" * 99], ["MKVLE"])
    assert "but with the letters E, L" in notices(["GATTACA" * 99 + "LE"])


@pytest.mark.parametrize(
    ("sequence", "alphabet", "is_close"),
    [
        ("GGITGYTGIGCIGAYAA", "dna", True),
        ("GARTAYGTNMGNGAYHT", "dna", True),
        ("GATTACAGATLE", "protein", True),
        ("GTGYCAGCMGCCGCGGTAA", "dna", False),
        ("CASSLGQAYEQYF", "protein", False),
    ],
)
def test_a_close_call_on_the_alphabet_is_reported(sequence, alphabet, is_close):
    assert read([sequence]).alphabet == alphabet
    assert ("--alphabet" in notices([sequence])) == is_close
