"""CSV, TSV and their kin, as people type them and spreadsheets save them."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import dropwhile, islice

import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import first_true, from_strings
from kband.base.origin import Origin
from kband.base.text import quoted
from kband.base.text_files import Block
from kband.sequences.readers import limits
from kband.sequences.readers.batch import Row, columns_of
from kband.sequences.readers.lines import numbered_lines
from kband.sequences.readers.tables.columns import Columns, Roles, Slab

SPACES = " "
DELIMITERS = ("\t", ",", ";", "|", SPACES)

_OPENING_LINES = 200
_SNIFFED_CHARACTERS = 100_000
# All letters, so each would pass for a sequence.
_MISSING = ("", "NA", "NaN", "nan", "NULL", "null", "None")


@dataclass(frozen=True)
class Layout:
    """How a table is written. Its rows start after `line`."""

    delimiter: str
    roles: Roles
    line: int
    names: Sequence[str] = ()


def opening_lines(block: Block) -> list[tuple[int, str]]:
    """The first lines that are not blank, among which a header must be."""
    lines = enumerate(block.data[: 10 * _SNIFFED_CHARACTERS].decode(errors="ignore").split("\n"))
    filled = ((block.line + i, text[:_SNIFFED_CHARACTERS]) for i, text in lines if text.strip())
    return list(islice(filled, _OPENING_LINES))


def split_line(text: str, delimiter: str) -> list[str]:
    """The cells of one line, taken alone."""
    if delimiter == SPACES:
        text = " ".join(text.split())
    cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def likely_cells(text: str) -> list[str]:
    """The cells of a line whose delimiter is not known."""
    return split_line(text, next((mark for mark in DELIMITERS if mark in text.strip()), SPACES))


def find_header(lines: Iterable[tuple[int, str]], columns: Columns) -> Layout | None:
    """The line and delimiter that give the most known columns. Titles may come before."""
    best, best_rank = None, (False, 0, 0)
    for number, text in lines:
        for delimiter in DELIMITERS:
            names = split_line(text, delimiter) if delimiter in text or delimiter == "," else []
            roles = columns.find(names)
            # Titles and comments mention columns too, so a line of words must be all names.
            if not roles or (delimiter == SPACES and len(roles) < len(names)):
                continue
            rank = (delimiter != SPACES or "#" not in text, len(roles), "#" not in text)
            if rank > best_rank:
                best, best_rank = Layout(delimiter, roles, number, names), rank
        if best is not None and best_rank[1] > 1 and best_rank[2]:
            break
    if best is not None:
        columns.require(best.names, best.line)
    return best


def read_delimited(blocks: Iterable[Block], layout: Layout, origin: Origin) -> Iterator[Slab]:
    """The wanted columns of a table in text."""
    lines = dropwhile(lambda line: line[0] <= layout.line, numbered_lines(blocks, origin))
    rows = _wanted_cells(_split_rows((text for _, text in lines), layout, origin), layout, origin)
    for numbers, arrays in columns_of(rows):
        slab = dict(zip(layout.roles, map(pc.utf8_trim_whitespace, arrays), strict=True))
        for role, array in slab.items():
            if not role.endswith("id") and (row := _first_missing(array)) is not None:
                value = array[row].as_py()
                cause = f"the {role} is missing" + (f" ({quoted(value)})" if value else "")
                hint = "write '-' for an empty sequence" if not value else "is it a null?"
                raise origin.error(f"{cause}; {hint}", numbers[row])
        yield numbers, slab


def _first_missing(array: pa.Array) -> int | None:
    return first_true(pc.is_in(array, value_set=from_strings(_MISSING)))


def _split_rows(lines: Iterable[str], layout: Layout, origin: Origin) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), limits.LONGEST_LINE))
    if layout.delimiter == SPACES:
        lines = (" ".join(text.split()) for text in lines)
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


def _wanted_cells(rows: Iterable[Row], layout: Layout, origin: Origin) -> Iterator[Row]:
    positions = list(layout.roles.values())
    needed, width = max(positions) + 1, len(layout.names)
    header = [layout.names[position] for position in positions] if layout.names else None
    ids_only = layout.delimiter == "\t" and all(role.endswith("id") for role in layout.roles)
    for number, cells in rows:
        if not cells or not "".join(cells).strip():
            continue
        if cells[0].startswith("#") and _is_comment(cells):
            continue
        if len(cells) == 1 and ids_only:  # typed by hand, with a space for the tab
            cells = cells[0].split()
        if len(cells) < needed:
            raise origin.error(f"expected {width or needed} cells, found {len(cells)}", number)
        if width and len(cells) > width and "".join(cells[width:]).strip():
            cause = f"{len(cells)} cells, but {width} column names"
            raise origin.error(f"{cause}; does a value with a delimiter lack quotes?", number)
        wanted = [cells[position] for position in positions]
        if wanted == header:  # where two files were joined
            continue
        if cells[0].startswith("#"):
            origin.notice("a full row that starts with '#' was read as data", number)
        yield number, wanted


def _is_comment(cells: Sequence[str]) -> bool:
    """An id may start with '#' too, but no space follows, and its row is a full one."""
    return cells[0] == "#" or cells[0].startswith(("# ", "##")) or not any(cells[1:])
