import numpy as np
import pytest

from kband.sequences.readers.cleaning import count_letters

PIECE = 16 * 255


@pytest.mark.parametrize("length", [0, 1, PIECE - 1, PIECE, PIECE + 1, 3 * PIECE + 7])
@pytest.mark.parametrize(
    "letters", [b"A", b"ACGTacgt", b"ACGT" * 999 + b"n", bytes(range(256))], ids=len
)
def test_letters_are_counted_as_capitals(chance, length, letters):
    text = bytes(chance.choices(letters, k=length))
    counts = count_letters(np.frombuffer(text, np.uint8))
    assert counts.tolist() == [text.upper().count(byte) for byte in range(256)]
