"""The logarithm and the exponential, with the same bits on every machine.

NumPy's and the C library's differ in the last bit from one CPU or version to another, which would
change a run's digest. These use only operations that IEEE 754 rounds in one way. Their relative
error is under 1e-15.
"""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

LN2 = 0.6931471805599453

_ATANH_SERIES = [1 / (2 * power + 1) for power in range(12)]
_EXP_SERIES = [1 / math.factorial(power) for power in range(15)]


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
