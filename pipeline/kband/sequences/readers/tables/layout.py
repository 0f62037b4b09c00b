"""Works out how a table in text is written: its delimiter, titles, header and row names."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import zip_longest
from typing import Any, NamedTuple

from kband.base.text_files import Block
from kband.sequences.readers import limits
from kband.sequences.readers.tables.columns import SAMPLE_ROWS, Columns, Roles, Sample
from kband.sequences.readers.tables.evidence import is_nucleotides
from kband.sequences.readers.tables.names import marks_row_names

SPACES = " "
DELIMITERS = ("\t", ",", ";", "|", SPACES)

_RULE = re.compile(r":?[-=]{3,}:? *")
_SAMPLED_BYTES = 1 << 18

Line = tuple[int, str]


@dataclass(frozen=True)
class Layout:
    """How a table is written. Its rows start after `line`."""

    delimiter: str
    line: int
    sample: Sample
    is_short: bool = False
    """Whether the header has no cell above the row names, as R's `write.table` leaves it."""


class _Row(NamedTuple):
    number: int
    text: str
    cells: list[str]


def opening_lines(block: Block) -> list[Line]:
    """The first lines that are not blank, with any comments. A table must start among them."""
    lines = block.data[: limits.LONGEST_LINE].split(b"\n", 50 * SAMPLE_ROWS)[: 50 * SAMPLE_ROWS]
    texts = enumerate((line.decode(errors="ignore") for line in lines), block.line)
    kept, rows, size = list[Line](), 0, 0
    for number, text in (line for line in texts if line[1].strip()):
        kept.append((number, text))
        if not text.startswith(("#", ";")):
            rows, size = rows + 1, size + len(text)
        if rows == SAMPLE_ROWS or (size > _SAMPLED_BYTES and rows >= 10):
            break
    return kept


def split_line(text: str, delimiter: str) -> list[str]:
    """The cells of one line, taken alone."""
    csv.field_size_limit(max(csv.field_size_limit(), limits.LONGEST_LINE))
    if delimiter == SPACES:
        text = " ".join(text.split())
    cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def is_rule(cells: Sequence[str]) -> bool:
    """Whether a line is the dashes under the header of a Markdown or printed table."""
    filled = [cell for cell in cells if cell]
    return len(filled) > 1 and all(map(_RULE.fullmatch, filled))


class Opening:
    """The first lines of a file, taken as a table."""

    def __init__(self, lines: Sequence[Line], columns: Columns[Any]) -> None:
        self._lines, self._columns = lines, columns
        self._split = cache(self._split_all)

    def layout(self) -> Layout:
        """The table's layout, with a warning for each line above it that is not a comment."""
        layout = self.named_layout() or self._unnamed_layout()
        above = (row for row in self._rows(layout.delimiter) if row.number <= layout.line)
        for row in above:
            if row.number != layout.sample.line:
                self._columns.origin.notice("the text above the table was skipped", row.number)
        return layout

    def named_layout(self, before: int | None = None) -> Layout | None:
        """The line, before this one, and the delimiter that give the most known column names."""
        columns = self._columns
        if columns.header_row == "no" or any(map(str.isdecimal, columns.given.values())):
            return None
        best, best_rank = None, (False, 0, False, False)
        for index, (number, text) in enumerate(self._lines):
            if number == before:
                break
            for delimiter in DELIMITERS:
                row = self._split(delimiter)[index]
                roles = columns.by_name([*row.cells, *columns.keys])
                layout = self._with_names(row, delimiter, roles) if roles else None
                is_plain = "#" not in text
                if layout is not None:
                    rank = (delimiter != SPACES or is_plain, len(roles), is_plain, layout.is_short)
                    if rank > best_rank:
                        best, best_rank = layout, rank
            if best_rank[1] > 1 and best_rank[2]:
                break
        return best

    def _with_names(self, header: _Row, delimiter: str, roles: Roles) -> Layout | None:
        """The table under a line that has usual names, unless that line is a title or a row."""
        columns = self._columns
        rows = self._rows(delimiter)
        body = [row for row in rows if row.number > header.number]
        roles = {role: at for role, at in roles.items() if at < len(header.cells)}
        layout = _headed(header, body, delimiter, is_short=False)
        if _width(body) == len(header.cells) + 1:
            short = _headed(header, body, delimiter, is_short=True)
            shifted = {role: at + 1 for role, at in roles.items()}
            gain = self._fit(short.sample, shifted) - self._fit(layout.sample, roles)
            if _has_row_names(body, delimiter, gain, has_ids="id" in roles):
                layout, roles = short, shifted
        if not layout.is_short and delimiter not in header.text and delimiter != ",":
            return None
        # Titles mention columns too, so a line of words needs more than one usual name.
        is_prose = delimiter == SPACES and len(roles) < len(header.cells)
        if is_prose and not (self._fit(layout.sample, roles) and _width(body) >= len(header.cells)):
            return None
        if columns.header_row == "yes" or roles.keys() & columns.given.keys():
            return layout
        above = [row for row in rows if row.number < header.number]
        if columns.cells_needed > 1 and any(self._data_rows(above)):
            return None
        return layout if roles and columns.accepts_names(layout.sample, roles) else None

    def _unnamed_layout(self) -> Layout:
        """The table that has the most rows of evident data."""
        columns = self._columns
        data = {delimiter: self._data_rows(self._rows(delimiter)) for delimiter in DELIMITERS}
        delimiter = max(DELIMITERS, key=lambda mark: (len(data[mark]), self._is_used(mark)))
        rows = self._rows(delimiter)
        if not rows:
            return Layout(delimiter, 0, Sample([], list, line=1))
        start = rows.index(data[delimiter][0]) if data[delimiter] else 0
        width = _width(rows[start + 1 :] or rows[start:])
        titles = list(self._titles(rows[:start], width))
        first, *body = rows[len(titles) :]
        is_short = bool(body) and len(first.cells) == width - 1
        headed = _headed(first, body, delimiter, is_short=is_short)
        if len(first.cells) == width == 1:
            headed = replace(headed, sample=replace(headed.sample, delimiter=""))
        stated = columns.header_row
        if stated == "yes" or (stated is None and columns.is_header(headed.sample)):
            return headed
        sample = _sample([""] * width, [first, *body], first.number, delimiter)
        above = [number for number, text in self._lines[:1] if text.startswith("sep=")]
        return Layout(delimiter, max([0, *above, *(row.number for row in titles)]), sample)

    def _titles(self, rows: list[_Row], width: int) -> Iterator[_Row]:
        """The first of the rows above the data that are too narrow for a row or a header."""
        needed = self._columns.cells_needed
        for row in rows:
            # One word just above two columns may be R's header, or an id without its sequence.
            is_doubtful = width == 2 > needed and row is rows[-1] and " " not in row.cells[0]
            is_lone = not any(row.cells[1:]) and not is_doubtful
            if self._columns.recognised(row.cells) or width == 1:
                return
            if not (is_lone or len(row.cells) < width - 1):
                return
            yield row

    def _fit(self, sample: Sample, roles: Roles) -> int:
        return sum(self._columns.holds_data(sample, at) for at in roles.values())

    def _data_rows(self, rows: list[_Row]) -> list[_Row]:
        known = self._columns.recognised(cell for row in rows for cell in row.cells)
        needed = self._columns.cells_needed
        return [row for row in rows if sum(cell in known for cell in row.cells) >= needed]

    def _is_used(self, delimiter: str) -> bool:
        return any(len(row.cells) > 1 for row in self._rows(delimiter)[:5])

    def _rows(self, delimiter: str) -> list[_Row]:
        """The lines that are not empty, comments or rules."""
        return [
            row
            for row in self._split(delimiter)
            if any(row.cells) and not row.cells[0].startswith(("#", "sep="))
            if not is_rule(row.cells)
        ]

    def _split_all(self, delimiter: str) -> list[_Row]:
        return [_Row(number, text, split_line(text, delimiter)) for number, text in self._lines]


def _width(rows: Sequence[_Row]) -> int:
    """The usual number of cells."""
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0] if rows else 0


def _headed(header: _Row, body: list[_Row], delimiter: str, *, is_short: bool) -> Layout:
    names = [""] * is_short + header.cells
    sample = _sample(names, body, header.number, delimiter)
    if len(names) > 1 and marks_row_names(names[0]) and sample.values(0):
        sample = replace(sample, row_names=0)
    return Layout(delimiter, header.number, sample, is_short)


def _sample(names: list[str], rows: list[_Row], line: int, delimiter: str) -> Sample:
    # A narrower line is a fault, or the rest of a quoted cell with a line break in it.
    width = _width(rows)
    full = [row.cells for row in rows if len(row.cells) >= width and row.cells != names]
    columns = [column[1:] for column in zip_longest(names, *full, fillvalue="")][: len(names)]
    return Sample(names, lambda: columns, line=line, delimiter=delimiter)


def _has_row_names(body: list[_Row], delimiter: str, gain: int, *, has_ids: bool) -> bool:
    """Whether rows one cell wider than their header start with row names.

    `gain` is how many more of the named columns then hold data. The other readings are an id with
    an unquoted delimiter, a sequence with a space, and a last column without a name.
    """
    rows = [row for row in body if len(row.cells) == _width(body)]
    if gain < 0 or (gain == 0 and not any(row.cells[-1] for row in rows)):
        return False
    if all(row.text.startswith('"') or row.cells[0].isdecimal() for row in rows):
        return True
    is_split = delimiter == SPACES and all(is_nucleotides(row.cells[0]) for row in rows)
    return gain > 0 and not is_split and (delimiter == "\t" or not has_ids)
