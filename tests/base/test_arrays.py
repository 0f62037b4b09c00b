import random

import numpy as np
import pyarrow as pa
import pytest

from kband.base.arrays import take


@pytest.mark.parametrize("skipped", [0, 7])
def test_taking_strings_is_arrows_take(skipped):
    chance = random.Random(skipped)
    strings = ["".join(chance.choices("aé0", k=length)) for length in [*range(40), 1, 0]]
    array = pa.array(strings, pa.large_string())[skipped:]
    for positions in ([], range(len(array)), chance.choices(range(len(array)), k=500)):
        taken = take(array, np.array(positions, np.int32))
        taken.validate(full=True)
        assert taken == array.take(pa.array(positions, pa.int64()))


@pytest.mark.parametrize("position", [-1, 2])
def test_a_position_outside_the_strings_is_refused(position):
    with pytest.raises(IndexError):
        take(pa.array(["a", "b"], pa.large_string()), np.array([0, position]))
