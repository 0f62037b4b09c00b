"""The logarithm, the exponential and the normal distribution, with the same bits on every machine.

NumPy's and the C library's differ in the last bit from one CPU or version to another, which would
change a run's digest. These use only operations that IEEE 754 rounds in one way. The relative
error of the first two is under 1e-15.
"""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from kband.base.arrays import Floats

LN2 = 0.6931471805599453

_ATANH_SERIES = [1 / (2 * power + 1) for power in range(12)]
_EXP_SERIES = [1 / math.factorial(power) for power in range(15)]
_NORMAL_SERIES = [1 / math.prod(range(1, 2 * power + 2, 2)) for power in range(22)]


def log_ratio(above: ArrayLike, below: ArrayLike = 1.0) -> Floats:
    """ln(above / below), accurate near a ratio of 1 too. NaN unless both are positive."""
    above, below = (np.where(np.greater(x, 0), x, np.nan) for x in (above, below))
    # Take out a power of 2, so that the ratio is within a factor of √2 of 1.
    _, power = np.frexp(above / below * math.sqrt(0.5))
    below = np.ldexp(below, power)
    s = (above - below) / (above + below)
    # The ratio is (1 + s) / (1 - s), whose logarithm is 2 atanh(s).
    result: Floats = power * LN2 + 2 * s * polyval(s * s, _ATANH_SERIES)
    return result


def exp2(exponent: Floats, factor: Floats | float = 1.0) -> Floats:
    """factor * 2 ** exponent. The power alone may be too small for a float."""
    whole = np.rint(exponent)
    rest = factor * polyval((exponent - whole) * LN2, _EXP_SERIES)
    result: Floats = np.ldexp(rest, whole.clip(-4000, 4000).astype(np.int32))
    return result


def normal(z: Floats) -> tuple[Floats, Floats]:
    """The standard normal density at z and the probability below z, to 8 digits in both tails."""
    t = np.abs(z)
    density = exp2(-t * t / (2 * LN2), 1 / math.sqrt(2 * math.pi))
    # Near 0 the series converges quickly, and further out Laplace's continued fraction does.
    near, far = np.minimum(t, 2.5), np.maximum(t, 2.5)
    series = near * polyval(near * near, _NORMAL_SERIES)
    fraction = far
    for step in range(24, 0, -1):
        fraction = far + step / fraction
    tail = np.where(t < 2.5, 0.5 - density * series, density / fraction)
    return density, np.where(z < 0, tail, 1 - tail)
