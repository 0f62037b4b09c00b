"""Reads a substitution matrix in NCBI's format, or as a spreadsheet saves one."""

import os
import re
from decimal import Decimal

from kband.base.origin import Origin
from kband.base.text import printable, quoted
from kband.base.text_files import read_text
from kband.scoring.numbers import NUMBER

_LETTER = re.compile(r"[A-Za-z*.?-]")
_COMMENT = re.compile(r"""(^["']?|\s)#.*""")
_MINUS_SIGNS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}", "--")


def read_matrix(path: str | os.PathLike[str]) -> dict[tuple[str, str], Decimal]:
    """The score of every (row, column) pair of capital letters. A lower triangle is mirrored."""
    origin = Origin(printable(os.fspath(path)))
    lines = enumerate(read_text(path).split("\n"), 1)
    for number, text in lines:
        separator = next((mark for mark in ";\t," if mark in text), " ")
        if letters := _column_letters(_cells(text, separator)):
            if len(set(letters)) < len(letters):
                raise origin.error("two columns have the same letter (case is ignored)", number)
            break
    else:
        raise origin.error("not a substitution matrix: no line lists the columns' letters")

    rows: dict[str, tuple[int, list[Decimal]]] = {}
    for number, text in lines:
        if not (cells := _cells(text, separator)):
            continue
        if _LETTER.fullmatch(cells[0]):
            letter = cells.pop(0).upper()
        elif NUMBER.fullmatch(cells[0].replace(",", ".")) and len(rows) < len(letters):
            letter = letters[len(rows)]
        else:
            raise origin.error(f"expected a row's letter, found {quoted(cells[0])}", number)
        if letter in rows or letter not in letters:
            fault = "has a row already" if letter in rows else "has no column"
            raise origin.error(f"{quoted(letter)} {fault}", number)
        rows[letter] = number, [_score(cell, origin, number) for cell in cells]
    return _scores(letters, rows, origin)


def _cells(text: str, separator: str) -> list[str]:
    """The cells of a line. A comma that is not the separator is kept, as a decimal mark."""
    content = _COMMENT.sub("", text).translate(_MINUS_SIGNS)
    return re.findall(rf"""[^\s"'{separator}]+""", content)


def _column_letters(cells: list[str]) -> list[str]:
    letters = cells[1:] if cells and len(cells[0]) > 1 else cells  # a label in the corner
    if len(letters) < 2 or not all(map(_LETTER.fullmatch, letters)):
        return []
    return [letter.upper() for letter in letters]


def _score(cell: str, origin: Origin, number: int) -> Decimal:
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}", cell):
        raise origin.error(f"the comma in {quoted(cell)} may mark decimals or thousands", number)
    if not NUMBER.fullmatch(written := cell.replace(",", ".")):
        raise origin.error(f"{quoted(cell)} is not a score", number)
    return Decimal(written)


def _scores(
    letters: list[str], rows: dict[str, tuple[int, list[Decimal]]], origin: Origin
) -> dict[tuple[str, str], Decimal]:
    if missing := [letter for letter in letters if letter not in rows]:
        raise origin.error(f"the matrix has no row for {quoted(missing[0])}")
    triangle = all(len(rows[letter][1]) == count for count, letter in enumerate(letters, 1))
    scores = {}
    for row, (number, values) in rows.items():
        if len(values) != len(letters) and not triangle:
            raise origin.error(f"{len(values)} scores for {len(letters)} columns", number)
        for column, value in zip(letters, values, strict=False):
            scores[row, column] = value
            if triangle:
                scores[column, row] = value
    return scores
