"""Which column of a table holds what, by the names that people give them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import pyarrow as pa

from kband.base.arrays import Integers
from kband.base.errors import InputError
from kband.base.origin import Origin
from kband.base.text import quoted
from kband.config.inputs import InputOptions

Roles = dict[str, int]
"""The position of the column that plays each role, such as `query` or `query_id`."""

Slab = tuple[Integers, dict[str, pa.Array]]
"""Some rows of a table: their numbers, and a `large_string` array for each role."""

_SIDE_NAMES = "{0}sequence {0}seq {1}seq {0} sequence{2} seq{2} sequence{3} seq{3} s{2} read{2}"
_SIDE_ID_NAMES = (
    "{0}id {0}name {1}seqid {1}id {1}name id{2} name{2} id{3} name{3} seq{2}id seqid{2} {0}"
)
_QUERY, _TARGET = ("query", "q", "1", "a"), ("target", "t", "2", "b")

# Best first. Names are compared without case, spaces or punctuation.
_USUAL_NAMES = {
    "sequence": "sequence seq dna rna dnasequence nucleotidesequence proteinsequence sequence53",
    "id": "id seqid sequenceid pairid name seqname sequencename identifier accession entry header",
    "query": _SIDE_NAMES.format(*_QUERY),
    "target": _SIDE_NAMES.format(*_TARGET) + " subjectsequence sseq refseq subject reference ref",
    "query_id": _SIDE_ID_NAMES.format(*_QUERY),
    "target_id": _SIDE_ID_NAMES.format(*_TARGET) + " subjectid sseqid referenceid refid",
}
_LISTED_NAMES = {"query_id": "first from", "target_id": "second to"}


@dataclass(frozen=True)
class Columns:
    """The columns that a reader looks for: sequences, or with `listed`, two ids."""

    options: InputOptions
    origin: Origin
    listed: bool = False

    def find(self, names: Sequence[str]) -> Roles:
        """The roles of the columns with these names; none, unless they make a table."""
        if self.listed:
            return self._assign(names, ("query_id", "target_id"), ())
        if self.options.sequence_column is None:
            pairs = self._assign(names, ("query", "target"), ("query_id", "target_id", "id"))
            if pairs or self.options.query_column or self.options.target_column:
                return pairs
        return self._assign(names, ("sequence",), ("id",))

    def require(self, names: Sequence[str], number: int | None = None) -> Roles:
        """`find`, for names that must make a table, with no doubt which column is meant."""
        roles = self.find(names)
        if not roles:
            raise self.missing(names, number)
        plain = list(map(_plain, names))
        for name in (names[position] for position in roles.values()):
            if plain.count(_plain(name)) > 1 and not self._named(name, names):
                raise self.origin.error(f"two columns are called {quoted(name)}", number)
        return roles

    def missing(self, names: Sequence[str], number: int | None = None) -> InputError:
        """The error for names that make no table."""
        if absent := [n for n in self._options().values() if _position(names, [n]) is None]:
            wanted = f"no column is called {quoted(absent[0])}"
        elif self.listed:
            wanted = "expected the columns query_id and target_id"
        else:
            wanted = "expected the columns id and sequence, or query and target"
        found = ", ".join(map(quoted, names[:12])) + (", ..." if len(names) > 12 else "")
        options = "query_id_column" if self.listed else "sequence_column or query_column"
        hint = "" if absent else f". Options such as {options} name others"
        return self.origin.error(f"{wanted}; found {found or 'none'}{hint}", number)

    def _options(self) -> dict[str, str]:
        given = {role: getattr(self.options, f"{role}_column") for role in _USUAL_NAMES}
        return {role: name for role, name in given.items() if name is not None}

    def _named(self, name: str, names: Sequence[str]) -> bool:
        return name in self._options().values() and names.count(name) == 1

    def _assign(self, names: Sequence[str], needed: Sequence[str], more: Sequence[str]) -> Roles:
        given = self._options()
        roles: Roles = {}
        # What an option names is not free for another role.
        for role in sorted([*needed, *more], key=lambda role: role not in given):
            if role in given:
                position = _position(names, [given[role]])
            else:
                free = ["" if i in roles.values() else name for i, name in enumerate(names)]
                position = _position(free, self._usual_names(role))
            if position is not None:
                roles[role] = position
            elif role in needed or role in given:
                return {}
        return roles

    def _usual_names(self, role: str) -> list[str]:
        if not self.listed:
            return _USUAL_NAMES[role].split()
        return f"{_USUAL_NAMES[role]} {_USUAL_NAMES[role[:-3]]} {_LISTED_NAMES[role]}".split()


def _position(names: Sequence[str], wanted: Sequence[str]) -> int | None:
    plain = list(map(_plain, names))
    for name in wanted:
        if name in names:
            return names.index(name)
        if _plain(name) and _plain(name) in plain:
            return plain.index(_plain(name))
    return None


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", name[:200]).casefold()
