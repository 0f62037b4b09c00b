import pytest

from harness import row_of


@pytest.mark.parametrize(
    ("mode", "kind", "denominator"),
    [
        ("global", "columns", 23),
        ("global", "with-ends", 23),
        ("global", "no-end-gaps", 20),
        ("global", "no-gaps", 19),
        ("global", "shorter", 20),
        ("overlap", "columns", 20),
        ("overlap", "with-ends", 23),
    ],
)
def test_identity_denominators(mode, kind, denominator):
    row = row_of("TTTACGGCATCGAAGCTTGCAC", "ACGGCATTCGAAGCATGCAC", mode=mode, identity=kind)
    assert row["cigar"].removeprefix("3I") == "6=1D7=1X5="
    assert row["identity"] == 18 / denominator
