"""Finds the sequences and the ids in a table of sequences, or of pairs of sequences."""

import re
from collections.abc import Iterable, Mapping, Sequence

from kband.base.errors import InputError
from kband.base.text import quoted
from kband.sequences.readers.batch import Piece
from kband.sequences.readers.tables import evidence
from kband.sequences.readers.tables.columns import MISSING, SEQUENCE_ROLES, Columns, Roles, Sample
from kband.sequences.readers.tables.names import (
    USUAL_NAMES,
    are_default,
    id_rank,
    may_mark_row_names,
    position_of,
    suggests_sequences,
)


class SequenceColumns(Columns[Piece]):
    """The guesses about a table of sequences. `SequenceTable` reads its rows."""

    cells_needed = 1
    expected = (
        "expected the columns id and sequence, or query and target (--sequence-column, or"
        " --query-column and --target-column, name others)"
    )

    def by_name(self, names: Sequence[str]) -> Roles:
        if "sequence" not in self.given:
            ids = "query_id", "target_id", "id"
            pairs = self.assign(names, USUAL_NAMES, ("query", "target"), *ids)
            if pairs or self.given.keys() & {"query", "target"}:
                return pairs
        return self.assign(names, USUAL_NAMES, ("sequence",), "id")

    def recognised(self, cells: Iterable[str]) -> set[str]:
        return set(filter(evidence.is_sequence, set(cells)))

    def accepts_names(self, sample: Sample, roles: Roles) -> bool:
        named = [at for role, at in roles.items() if role in SEQUENCE_ROLES]
        return any(self.holds_data(sample, at) for at in named) or not any(
            evidence.is_sequence(sample.names[at]) for at in self._sequence_columns(sample)
        )

    def is_header(self, sample: Sample) -> bool:
        numbered = (self.named(role, sample.names) for role in SEQUENCE_ROLES if role in self.given)
        positions = self._sequence_columns(sample) or [at for at in numbered if at is not None]
        if not positions:
            return any(sample.columns) or len(self.recognised(sample.names)) != 1
        # A first row that lacks its last cell is shaped like a header that lacks its first.
        reach = 1 if sample.row_names is None else 2
        if any(_is_data(cell) for at in positions for cell in sample.names[at : at + reach]):
            return False
        if sample.row_names is not None:
            return True
        for at in positions:
            cell = sample.names[at]
            if cell in MISSING:
                return False
            if evidence.fits_among(cell, sample.values(at)) and not suggests_sequences(cell):
                if self.options.header_row is not None:
                    return self.options.header_row == "yes"
                cause = f"{quoted(cell)} could be a sequence or the name of a column"
                raise self.origin.error(f"{cause}: give --header-row yes or no", sample.line)
        return True

    def could_be_data(self, row: Mapping[str, str]) -> bool:
        cells = [row[role].lstrip("# ") for role in SEQUENCE_ROLES if role in row]
        return all(map(evidence.is_no_word, cells))

    def missing(self, sample: Sample) -> InputError:
        if self.given or sample.delimiter not in (" ", "") or not any(sample.names):
            return super().missing(sample)
        return self.origin.error(
            f"found {quoted(' '.join(sample.names).strip())}, but no '>' header or column names:"
            " this is not FASTA, FASTQ, GenBank, EMBL, an alignment or a table of sequences",
            sample.line,
        )

    def find_roles(self, sample: Sample) -> Roles:
        """The columns of the sequences and of the ids."""
        roles = self.by_name(sample.names) or self._by_content(sample)
        if "id" in roles or roles.keys() >= {"query_id", "target_id"}:
            return roles
        free = [at for at in range(len(sample.names)) if at not in roles.values()]
        if free and (position := self._id_column(sample, free, roles)) is not None:
            return roles | {"id": position}
        if text := [at for at in free if sample.values(at) and not sample.is_numeric(at)]:
            flags = "--id-column" if "sequence" in roles else "--query-id-column and its kin"
            self.origin.notice(
                f"no column is named like ids, so the rows are numbered from 0, and "
                f"{sample.label(text[0])} is not used; {flags} can name the ids"
            )
        return roles

    def sequences_in_names(self, sample: Sample) -> list[int]:
        """The columns whose names are the sequences, as in DADA2's table of counts."""
        named = [at for at, name in enumerate(sample.names) if evidence.is_sequence(name)]
        if (
            len(named) < 2
            or self.given.keys() & {"id", *SEQUENCE_ROLES}
            or self.by_name(sample.names)
        ):
            return []
        # A first column is often the samples', and its name can be anything.
        if named[0] == 0 and sample.values(0) and not sample.is_numeric(0):
            named.pop(0)
        counts = range(named[0], named[-1] + 1)
        is_counts = all(sample.is_numeric(at) or not sample.values(at) for at in counts)
        return list(counts) if is_counts and not self._sequence_columns(sample) else []

    def _sequence_columns(self, sample: Sample) -> list[int]:
        return [at for at in range(len(sample.names)) if self.holds_data(sample, at)]

    def _by_content(self, sample: Sample) -> Roles:
        roles = self.assign(sample.names, USUAL_NAMES, (), "id")
        if self.given.keys() & set(SEQUENCE_ROLES) or ("id" in self.given and not roles):
            raise self.missing(sample)
        found = self._sequence_columns(sample) or [
            at
            for at, name in enumerate(sample.names)
            if suggests_sequences(name) and sample.values(at)
            if all(map(evidence.is_letters, sample.values(at)))
        ]
        found = [at for at in found if at not in roles.values()]
        if len(found) > 1:
            found = [at for at in found if id_rank(sample.names[at]) not in (0, 1)] or found
        if not found:
            raise self.missing(sample)
        if len(found) > 1:
            first, second = found[:2]
            raise self.origin.error(
                f"both {sample.label(first)} and {sample.label(second)} could be the sequences: "
                f"give one, as in --sequence-column {first + 1}, or for pairs "
                f"--query-column {first + 1} --target-column {second + 1}",
                sample.line,
            )
        if sample.names == [""] and evidence.looks_wrapped(sample.values(0)):
            raise self.origin.error(
                "this could be one wrapped sequence, or a sequence on each line: for the first put "
                "a '>' header above it, and for the second give --sequence-column 1",
                sample.line,
            )
        first_line = "holds column names" if any(sample.names) else "is a row, and no header"
        layout = "" if sample.line is None else f"line {sample.line} {first_line}; "
        guess = f"{layout}{sample.label(found[0])} was read as the sequences"
        self.origin.notice(f"{guess}, going by its cells; --sequence-column names another")
        return roles | {"sequence": found[0]}

    def _id_column(self, sample: Sample, free: list[int], roles: Roles) -> int | None:
        """Row names that are text, a name like `Feature ID`, a column's place, other row names."""
        marked = [at for at in free if at == sample.row_names]
        marked += [at for at in free[:1] if at == 0 and may_mark_row_names(sample.names[at])]
        distinct = [at for at in free if 0 < len(set(cells := sample.values(at))) == len(cells)]
        if text := [at for at in marked if sample.values(at) and not sample.is_numeric(at)]:
            return text[0]
        ranks = {at: rank for at in distinct if (rank := id_rank(sample.names[at])) is not None}
        ranks = {at: rank for at, rank in ranks.items() if rank < 2 or not sample.is_numeric(at)}
        if len(ranks) == 1:
            return next(iter(ranks))
        guesses = sorted(ranks, key=ranks.__getitem__) if "sequence" in roles else []
        guesses += _by_place(sample, [at for at in free if at not in marked], roles)
        if guesses:
            guess = f"{sample.label(guesses[0])} was read as the ids"
            self.origin.notice(f"{guess}; --id-column names another")
            return guesses[0]
        has_text = any(sample.values(at) and not sample.is_numeric(at) for at in free)
        # Whole numbers in the index of a typed table are the rows' old positions.
        if not marked or sample.line is None or has_text or sample.counts_rows(marked[0]):
            return None
        return marked[0]


def _by_place(sample: Sample, free: list[int], roles: Roles) -> list[int]:
    """Where the sequences have no usual name either, the ids are most likely before them."""
    position = roles.get("sequence")
    if (
        position is None
        or position_of([sample.names[position]], USUAL_NAMES["sequence"].split()) is not None
    ):
        return []
    names = [name for name in sample.names[:position] if name] + [sample.names[position]]
    unnamed = not any(sample.names) or are_default(names)
    filled = [at for at in free if sample.values(at)]
    text = [at for at in filled if not sample.is_numeric(at) and (at < position or unnamed)]
    return text or [at for at in filled if at < position and unnamed][-1:]


def _is_data(cell: str) -> bool:
    """Whether a cell of the first line is a sequence, even one with a stray character."""
    letters = re.sub(r"[^A-Za-z]", "", cell)
    return evidence.is_sequence(letters) and not suggests_sequences(cell)
