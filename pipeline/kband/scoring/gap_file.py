"""Reads a table of gap costs. Each line has a cost, or a length and its cost."""

import os
import re
from decimal import Decimal

from kband.base.origin import Origin
from kband.base.text import printable, quoted
from kband.base.text_files import read_text
from kband.scoring.numbers import NUMBER


def read_gap_table(path: str | os.PathLike[str]) -> list[Decimal]:
    """The costs of the lengths from 1 on. `#` starts a comment, and a heading is skipped."""
    origin = Origin(printable(os.fspath(path)))
    lines = enumerate(read_text(path).split("\n"), 1)
    rows = [(number, cells) for number, text in lines if (cells := _cells(text))]
    if rows and not any(map(NUMBER.fullmatch, rows[0][1])):
        del rows[0]
    if rows and rows[0][1][0] == "0" and len(rows[0][1]) == 2:
        del rows[0]  # no gap has length 0
    if not rows:
        raise origin.error("not a gap table: it has no costs")
    for length, (number, cells) in enumerate(rows, 1):
        if wrong := [cell for cell in cells if not NUMBER.fullmatch(cell)]:
            raise origin.error(f"{quoted(wrong[0])} is not a number", number)
        if len(cells) > 2 or len(cells) != len(rows[0][1]):
            raise origin.error("give a cost on every line, or a length and its cost", number)
        if len(cells) == 2 and Decimal(cells[0]) != length:
            raise origin.error(f"expected the cost of length {length}, not of {cells[0]}", number)
    return [Decimal(cells[-1]) for _, cells in rows]


def _cells(text: str) -> list[str]:
    return re.findall(r"""[^\s,;"']+""", text.partition("#")[0])
