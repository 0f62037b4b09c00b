"""What every reader yields: some sequences, checked."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from kband.base.arrays import Integers, first_true, from_strings, text_lengths
from kband.base.errors import InputError
from kband.base.origin import Origin
from kband.sequences.readers import limits
from kband.sequences.readers.cleaning import clean_letters, without_closing_stop

Row = tuple[int, Sequence[str]]
"""The number of a line, and the values found there."""


@dataclass(frozen=True)
class Batch:
    """`large_string` arrays without nulls. Sequences without ids get their position as one."""

    ids: pa.Array | None
    letters: pa.Array
    counts: Integers
    """How often each capital letter and `*` occurs, by its byte value."""


def checked_batch(
    ids: pa.Array | None, texts: pa.Array, numbers: Integers, origin: Origin
) -> Batch:
    """The batch of sequences as they were written, at these lines or rows."""
    letters, counts = clean_letters(texts, numbers, origin)
    return batch_of_letters(ids, letters, counts, numbers, origin)


def batch_of_letters(
    ids: pa.Array | None, letters: pa.Array, counts: Integers, numbers: Integers, origin: Origin
) -> Batch:
    """The batch of sequences that `clean_letters` has passed."""
    letters, counts = without_closing_stop(letters, counts, numbers, origin)
    if (row := first_true(text_lengths(letters) > limits.LONGEST_SEQUENCE)) is not None:
        raise too_long(origin, numbers[row])
    if ids is not None:
        lengths = text_lengths(ids)
        if (row := first_true(lengths > limits.LONGEST_ID)) is not None:
            raise origin.error(f"an id longer than {limits.LONGEST_ID:,} bytes", numbers[row])
        if (row := first_true(lengths == 0)) is not None:
            origin.notice("a sequence has no id, so its position stands in", numbers[row])
    return Batch(ids, letters, counts)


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


def batches_of(records: Iterable[Row], origin: Origin) -> Iterator[Batch]:
    """The batches of records that come one at a time, as an id and a sequence."""
    for numbers, (ids, texts) in columns_of(records):
        yield checked_batch(ids, texts, numbers, origin)
