"""Which column of a table holds what. An option decides first, then a name, then the cells."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Generic, TypeVar

import pyarrow as pa

from kband.base.arrays import Integers
from kband.base.errors import InputError
from kband.base.origin import Origin
from kband.base.text import quoted
from kband.config.inputs import InputOptions
from kband.sequences.readers.tables.names import USUAL_NAMES, plain, position_of

T = TypeVar("T")

SAMPLE_ROWS = 200
SEQUENCE_ROLES = ("sequence", "query", "target")
MISSING = ("", "NA", "NaN", "nan", "NULL", "null", "None")
"""What programs write for no value. All but the first would pass for a sequence."""

_NUMBER = re.compile(r"[-+]?[0-9][0-9.,]*([eE][-+]?[0-9]+)?")

Roles = dict[str, int]
"""The position of the column that plays each role, such as `query` or `query_id`."""

Slab = tuple[Integers, dict[str, pa.Array]]
"""Some rows of a table: their numbers, and a `large_string` array for each role."""


@dataclass(frozen=True)
class Sample:
    """The names and the first rows of a table, on which every guess about it rests."""

    names: Sequence[str]
    """All blank if there is no header."""
    read: Callable[[], Sequence[Sequence[str]]]
    """Gives `columns`. It is not called if the names settle everything."""
    row_names: int | None = None
    """The column that R's row names or a pandas index became."""
    line: int | None = None
    """Of the header or the first row, if the table is text."""
    delimiter: str | None = None

    @cached_property
    def columns(self) -> Sequence[Sequence[str]]:
        """The first cells of each column, as text."""
        return self.read()

    def values(self, position: int) -> list[str]:
        """The cells of a column that are not missing."""
        return [cell for cell in self.columns[position] if cell not in MISSING]

    def is_numeric(self, position: int) -> bool:
        """Whether a column has values, and all are numbers."""
        values = self.values(position)
        return bool(values) and all(map(_NUMBER.fullmatch, values))

    def counts_rows(self, position: int) -> bool:
        """Whether a column is 0, 1, 2... or 1, 2, 3..., as pandas and R number rows."""
        cells = list(self.columns[position])
        return any(cells == [str(n) for n in range(at, at + len(cells))] for at in (0, 1))

    def label(self, position: int) -> str:
        """What a message calls a column."""
        if position == self.row_names:
            return "the column of row names"
        return f"column {quoted(self.names[position]) if self.names[position] else position + 1}"


class Columns(ABC, Generic[T]):
    """What is wanted from the table in one file, and what its rows are turned into."""

    cells_needed: ClassVar[int]
    """How many recognised cells make a line a row of data."""
    expected: ClassVar[str]
    """The message for a table that lacks the wanted columns."""

    def __init__(self, options: InputOptions, origin: Origin, keys: Mapping[str, str]) -> None:
        self.options, self.origin = options, origin
        self.keys = keys
        """From the `key=value` folders above the file. They count as its last columns."""
        self.header_row = options.header_row
        named = {role: getattr(options, f"{role}_column") for role in USUAL_NAMES}
        self.given: dict[str, str] = {r: name for r, name in named.items() if name is not None}

    @abstractmethod
    def by_name(self, names: Sequence[str]) -> Roles:
        """The roles of the columns with these names; none, unless they make a table."""

    @abstractmethod
    def recognised(self, cells: Iterable[str]) -> set[str]:
        """Those of the cells that are evidently data: sequences, or the ids of sequences."""

    @abstractmethod
    def accepts_names(self, sample: Sample, roles: Roles) -> bool:
        """Whether a line with the usual names is a header, and not a row that happens to match."""

    @abstractmethod
    def is_header(self, sample: Sample) -> bool:
        """Whether a first line with no usual names, given as the sample's names, is a header."""

    @abstractmethod
    def could_be_data(self, row: Mapping[str, str]) -> bool:
        """Whether a line that starts with `#` would also make a row. Its cells are by role."""

    @abstractmethod
    def _choose(self, sample: Sample) -> Roles:
        """The roles, with a warning for each guess; an error if they are in doubt."""

    @abstractmethod
    def convert(self, slabs: Iterable[Slab]) -> Iterator[T]:
        """What the rows are read for."""

    def choose(self, sample: Sample) -> tuple[Roles, dict[str, str]]:
        """The roles of the table's own columns, and the value for each role that a key plays."""
        keys = {key: value for key, value in self.keys.items() if key not in sample.names}
        whole = Sample(
            [*sample.names, *keys],
            lambda: [*sample.columns, *([value] for value in keys.values())],
            sample.row_names,
            sample.line,
            sample.delimiter,
        )
        roles = self._choose(whole)
        self._refuse_twins(whole, roles)
        own = {role: at for role, at in roles.items() if at < len(sample.names)}
        if not own:
            raise self.missing(sample)
        return own, {role: keys[whole.names[at]] for role, at in roles.items() if role not in own}

    def holds_data(self, sample: Sample, position: int) -> bool:
        """Whether at least half the values of a column are recognised."""
        values = sample.values(position)
        recognised = self.recognised(values)
        return 2 * sum(value in recognised for value in values) >= len(values) > 0

    def missing(self, sample: Sample) -> InputError:
        """The error for a table that lacks a column."""
        shown = sample.names if any(sample.names) else [c[0] for c in sample.columns if c]
        found = ", ".join(map(quoted, shown[:12])) + (", ..." if len(shown) > 12 else "")
        absent = [role for role in self.given if self.named(role, sample.names) is None]
        wanted = f"no column is called {quoted(self.given[absent[0]])}" if absent else self.expected
        return self.origin.error(f"{wanted}; found {found or 'none'}", sample.line)

    def named(self, role: str, names: Sequence[str]) -> int | None:
        """The column that the option for a role gives, by its name or its number from 1."""
        name = self.given[role]
        position = position_of(names, [name])
        if position is None and name.isdecimal() and 1 <= int(name) <= len(names):
            return int(name) - 1
        return position

    def assign(
        self, names: Sequence[str], usual: Mapping[str, str], needed: Sequence[str], *more: str
    ) -> Roles:
        """The columns that have an option or a `usual` name; none if one is missing."""
        roles: Roles = {}
        # What an option names is not free for another role.
        for role in sorted([*needed, *more], key=lambda role: role not in self.given):
            if role in self.given:
                position = self.named(role, names)
            else:
                free = ["" if i in roles.values() else name for i, name in enumerate(names)]
                position = position_of(free, usual[role].split())
            if position is not None:
                roles[role] = position
            elif role in needed or role in self.given:
                return {}
        return roles

    def _refuse_twins(self, sample: Sample, roles: Roles) -> None:
        plain_names = list(map(plain, sample.names))
        for role, position in roles.items():
            name, option = sample.names[position], self.given.get(role, "")
            is_exact = option.isdecimal() or (option == name and sample.names.count(name) == 1)
            if role in USUAL_NAMES and plain(name) and not is_exact:  # noqa: SIM102
                if plain_names.count(plain(name)) > 1:
                    flag = f"--{role.replace('_', '-')}-column {position + 1}"
                    cause = f"two columns are called {quoted(name)}: choose by number, as in {flag}"
                    raise self.origin.error(cause, sample.line)
