"""Turns the rows of a table into batches of sequences."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import Integers, from_integers, from_strings, take, text_lengths, to_integers
from kband.base.origin import Origin
from kband.base.text import quoted
from kband.config.inputs import InputOptions
from kband.sequences.readers.batch import Batch, Checker, Piece, Sides
from kband.sequences.readers.cleaning import clean_letters
from kband.sequences.readers.tables import evidence
from kband.sequences.readers.tables.columns import MISSING, SEQUENCE_ROLES, Roles, Sample, Slab
from kband.sequences.readers.tables.names import USUAL_NAMES
from kband.sequences.readers.tables.sequence_columns import SequenceColumns


class SequenceTable(SequenceColumns):
    """A table of sequences or of pairs. With `counted`, each sequence's abundance is read too."""

    def __init__(
        self,
        options: InputOptions,
        origin: Origin,
        keys: Mapping[str, str] | None = None,
        *,
        counted: bool = False,
    ) -> None:
        super().__init__(options, origin, keys or {})
        if options.pairs is not None:  # the option is then about the list, unless this is in doubt
            self.header_row = None
        self._counted = counted
        self._is_text = False
        self._wordless: set[str] = set()
        self._in_names: list[str] = []
        self._line = 0

    def _choose(self, sample: Sample) -> Roles:
        if positions := self.sequences_in_names(sample):
            self._in_names, self._line = [sample.names[at] for at in positions], sample.line or 0
            self.origin.notice("the names of the columns were read as the sequences")
            return {f"count {at}": at for at in positions}
        roles = self.find_roles(sample)
        if sample.line is not None:
            self._is_text = True
            self._wordless = {r for r in roles if evidence.excludes_words(sample.values(roles[r]))}
        return roles | self._count_columns(sample, roles) if self._counted else roles

    def _count_columns(self, sample: Sample, roles: Roles) -> Roles:
        if named := self.assign(sample.names, USUAL_NAMES, ("count",)):
            return named
        if "count" in self.given:
            raise self.missing(sample)
        samples = [at for at in range(len(sample.names)) if at not in roles.values()]
        if roles.get("sequence", -1) == sample.row_names and all(map(sample.is_numeric, samples)):
            return {f"count {at}": at for at in samples}
        return {}

    def convert(self, slabs: Iterable[Slab]) -> Iterator[Piece]:
        source = iter(slabs)
        # A reader calls `choose` as it is first asked for rows.
        for numbers, cells in source:
            if self._in_names:
                yield self._of_names([(numbers, cells), *source] if self._counted else [])
                return
            yield partial(self._check, numbers, cells)
        if self._in_names:
            yield self._of_names([])

    def _of_names(self, slabs: list[Slab]) -> Piece:
        cells = {"sequence": from_strings(self._in_names)}
        if slabs:
            sums = sum(np.array([self._counts(n, a).sum() for a in c.values()]) for n, c in slabs)
            cells["count"] = _as_text(np.asarray(sums))
        return partial(self._check, np.full(len(self._in_names), self._line), cells)

    def _check(self, numbers: Integers, cells: dict[str, pa.Array]) -> Sides:
        batches = [self._batch(role, numbers, cells) for role in SEQUENCE_ROLES if role in cells]
        if samples := [self._counts(numbers, a) for role, a in cells.items() if "count " in role]:
            return (replace(batches[0], abundances=_as_text(np.sum(samples, axis=0))),)
        return tuple(replace(batch, abundances=cells.get("count")) for batch in batches)

    def _batch(self, role: str, numbers: Integers, cells: dict[str, pa.Array]) -> Batch:
        texts = cells[role]
        checker = Checker(
            cells.get(f"{role}_id", cells.get("id")), numbers, self.origin, self.options
        )

        def missing(row: int) -> tuple[str, int]:
            value = texts[row].as_py()
            hint = quoted(value) if value else "write '-' for an empty sequence"
            return f"the {role} is missing ({hint})", 0

        def word(row: int) -> tuple[str, int]:
            cause = f"{quoted(texts[row].as_py())} is a word among sequences"
            return f"{cause} (if it is a sequence, write it in capitals)", 0

        if texts.null_count:
            checker.refuse(_rows(texts.is_null()), lambda _: (f"the {role} is null", 0))
            texts = pc.coalesce(texts, from_strings([""])[0])
        if self._is_text:
            short = np.flatnonzero(text_lengths(texts) <= evidence.LONGEST_WORD)
            suspects = take(texts, short)
            checker.refuse(short[_rows(pc.is_in(suspects, from_strings(MISSING)))], missing)
            if role in self._wordless:
                checker.refuse(
                    short[_rows(pc.match_substring_regex(suspects, evidence.WORD))], word
                )
        return checker.batch(clean_letters(texts))

    def _counts(self, numbers: Integers, cells: pa.Array) -> Integers:
        """The counts of one sample, or of one sequence. A missing count is 0."""
        texts = ["0" if text in MISSING else text for text in cells.to_pylist()]
        for number, text in zip(numbers, texts, strict=True):
            if not text.removesuffix(".0").isdecimal() or len(text) > 15:
                raise self.origin.error(f"the count {quoted(text)} is no whole number", number)
        return np.array([int(text.removesuffix(".0")) for text in texts], np.int64)


def _rows(flags: pa.Array) -> Integers:
    return np.flatnonzero(to_integers(flags)) if flags.true_count else np.empty(0, np.int64)


def _as_text(numbers: Integers) -> pa.Array:
    return from_integers(numbers).cast(pa.large_string())
