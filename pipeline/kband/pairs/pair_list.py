"""Lists of id pairs: two ids a line, with or without a header, or a typed table."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import (
    Integers,
    first_true,
    from_strings,
    is_ascii,
    repeated_positions,
    to_integers,
)
from kband.base.origin import Origin
from kband.base.text import quoted
from kband.base.text_files import Block
from kband.config.inputs import InputOptions
from kband.sequences.readers.files import name_of
from kband.sequences.readers.formats import read_files
from kband.sequences.readers.tables.columns import Columns, Slab
from kband.sequences.readers.tables.delimited import (
    DELIMITERS,
    Layout,
    find_header,
    likely_cells,
    opening_lines,
    read_delimited,
    split_line,
)

_ROLES = {"query_id": 0, "target_id": 1}
# Every look-up hashes all the known ids again, so rows wait until it is worth it.
_LOOKED_UP_AT_ONCE = 32 << 20


def read_pair_list(
    path: Path, query_ids: pa.Array, target_ids: pa.Array, options: InputOptions
) -> Iterator[tuple[Integers, Integers]]:
    """The positions among these ids of each listed query and target, in the list's order."""
    ids = {"query_id": _comparable(query_ids), "target_id": _comparable(target_ids)}
    columns = Columns(options, Origin(name_of(path)), listed=True)
    return read_files(path, columns, partial(_from_text, ids), partial(_look_up, ids))


def _comparable(ids: pa.Array) -> pa.Array:
    """An accented letter may be one character or two, depending on the system that wrote it."""
    return ids if is_ascii(ids) else pc.utf8_normalize(ids, "NFD")


def _from_text(
    ids: dict[str, pa.Array], first: Block, blocks: Iterator[Block], columns: Columns
) -> Iterator[tuple[Integers, Integers]]:
    layout = _find_layout(opening_lines(first), ids, columns)
    return _look_up(ids, read_delimited(blocks, layout, columns.origin), columns.origin)


def _find_layout(
    lines: list[tuple[int, str]], ids: dict[str, pa.Array], columns: Columns
) -> Layout:
    """Ids may hold delimiters and look like column names, so the known ids decide."""
    splits = [(n, mark, split_line(text, mark)) for n, text in lines for mark in DELIMITERS]
    words = from_strings([cell for *_, cells in splits for cell in cells[:2]])
    known: set[str] = set()
    for side in ids.values():
        present = side.filter(pc.is_in(side, _comparable(words)))
        known.update(words.filter(pc.is_in(_comparable(words), present)).to_pylist())
    pairs = ((n, mark) for n, mark, cells in splits if len(cells) > 1 and known >= {*cells[:2]})
    start, delimiter = next(pairs, (np.inf, None))

    above = [(number, text) for number, text in lines if number < start]
    header = find_header(above, columns)
    if header is not None and not known.issuperset(header.names[:1]):
        return header
    content = [line for line in above if not line[1].startswith(("#", "sep="))]
    if columns.options.query_id_column or columns.options.target_id_column:
        number, text = (content or lines or [(1, "")])[0]
        raise columns.missing(likely_cells(text), number)
    if delimiter is None:
        text = content[0][1].strip() if content else ""
        return Layout(next((mark for mark in DELIMITERS if mark in text), ","), _ROLES, 0)
    for number, text in content:
        cells = [cell for cell in split_line(text, delimiter) if cell]
        if len(cells) > 1 or known.intersection(cells):
            return Layout(delimiter, _ROLES, number - 1)
        if cells:
            columns.origin.notice("the text before the first pair was skipped", number)
    return Layout(delimiter, _ROLES, int(start) - 1)


def _look_up(
    ids: dict[str, pa.Array], slabs: Iterable[Slab], origin: Origin
) -> Iterator[tuple[Integers, Integers]]:
    repeated = {role: repeated_positions(ids[role]) for role in _ROLES}
    for numbers, slab in _joined(slabs):
        found = {role: pc.index_in(slab[role], value_set=ids[role]) for role in _ROLES}
        unknown = [(first_true(found[role].is_null()), role) for role in _ROLES]
        if faults := [(row, role) for row, role in unknown if row is not None]:
            row, role = min(faults)
            raise origin.error(_unknown(slab[role][row].as_py(), role, ids), numbers[row])
        positions = {role: to_integers(found[role]) for role in _ROLES}
        for role in _ROLES:
            if (doubt := first_true(np.isin(positions[role], repeated[role]))) is not None:
                name = quoted(slab[role][doubt].as_py())
                cause = f"the id {name} is repeated among the sequences; a listed id must be unique"
                raise origin.error(cause, numbers[doubt])
        yield positions["query_id"], positions["target_id"]


def _joined(slabs: Iterable[Slab]) -> Iterator[Slab]:
    source = iter(slabs)
    while True:
        waiting: list[Slab] = []
        size = 0
        while size < _LOOKED_UP_AT_ONCE and (slab := next(source, None)):
            waiting.append(slab)
            size += sum(array.nbytes for array in slab[1].values())
        if not waiting:
            return
        joined = {
            role: _comparable(pa.concat_arrays([s[role] for _, s in waiting])) for role in _ROLES
        }
        yield np.concatenate([numbers for numbers, _ in waiting]), joined


def _unknown(name: str, role: str, ids: dict[str, pa.Array]) -> str:
    side, other = ("query", "target") if role == "query_id" else ("target", "query")
    if not name:
        return f"the {side} id is missing"
    cause = f"no {side} has the id {quoted(name)}"
    if pc.is_in(ids[f"{other}_id"], from_strings([name])).true_count:
        return f"{cause}, but a {other} has: are the columns swapped?"
    # What a spreadsheet or a copied header does to an id: case, leading zeros, '>', description.
    word = (name.lstrip(">").split() or [name])[0]
    stems = pc.utf8_lower(pc.ascii_ltrim(ids[role], "0"))
    like = pc.is_in(stems, from_strings([word.removesuffix(".0").lstrip("0").lower()]))
    if (row := first_true(like)) is not None:
        return f"{cause}; did you mean {quoted(ids[role][row].as_py())}?"
    examples = ", ".join(map(quoted, ids[role][:2].to_pylist()))
    return f"{cause}; the ids start with {examples}" if examples else cause
