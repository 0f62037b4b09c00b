from itertools import combinations_with_replacement

import numpy as np

from kband.engine.single import obvious_alphabet
from kband.sequences.alphabet import detect_alphabet, is_close_call, non_nucleotides


def test_an_obvious_alphabet_is_the_one_that_the_readers_detect_without_a_warning():
    seen = set()
    for length in range(13):
        for letters in map(bytes, combinations_with_replacement(b"ARXIE", length)):
            seen.add(alphabet := obvious_alphabet(letters))
            if alphabet:
                counts = np.bincount(np.frombuffer(letters, np.uint8), minlength=256)
                assert detect_alphabet(counts) == alphabet and not is_close_call(counts), letters
                assert alphabet == "protein" or not non_nucleotides(counts)
    assert seen == {"dna", "protein", None}
