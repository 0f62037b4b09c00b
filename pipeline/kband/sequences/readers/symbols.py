"""Resolves `.`, `?` and a closing `*`, whose meaning depends on the sequences around them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kband.base.arrays import first_true, text_lengths, text_parts
from kband.config.alignment import Alphabet
from kband.config.inputs import InputOptions
from kband.sequences.alphabet import detect_alphabet, stated_alphabet
from kband.sequences.readers.batch import Batch
from kband.sequences.readers.cleaning import count_letters, without

_DOT, _STOP, _UNKNOWN = b".*?"
_EVIDENCE = 100_000
"""Batches wait until so many letters have been seen, so that the first few do not decide."""
_ANY_LETTER: dict[Alphabet, str] = {"dna": "N", "protein": "X"}
_GAPS_REMOVED = "gap characters were removed, here and further on"


class Symbols:
    """Takes the batches of one input in order, and gives them back with only letters and `*`."""

    def __init__(self, options: InputOptions) -> None:
        self._alphabet = stated_alphabet(options)
        self._dots = options.dots
        self._counts = np.zeros(256, np.int64)
        self._has_dashes = False
        self._waiting: list[Batch] = []

    def add(self, batch: Batch) -> Iterator[Batch]:
        """The batches that can be resolved now."""
        self._waiting.append(batch)
        self._counts += batch.counts
        self._has_dashes |= "-" in batch.symbols
        if self._counts.sum() >= _EVIDENCE:
            yield from self.finish()

    def finish(self) -> Iterator[Batch]:
        """The batches that still wait."""
        if self._counts[[_DOT, _UNKNOWN]].any():
            self._alphabet = self._alphabet or detect_alphabet(self._counts)
        if self._counts[_DOT] and self._dots is None:
            is_stop = self._alphabet == "protein" and not self._is_aligned()
            self._dots = "stop" if is_stop else "gap"
        waiting, self._waiting = self._waiting, []
        return (_without_closing_stop(self._resolved(batch)) for batch in waiting)

    def _is_aligned(self) -> bool:
        """Gaps come with dashes, in runs, or in rows of one length that do not all end in a dot."""
        letters = pa.concat_arrays([batch.letters for batch in self._waiting])
        dots = text_parts(letters)[1] == _DOT
        lengths = text_lengths(letters)
        all_closed = pc.ends_with(letters, ".").true_count == len(letters)
        one_length = len(lengths) > 1 and lengths.min() == lengths.max() and not all_closed
        return bool(self._has_dashes or one_length or 3 * (dots[1:] & dots[:-1]).sum() > dots.sum())

    def _resolved(self, batch: Batch) -> Batch:
        letters, places, notice = batch.letters, batch.symbols, batch.origin.notice
        gaps = [places["-"]] if "-" in places else []
        if batch.counts[_DOT] and self._dots == "stop":
            notice("'.' was read as a stop codon, like '*'; --dots gap removes it", places["."])
            letters = pc.replace_substring(letters, ".", "*")
        elif batch.counts[_DOT]:
            letters = without(letters, ".")
            if self._alphabet == "protein" and not self._has_dashes:
                notice(f"{_GAPS_REMOVED}; --dots stop reads '.' as a stop codon", places["."])
            else:
                gaps.append(places["."])
        if gaps:
            notice(_GAPS_REMOVED, min(gaps))
        if batch.counts[_UNKNOWN] and self._alphabet:
            letter = _ANY_LETTER[self._alphabet]
            notice(f"'?' was read as {letter}, here and further on", places["?"])
            letters = pc.replace_substring(letters, "?", letter)
        if letters is batch.letters:
            return batch
        return replace(batch, letters=letters, counts=count_letters(text_parts(letters)[1]))


def _without_closing_stop(batch: Batch) -> Batch:
    """Drop the `*` that ends a translated gene."""
    if not batch.counts[_STOP]:
        return batch
    trimmed = pc.ascii_rtrim(batch.letters, "*")
    dropped = text_lengths(batch.letters) - text_lengths(trimmed)
    if (row := first_true(dropped > 0)) is not None:
        batch.origin.notice("a closing '*' was removed, here and further on", batch.numbers[row])
    counts = batch.counts.copy()
    counts[_STOP] -= dropped.sum()
    return replace(batch, letters=trimmed, counts=counts)
