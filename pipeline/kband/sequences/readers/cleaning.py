"""Removes spaces, position numbers and gaps from sequences, and finds what is not a letter.

`.` and `?` stay for now, because their meaning depends on the alphabet: see `symbols.py`.
"""

import re
import string
import unicodedata
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from kband import _kernels
from kband.base.arrays import Bytes, Integers, first_true, is_ascii, text_array, text_parts
from kband.base.text import quoted

_UNICODE_SPACE = r"[\p{Z}\x{200b}\x{feff}]"
_POSITIONS = r"(?m)(^|[ \t])[0-9][0-9 \t]*([ \t]|$)"
_SOUND_START = re.compile(r"[A-Za-z*.?\-~ \t\n\r\f\v]*")
_CACHED_BYTES = 1 << 17


def _byte_set(characters: str) -> NDArray[np.bool_]:
    members = np.zeros(256, np.bool_)
    members[list(characters.encode())] = True
    return members


_LETTERS = _byte_set(string.ascii_letters + "*")
_DIGITS = _byte_set(string.digits)
_SYMBOLS = {"-": _byte_set("-~"), ".": _byte_set("."), "?": _byte_set("?")}
_DROPPED = "-~" + string.whitespace
_ALLOWED = _LETTERS | _byte_set(".?" + _DROPPED)


class Place(NamedTuple):
    """A text, by its position in its array, and how many line feeds into it."""

    row: int
    lines: int


class Cleaned(NamedTuple):
    """Sequences without their layout and gaps."""

    letters: pa.Array
    counts: Integers
    """How often each byte value occurs in `letters`."""
    symbols: dict[str, Place]
    """Where the first `-` (or `~`), `.` and `?` were, if any."""
    foreign: Integers
    """The rows that hold a character that is not allowed."""
    texts: pa.Array
    """What `describe_foreign` looks at."""


def count_letters(data: Bytes) -> Integers:
    """How often each byte value occurs. Lower-case letters count as capitals."""
    return np.array(_kernels.count_letters(data), np.int64)


def as_clean(texts: pa.Array) -> Cleaned | None:
    """The texts as they are, if they hold only letters and `*`."""
    counts = count_letters(text_parts(texts)[1])
    return None if counts[~_LETTERS].any() else Cleaned(texts, counts, {}, counts[:0], texts)


def clean_letters(texts: pa.Array, *, wrapped: bool = False) -> Cleaned:
    """Clean each text. A lone `-` is the way to write an empty sequence, and is no gap.

    `wrapped` texts are FASTA records with their line feeds, and may hold position numbers.
    """
    if clean := as_clean(texts):
        return clean
    texts = with_plain_spaces(texts)
    if wrapped and count_letters(text_parts(texts)[1])[_DIGITS].any():
        texts = pc.replace_substring_regex(texts, _POSITIONS, " ")
    offsets, data = text_parts(texts)
    found = count_letters(data)
    symbols = {}
    for symbol, members in _SYMBOLS.items():
        if found[members].any():
            flags = members[data]
            lone = offsets[:-1][np.diff(offsets) == 1]
            flags[lone[data[lone] == ord("-")]] = False
            if (byte := first_true(flags)) is not None:
                row = int(np.searchsorted(offsets, byte, "right")) - 1
                symbols[symbol] = Place(row, int((data[offsets[row] : byte] == ord("\n")).sum()))
    strangers = np.flatnonzero(~_ALLOWED[data]) if found[~_ALLOWED].any() else found[:0]
    foreign = np.unique(np.searchsorted(offsets, strangers, "right") - 1)
    found[list(_DROPPED.encode())] = 0
    return Cleaned(without(texts, _DROPPED), found, symbols, foreign, texts)


def without(texts: pa.Array, characters: str) -> pa.Array:
    """The texts with these ASCII characters removed."""
    offsets, data = text_parts(texts)
    flags = _byte_set(characters).tobytes()
    moved = offsets.copy()
    dropped = 0
    for start in range(0, len(data), _CACHED_BYTES):
        piece = data[start : start + _CACHED_BYTES]
        gone = np.flatnonzero(np.frombuffer(piece.tobytes().translate(flags), np.bool_))
        inside = slice(*np.searchsorted(offsets, [start, start + len(piece)], "right"))
        moved[inside] -= dropped + np.searchsorted(gone, offsets[inside] - start)
        dropped += len(gone)
    return text_array(moved, data.tobytes().translate(None, characters.encode()))


def with_plain_spaces(texts: pa.Array) -> pa.Array:
    """Replace the no-break and zero-width spaces of web pages and word processors."""
    return texts if is_ascii(texts) else pc.replace_substring_regex(texts, _UNICODE_SPACE, " ")


def describe_foreign(text: str) -> tuple[str, int]:
    """A message about the first character that is not allowed, and the line feeds before it."""
    start = len(text) - len(_SOUND_START.sub("", text, count=1))
    character, lines = text[start], text.count("\n", 0, start)
    before = text[max(0, start - 15) : start].rpartition("\n")[2]
    near = quoted((before + text[start : start + 15].partition("\n")[0]).strip())
    if character == ">":
        cause = f"'>' in a sequence, near {near}: a header must start a line of its own"
        return f"{cause}, so two records may have been run together", lines
    shown = quoted(character)
    if not character.isascii():
        shown += f" ({unicodedata.name(character, 'not ASCII').lower()})"
    return f"{shown} is not a sequence letter, near {near}", lines
