"""A batch of checked sequences, which is what every reader yields."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pyarrow as pa

from kband.base.arrays import Integers, first_true, from_strings, take, text_lengths, text_parts
from kband.base.errors import InputError
from kband.base.origin import Origin
from kband.base.text import quoted
from kband.config.inputs import InputOptions
from kband.sequences.readers import limits
from kband.sequences.readers.cleaning import Cleaned, clean_letters, count_letters, describe_foreign

SKIP_HINT = "--skip-invalid skips such records"
EXAMPLES = 3
"""How many skipped records a warning names."""

Row = tuple[int, Sequence[str]]
"""The number of a line, and the values found there."""


@dataclass(frozen=True)
class Batch:
    """`large_string` arrays without nulls. `letters` may still hold `.`, `?` and a closing `*`."""

    ids: pa.Array | None
    letters: pa.Array
    counts: Integers
    """How often each byte value occurs in `letters`, with small letters counted as capitals."""
    numbers: Integers
    """The line or row of each record."""
    origin: Origin
    symbols: dict[str, int] = field(default_factory=dict)
    """The line or row of the first `-`, `.` and `?`."""
    unusable: dict[int, str] = field(default_factory=dict)
    """The positions of the records to skip, with the reason for the first few."""
    notices: Sequence[tuple[str, int]] = ()
    """Warnings and their lines. They are given as the batch is stored, to keep them in order."""
    described: bool = False
    """Whether an id is only the first word of its header."""
    abundances: pa.Array | None = None
    """A table's count column, as text, if it was asked for."""

    def __len__(self) -> int:
        return len(self.letters)

    def take(self, rows: Integers) -> "Batch":
        """The records at these rising positions."""
        letters = take(self.letters, rows)
        kept = np.intersect1d(rows, np.array(list(self.unusable), np.int64), return_indices=True)
        return replace(
            self,
            ids=None if self.ids is None else take(self.ids, rows),
            letters=letters,
            counts=count_letters(text_parts(letters)[1]),
            numbers=self.numbers[rows],
            unusable={int(new): self.unusable[old] for old, new in zip(*kept[:2], strict=True)},
            abundances=None if self.abundances is None else take(self.abundances, rows),
        )


Sides = tuple[Batch, ...]
"""One batch of sequences; or, from a table of pairs, one of queries and one of targets."""

Piece = Callable[[], Sides]
"""The checking of some records, which any thread may do."""


class Checker:
    """Checks the records of one batch. An unusable one is an error, unless it is to be skipped."""

    def __init__(
        self, ids: pa.Array | None, numbers: Integers, origin: Origin, options: InputOptions
    ) -> None:
        self._ids, self._numbers, self._origin = ids, numbers, origin
        self._skip = options.skip_invalid
        self._unusable: dict[int, str] = {}

    def refuse(self, rows: Integers, describe: Callable[[int], tuple[str, int]]) -> None:
        """`describe` gives the cause for a row, and how many lines into the record it lies."""
        for rank, row in enumerate(r for r in rows.tolist() if r not in self._unusable):
            self._unusable[row] = ""
            if rank < EXAMPLES:
                cause, lines = describe(row)
                number = self._numbers[row] + lines
                if not self._skip:
                    raise self._origin.error(f"{cause}; {SKIP_HINT}", number)
                name = "" if self._ids is None else f"in {quoted(self._ids[row].as_py())}, "
                self._unusable[row] = str(self._origin.error(name + cause, number))

    def batch(self, cleaned: Cleaned, *, after: int = 0) -> Batch:
        """The batch of these sequences, each of which starts `after` lines into its record."""

        def foreign(row: int) -> tuple[str, int]:
            cause, lines = describe_foreign(cleaned.texts[row].as_py())
            return cause, after + lines

        ids, numbers, origin = self._ids, self._numbers, self._origin
        self.refuse(cleaned.foreign, foreign)
        lengths = text_lengths(cleaned.letters)
        if self._skip:
            self.refuse(np.flatnonzero(lengths == 0), lambda _: ("no letters", 0))
        if (row := first_true(lengths > limits.LONGEST_SEQUENCE)) is not None:
            raise too_long(origin, numbers[row])
        notices = []
        if ids is not None:
            lengths = text_lengths(ids)
            if (row := first_true(lengths > limits.LONGEST_ID)) is not None:
                raise origin.error(f"an id longer than {limits.LONGEST_ID:,} bytes", numbers[row])
            if (row := first_true(lengths == 0)) is not None:
                notices.append(("a sequence has no id, so its position is used", numbers[row]))
        places = {s: numbers[row] + after + lines for s, (row, lines) in cleaned.symbols.items()}
        letters, counts = cleaned.letters, cleaned.counts
        return Batch(ids, letters, counts, numbers, origin, places, self._unusable, notices)


def too_long(origin: Origin, number: int | None) -> InputError:
    """The error for a sequence past the limit."""
    return origin.error(f"a sequence longer than {limits.LONGEST_SEQUENCE:,} letters", number)


def columns_of(rows: Iterable[Row]) -> Iterator[tuple[Integers, list[pa.Array]]]:
    """Rows of one width as their numbers and columns, a bounded amount at a time."""
    source = iter(rows)
    while True:
        numbers: list[int] = []
        cells: list[str] = []
        size = 0
        for number, values in source:
            numbers.append(number)
            cells += values
            size += sum(map(len, values))
            if size >= limits.BATCH_BYTES or len(numbers) == limits.BATCH_ROWS:
                break
        if not numbers:
            return
        width = len(cells) // len(numbers)
        yield np.array(numbers), [from_strings(cells[column::width]) for column in range(width)]


def pieces_of(records: Iterable[Row], origin: Origin, options: InputOptions) -> Iterator[Piece]:
    """The checking of records that come one at a time, as an id and a sequence."""

    def check(numbers: Integers, ids: pa.Array, texts: pa.Array) -> Sides:
        return (Checker(ids, numbers, origin, options).batch(clean_letters(texts)),)

    return (partial(check, numbers, *arrays) for numbers, arrays in columns_of(records))
