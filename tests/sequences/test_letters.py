import pytest

from harness import row_of


@pytest.mark.parametrize(
    ("ambiguous", "score", "cigar"),
    [("literal", 8, "3=1X1=1X4="), ("mismatch", 2, "2=2X1=1X4="), ("compatible", 14, "5=1X4=")],
)
def test_what_an_iupac_code_matches(ambiguous, score, cigar):
    row = row_of("ACNRTYGGAC", "ACNGTAGGAC", ambiguous=ambiguous)
    assert (row["score"], row["cigar"]) == (score, cigar)
