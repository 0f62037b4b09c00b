"""What a sequence may hold: letters and `*` stay, layout and gaps go, the rest is an error."""

import re
import string
import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kband import _kernels
from kband.base.arrays import (
    Bytes,
    Integers,
    first_true,
    is_ascii,
    text_array,
    text_lengths,
    text_parts,
)
from kband.base.errors import InputError
from kband.base.origin import Origin
from kband.base.text import quoted

STOP = ord("*")


def _byte_set(characters: str) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
    members = np.zeros(256, np.bool_)
    members[list(characters.encode())] = True
    return members


_KEPT = _byte_set(string.ascii_letters + "*")
_GAPS = _byte_set("-.~")
_DIGITS = _byte_set(string.digits)
_DROPPED = _GAPS | _byte_set(string.whitespace)
_DROPPED_BYTES = bytes(np.flatnonzero(_DROPPED).tolist())

_UNICODE_SPACE = r"[\p{Z}\x{200b}\x{feff}]"
_POSITIONS = r"(^|\s)[0-9][0-9\s]*(\s|$)"
_CACHED_BYTES = 1 << 17


def count_letters(data: Bytes) -> Integers:
    """How often each byte value occurs. Lower-case letters count as capitals."""
    return np.array(_kernels.count_letters(data), np.int64)


def clean_letters(
    texts: pa.Array, numbers: Integers, origin: Origin, *, wrapped: bool = False
) -> tuple[pa.Array, Integers]:
    """The letters of each text, and `count_letters` of them all.

    `numbers` are the texts' lines or rows. `wrapped` texts are lines of sequences, in which numbers
    that stand apart from the letters are layout too. Any other text is a whole sequence, and a lone
    `-` is the way to write an empty one.
    """
    counts = count_letters(text_parts(texts)[1])
    if not counts[~_KEPT].any():
        return texts, counts
    texts = with_plain_spaces(texts)
    if wrapped and counts[_DIGITS].any():
        texts = pc.replace_substring_regex(texts, _POSITIONS, " ")
    offsets, data = text_parts(texts)

    def row_of(byte: int) -> int:
        return int(np.searchsorted(offsets, byte, "right")) - 1

    letters = data.tobytes().translate(None, _DROPPED_BYTES)
    kept = count_letters(np.frombuffer(letters, np.uint8))
    if kept[~_KEPT].any():
        row = row_of(int((~(_KEPT | _DROPPED))[data].argmax()))
        raise _foreign(texts[row].as_py(), int(numbers[row]), origin)
    if counts[_GAPS].any():
        gaps = _GAPS[data]
        if not wrapped:
            lone = offsets[:-1][np.diff(offsets) == 1]
            gaps[lone[data[lone] == ord("-")]] = False
        if (gap := first_true(gaps)) is not None:
            origin.notice("gap characters were removed, here and further on", numbers[row_of(gap)])
    return text_array(_offsets_of_kept(offsets, data), letters), kept


def with_plain_spaces(texts: pa.Array) -> pa.Array:
    """Text from a web page or a word processor has no-break and zero-width spaces."""
    return texts if is_ascii(texts) else pc.replace_substring_regex(texts, _UNICODE_SPACE, " ")


def without_closing_stop(
    sequences: pa.Array, counts: Integers, numbers: Integers, origin: Origin
) -> tuple[pa.Array, Integers]:
    """Drop the `*` that ends a translated gene."""
    if not counts[STOP]:
        return sequences, counts
    trimmed = pc.ascii_rtrim(sequences, "*")
    dropped = text_lengths(sequences) - text_lengths(trimmed)
    if (row := first_true(dropped > 0)) is not None:
        origin.notice("a closing '*' was removed, here and further on", numbers[row])
    left = counts.copy()
    left[STOP] -= dropped.sum()
    return trimmed, left


def _offsets_of_kept(offsets: Integers, data: Bytes) -> Integers:
    """Where the offsets come to lie once all but letters and `*` are gone."""
    moved = offsets.copy()
    dropped = 0
    for start in range(0, len(data), _CACHED_BYTES):
        piece = data[start : start + _CACHED_BYTES]
        gone = np.flatnonzero(((piece < ord("A")) & (piece != STOP)) | (piece > ord("z")))
        inside = slice(*np.searchsorted(offsets, [start, start + len(piece)], "right"))
        moved[inside] -= dropped + np.searchsorted(gone, offsets[inside] - start)
        dropped += len(gone)
    return moved


def _foreign(text: str, number: int, origin: Origin) -> InputError:
    start = len(text) - len(re.sub(r"^[A-Za-z*\-.~ \t\n\r\f\v]*", "", text))
    character = text[start]
    near = quoted(text[max(0, start - 15) : start + 15].strip())
    if character == ">":
        cause = f"'>' in a sequence, near {near}: a header must start a line of its own"
        return origin.error(f"{cause}. Were two records run together?", number)
    shown = quoted(character)
    if not character.isascii():
        shown += f" ({unicodedata.name(character, 'not ASCII').lower()})"
    return origin.error(f"{shown} is not a sequence letter, near {near}", number)
