import random

import numpy as np
import pytest

from kband.base.arrays import from_strings
from kband.sequences.ids import filled_ids, find_repeat, hash_ids


@pytest.mark.parametrize("seed", range(10))
def test_one_repeated_id_is_found_among_many(seed):
    chance = random.Random(seed)
    names = ["x" * chance.randint(0, 30) + str(number) for number in range(20_000)]
    assert find_repeat(from_strings(names), hash_ids(from_strings(names))) is None
    names.insert(chance.randrange(len(names)), twice := chance.choice(names))
    assert find_repeat(from_strings(names), hash_ids(from_strings(names))) == twice


def test_equal_hashes_alone_are_no_repeat():
    assert find_repeat(from_strings(["a", "b"]), np.zeros(2, np.uint64)) is None


@pytest.mark.parametrize("first", [0, 9, 95, 99_990, 2**40])
@pytest.mark.parametrize("count", [0, 1, 1200])
def test_missing_ids_are_positions_across_powers_of_ten(first, count):
    ids = filled_ids(None, first, count)
    assert ids.to_pylist() == [str(number) for number in range(first, first + count)]
