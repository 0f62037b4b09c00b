"""Finds the two columns of ids in a list of pairs. The ids of the sequences decide."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from kband.base.origin import Origin
from kband.config.inputs import InputOptions
from kband.pairs.known_ids import KnownIds
from kband.sequences.readers.tables.columns import Columns, Roles, Sample
from kband.sequences.readers.tables.names import USUAL_NAMES, are_default, id_rank, plain

T = TypeVar("T")

NO_HIT = "*"
"""What vsearch and minimap2 write for the target of a query that has none."""

ID_ROLES = ("query_id", "target_id")
_NAMES = {
    "query_id": f"{USUAL_NAMES['query_id']} {USUAL_NAMES['query']} first from source qaccver qacc",
    "target_id": f"{USUAL_NAMES['target_id']} {USUAL_NAMES['target']} second to saccver sacc",
}
_COUNTERPARTS = re.compile(r"(.{3,})1 (\1)2|(.{3,})a (\3)b|(.{3,})x (\5)y")
_DECIDE = "--query-id-column and --target-id-column, by name or number,"


class ListColumns(Columns[T]):
    """The guesses about a list of pairs."""

    cells_needed = 2
    expected = f"expected the columns query_id and target_id ({_DECIDE} give others)"

    def __init__(
        self, options: InputOptions, origin: Origin, keys: Mapping[str, str], known: KnownIds
    ) -> None:
        super().__init__(options, origin, keys)
        self.given = {role: name for role, name in self.given.items() if role in ID_ROLES}
        self.known = known

    def by_name(self, names: Sequence[str]) -> Roles:
        return self.assign(names, _NAMES, ID_ROLES)

    def recognised(self, cells: Iterable[str]) -> set[str]:
        words = set(cells)
        return self.known.among(words) | (words & {NO_HIT})

    def holds_data(self, sample: Sample, position: int) -> bool:
        values = [cell for cell in sample.columns[position] if cell not in ("", NO_HIT)]
        known = self.known.among(values)
        return 2 * sum(value in known for value in values) > len(values)

    def accepts_names(self, sample: Sample, roles: Roles) -> bool:
        return not self.known.among([sample.names[min(roles.values())]])

    def is_header(self, sample: Sample) -> bool:
        names = [name for at, name in enumerate(sample.names) if at != sample.row_names]
        if sample.row_names is not None and len(names) > 1:
            return are_default(names[:2]) or not self.known.among(names)
        if self.recognised(names) or any(map(self.known.resemble, names[:2])):
            return False
        return (
            are_default(names[:2])
            or bool(_COUNTERPARTS.fullmatch(" ".join(map(plain, names[:2]))))
            or all(id_rank(name) is not None for name in names[:2])
            or any(sample.is_numeric(at) and n.isidentifier() for at, n in enumerate(sample.names))
        )

    def could_be_data(self, row: Mapping[str, str]) -> bool:
        ids = {row[role] for role in ID_ROLES if role in row}
        return self.known.among(ids) == ids

    def id_columns(self, sample: Sample) -> Roles:
        """The columns of the query ids and of the target ids."""
        roles = self.by_name(sample.names)
        if not roles and self.given:
            raise self.missing(sample)
        by_name = bool(roles)
        roles = roles or dict(zip(ID_ROLES, self._by_content(sample), strict=True))
        if sample.line is not None and self.options.header_row is None:
            self._report_first_line(sample, [roles[role] for role in ID_ROLES], by_name=by_name)
        return roles

    def _by_content(self, sample: Sample) -> list[int]:
        free = [at for at in range(len(sample.names)) if at != sample.row_names]
        fit = [at for at in free if self.holds_data(sample, at)]
        has_header = any(sample.names)
        if len(fit) < 2:
            if sample.line is None or (has_header and len(free) != 2):
                raise self.missing(sample)
            if len(free) < 2:
                raise self.origin.error(f"expected 2 cells, found {len(free)}", sample.line)
            return free[:2]  # and the first unknown id is reported with its line
        more = [at for at in fit[2:] if has_header and not sample.is_numeric(at)]
        if len(fit) > 2 and (more or fit[:2] != free[:2] or sample.counts_rows(fit[0])):
            labels = ", ".join(map(sample.label, fit[:3]))
            raise self.origin.error(
                f"{labels} all hold ids: choose with {_DECIDE[:-1]}", sample.line
            )
        if fit != free[:2]:
            guess = f"{sample.label(fit[0])} and {sample.label(fit[1])} were read as the ids"
            self.origin.notice(f"{guess}; {_DECIDE} give others")
        return fit[:2]

    def _report_first_line(self, sample: Sample, positions: list[int], *, by_name: bool) -> None:
        """Warn if a header could be a pair, or the first pair a header."""
        if not any(sample.names):
            cells = [sample.columns[at][0] for at in positions]
            if (
                self.known.among(cells)
                and not self.given
                and (are_default(cells) or self.by_name(cells))
            ):
                message = "this line was read as a pair; if it is a header, give --header-row yes"
                self.origin.notice(message, sample.line)
            return
        names = [sample.names[at] for at in positions]
        is_usual = by_name or are_default(names)
        could_be_ids = self.known.among(names) or any(map(self.known.resemble, names))
        if sample.row_names is None and not self.given and (could_be_ids or not is_usual):
            message = "this line was read as a header; if it is a pair, give --header-row no"
            self.origin.notice(message, sample.line)
