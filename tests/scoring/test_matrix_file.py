import warnings
from decimal import Decimal

import pytest
from Bio.Align import substitution_matrices

from kband.base.errors import InputError
from kband.scoring.matrix_file import read_matrix
from reading import saved_somehow


def test_a_matrix_in_any_form_gives_its_scores(chance, save):
    letters = chance.sample("ACDEFGT*", chance.randint(2, 8))
    expected = {(a, b): Decimal(chance.randint(-99, 99)) / 4 for a in letters for b in letters}
    delimiter = chance.choice([" ", "   ", "\t", ",", ";"])
    mark = chance.choice(".,") if delimiter in ";\t" else "."
    case, quote = chance.choice([str.upper, str.lower]), chance.choice(["{}", '"{}"'])
    rows = [[chance.choice(["", "from/to"]), *letters]]
    for a in chance.sample(letters, len(letters)):
        rows.append([a, *(str(expected[a, b]).replace(".", mark) for b in letters)])
    lines = chance.choice([[], ["# A C, by André", ""], ["My own scores"]])
    lines += [case(delimiter.join(map(quote.format, row))) for row in rows]
    with warnings.catch_warnings(action="ignore"):
        assert read_matrix(save(saved_somehow(chance, lines))) == expected


@pytest.mark.parametrize("name", ["BLOSUM62", "GONNET1992", "NUC.4.4"])
def test_biopythons_matrices_read_back(save, name):
    matrix = substitution_matrices.load(name)
    scores = read_matrix(save(format(matrix, "%.1f")))
    assert {pair: float(score) for pair, score in scores.items()} == dict(matrix.items())


@pytest.mark.parametrize(
    "content",
    ["A C\nA 1\nC -2 3\n", "A C\n1 -2\n-2 3\n", "A C\nA +1 \N{MINUS SIGN}2 # x\nC -2 3.0\n"],
)
def test_triangles_bare_rows_and_typeset_signs_are_read(save, content):
    expected = {("A", "A"): 1, ("A", "C"): -2, ("C", "A"): -2, ("C", "C"): 3}
    assert read_matrix(save(content)) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("A C\nA 1 -1\nC -1\n", "line 3: 1 scores for 2 columns"),
        ("A C\nA 1 nan\nC -1 1\n", "line 2: 'nan' is not a score"),
        (",A,C\nA,1,#DIV/0!\nC,-1,1\n", "line 2: '#DIV/0!' is not a score"),
        ("A;C\nA;1,000;1\nC;1;1\n", "line 2: the comma in '1,000'"),
        ("A C\nA 1 -1\n", "no row for 'C'"),
        ("A C\nA 1 -1\nA 1 -1\n", "line 3: 'A' has a row already"),
        ("A C\nG 1 -1\n", "line 2: 'G' has no column"),
        ("A a\nA 1 -1\n", "line 1: two columns have the same letter"),
        (">a\nACGT\n", "not a substitution matrix"),
    ],
)
def test_a_faulty_matrix_is_refused(save, content, message):
    with pytest.raises(InputError) as caught:
        read_matrix(save(content))
    assert message in str(caught.value)
