import pytest

from kband import InputError
from kband.scoring.gap_file import read_gap_table


def read(tmp_path, text):
    path = tmp_path / "gaps.txt"
    path.write_text(text)
    return [float(cost) for cost in read_gap_table(path)]


@pytest.mark.parametrize(
    "text",
    [
        "5\n6.5\n7\n",
        "# by length\n1 5\n2\t6.5  # two\n\n3 7",
        '\ufeff"length","cost"\r\n0,0\r\n1,5\r\n2,6.5\r\n3,7e0\r\n',
    ],
)
def test_costs_are_read_alone_or_after_their_lengths(tmp_path, text):
    assert read(tmp_path, text) == [5, 6.5, 7]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cost\n", "it has no costs"),
        ("1 5\n3 7\n", "line 2: expected the cost of length 2, not of 3"),
        ("5\nsix\n", "line 2: 'six' is not a number"),
        ("5\n6,5\n", "line 2: give a cost on every line"),
        ("5 6 7\n", "line 1: give a cost on every line"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
