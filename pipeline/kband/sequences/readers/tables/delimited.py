"""Reads the rows of CSV, TSV and their kin, as people type them and programs save them."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from itertools import dropwhile
from typing import Any

import pyarrow.compute as pc

from kband.base.origin import Origin
from kband.base.text_files import Block
from kband.sequences.readers.batch import Row, columns_of
from kband.sequences.readers.lines import numbered_lines
from kband.sequences.readers.tables.columns import SEQUENCE_ROLES, Columns, Roles, Slab
from kband.sequences.readers.tables.layout import SPACES, Layout, is_rule


def read_delimited(
    blocks: Iterable[Block], layout: Layout, columns: Columns[Any]
) -> Iterator[Slab]:
    """The wanted columns of a table in text."""
    roles, keys = columns.choose(layout.sample)
    lines = dropwhile(lambda line: line[0] <= layout.line, numbered_lines(blocks, columns.origin))
    rows = _split_rows((text for _, text in lines), layout, columns.origin)
    for numbers, arrays in columns_of(_wanted_cells(rows, layout, roles, keys, columns)):
        yield numbers, dict(zip([*roles, *keys], map(pc.utf8_trim_whitespace, arrays), strict=True))


def _split_rows(lines: Iterable[str], layout: Layout, origin: Origin) -> Iterator[Row]:
    if layout.delimiter == SPACES:
        lines = (" ".join(text.split()) for text in lines)
    if layout.is_short or layout.delimiter == SPACES:  # R's `write.table` escapes quotes so
        lines = (text.replace('\\"', '""') for text in lines)
    reader = csv.reader(
        (text.rstrip(" ") + "\n" for text in lines),
        delimiter=layout.delimiter,
        skipinitialspace=True,
        strict=True,
    )
    number = layout.line + 1
    try:
        for cells in reader:
            yield number, cells
            number = layout.line + 1 + reader.line_num
    except csv.Error as error:
        raise origin.error("a quotation mark is misplaced or never closed", number) from error


def _wanted_cells(
    rows: Iterable[Row], layout: Layout, roles: Roles, keys: dict[str, str], columns: Columns[Any]
) -> Iterator[Row]:
    origin, names = columns.origin, list(layout.sample.names)
    positions, constants = list(roles.values()), list(keys.values())
    needed, width = max(positions) + 1, len(names)
    header = [names[position] for position in positions] if any(names) else None
    is_list = not roles.keys() & set(SEQUENCE_ROLES)
    is_ragged = is_list and not header  # as PAF is, with its tags
    for number, cells in rows:
        whole = "".join(cells).strip()
        if not whole or (layout.is_short and cells == names[1:]):
            continue
        if whole[0] in "-=:" and is_rule(cells):
            continue
        if whole[0] == "#" and _is_comment(cells, number, roles, columns):
            continue
        if len(cells) == 1 and is_list and layout.delimiter == "\t":  # typed with a space
            cells = cells[0].split()
        if len(cells) < needed:
            if not columns.options.skip_invalid:
                raise origin.error(
                    f"expected {max(width, needed)} cells, found {len(cells)}", number
                )
            cells = [*cells, *[""] * needed]
        elif len(cells) > width and "".join(cells[width:]).strip() and not is_ragged:
            found = f"{len(cells)} cells, but {width} {'column names' if header else 'elsewhere'}"
            raise origin.error(f"{found}; does a value with a delimiter lack quotes?", number)
        wanted = [cells[position] for position in positions]
        if wanted != header:  # which comes again where two files were joined
            yield number, wanted + constants


def _is_comment(cells: Sequence[str], number: int, roles: Roles, columns: Columns[Any]) -> bool:
    """An id may start with '#' too, but no space follows, and its row is a full one."""
    if not cells[0].startswith("#"):
        return False
    if len(cells) <= max(roles.values()) or not any(cells[1:]):
        return True
    row = {role: cells[position].strip() for role, position in roles.items()}
    is_marked = cells[0] == "#" or cells[0].startswith(("# ", "##"))
    if columns.could_be_data(row) and not is_marked:
        columns.origin.notice("a full row that starts with '#' was read as data", number)
        return False
    if columns.could_be_data(row) or not is_marked:
        columns.origin.notice("a row that starts with '#' was skipped as a comment", number)
    return True
