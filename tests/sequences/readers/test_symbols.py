import pytest

from reading import as_fasta, notices, records


def letters(source, **options):
    return [sequence for _, sequence in records(source, **options)]


@pytest.mark.parametrize(
    ("given", "expected", "notice"),
    [
        (["MKE.LF.", "MKEQLF.", "MKELF"], ["MKE*LF", "MKEQLF", "MKELF"], "as a stop codon"),
        (["MKE.LF.", "MKEQLF."], ["MKE*LF", "MKEQLF"], "--dots gap"),
        (["MKE.LF", "MKEQLF"], ["MKELF", "MKEQLF"], "--dots stop"),
        (["MKE.LF", "MK-LFPQ"], ["MKELF", "MKLFPQ"], "gap characters"),
        (["QVQ.LE....SY", "EVQLE..SYGF"], ["QVQLESY", "EVQLESYGF"], "gap characters"),
        (["ACG.T", "ACGTAC."], ["ACGT", "ACGTAC"], "gap characters"),
        (["??ACGT", "AC?T"], ["NNACGT", "ACNT"], "item 0: '?' was read as N"),
        (["MKELF", "MK?LF"], ["MKELF", "MKXLF"], "item 1: '?' was read as X"),
    ],
)
def test_the_other_sequences_say_what_a_symbol_means(given, expected, notice):
    assert letters(given) == expected
    assert notice in notices(given)


def test_an_option_says_what_a_dot_means():
    assert letters(["MKE.LF", "MKEQLF"], dots="stop") == ["MKE*LF", "MKEQLF"]
    assert letters(["MKE.LF"], dots="gap") == ["MKELF"]


def test_the_first_block_does_not_decide_alone(chance, save):
    path = save(as_fasta([("a", "GATTACA?" * 3), ("b", "MKELFPQ" * 30)]))
    assert letters(path)[0] == "GATTACAX" * 3
