"""The most edits that an alignment can have and still pass the thresholds.

An alignment of a query of m letters and a target of n has M matches and E edits: its letters of X,
I and D. Every match takes a letter of each side and every edit at least one, so M <= min(m, n) and
2M + E <= m + n. These limits hold for any alignment, optimal or not, under any scoring.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kband.base.arrays import Integers
from kband.config.alignment import AlignmentOptions

# Identity is compared as a float, and the limits are floats too. Their errors are far below this.
_ROUNDING = 1e-3
# A threshold below this rules out nothing, and its limits would be too large to be exact.
_LEAST_IDENTITY = 1e-3


class EditLimit(NamedTuple):
    """E is at most the sum of these times m, n, min(m, n), the least score wanted, and 1."""

    query: float = 0
    target: float = 0
    shorter: float = 0
    """Never positive."""
    score: float = 0
    constant: float = _ROUNDING


def cigar_limits(options: AlignmentOptions) -> list[EditLimit]:
    """Limits on the edits in the CIGAR, from every threshold but those on the score."""
    limits = identity_limits(options)
    if options.max_edits is not None:
        limits.append(EditLimit(constant=options.max_edits))
    return limits


def identity_limits(options: AlignmentOptions) -> list[EditLimit]:
    """Under `with-ends` and `shorter`, these hold even if each unaligned letter counts as an edit.

    The identities that leave gaps out of their count set no limit.
    """
    p = options.least_identity or 0
    if p < _LEAST_IDENTITY:
        return []
    if options.identity in ("columns", "with-ends"):
        # M >= p (M + E) gives E <= M (1 - p) / p. Put in each of the three bounds on M.
        of_one, of_both = (1 - p) / p, (1 - p) / (1 + p)
        return [EditLimit(query=of_one), EditLimit(target=of_one), EditLimit(of_both, of_both)]
    if options.identity == "shorter":
        return [EditLimit(1, 1, -2 * p)]  # E <= m + n - 2M, and M >= p min(m, n)
    return []


def most_edits(limits: Sequence[EditLimit], m: Integers, n: Integers) -> Integers:
    """The least of some limits that do not depend on the score."""
    most = (m + n).astype(np.float64)
    for limit in limits:
        own = limit.query * m + limit.target * n + limit.shorter * np.minimum(m, n)
        np.minimum(most, own + limit.constant, out=most)
    return most.astype(np.int64)
