from decimal import Decimal

import numpy as np

from kband.scoring.portable_math import exp2, log_ratio


def test_logarithms_are_accurate_near_1_and_far_from_it():
    rng = np.random.default_rng(0)
    below = rng.integers(1000, 10**9, 600)
    above = np.concatenate([below[:300] + rng.integers(-9, 9, 300), rng.integers(1, 10**12, 300)])
    exact = [float((Decimal(int(a)) / int(b)).ln()) for a, b in zip(above, below, strict=True)]
    np.testing.assert_allclose(log_ratio(above, below), exact, rtol=1e-15)


def test_the_logarithm_of_what_is_not_positive_is_nan():
    assert np.isnan(log_ratio([0, -1, 1, 1, -1], [1, 1, 0, -1, -1])).all()


def test_powers_are_accurate_and_end_at_0():
    exponents = np.random.default_rng(0).uniform(-1000, 1000, 300)
    exact = [float(2 ** Decimal(exponent)) for exponent in exponents]
    np.testing.assert_allclose(exp2(exponents), exact, rtol=1e-15)
    assert exp2(np.array([-1100.0, -1e12]), 2.0**100).tolist() == [2.0**-1000, 0]
