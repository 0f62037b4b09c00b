"""Evolutionary distances, in substitutions per site, from counts of aligned letters.

A model takes one row of counts a pair, and gives NaN where a pair is saturated or has no site.
Every logarithm is of a ratio of whole numbers, so saturation does not depend on rounding.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from kband.base.arrays import Floats
from kband.config.alignment import Alphabet, DistanceModel
from kband.scoring.portable_math import log_ratio

Counted = Literal["differences", "base pairs"]
"""The counts of a pair: equal and different sites, or the 16 pairs AA, AC, AG, AT, CA, ... TT."""


@dataclass(frozen=True)
class Model:
    """A distance, the counts that it needs, and the alphabet that it is for (None for either)."""

    formula: Callable[[Floats], Floats]
    counted: Counted
    alphabet: Alphabet | None


def _p(counts: Floats) -> Floats:
    return counts[:, 1] / (counts[:, 0] + counts[:, 1])


def _jukes_cantor(counts: Floats) -> Floats:
    """Jukes and Cantor 1969: -3/4 ln(1 - 4p/3)."""
    same, different = counts.T
    return 0.75 * log_ratio(3 * (same + different), 3 * same - different)


def _poisson(counts: Floats) -> Floats:
    """-ln(1 - p)."""
    same, different = counts.T
    return log_ratio(same + different, same)


def _kimura_protein(counts: Floats) -> Floats:
    """Kimura 1983: -ln(1 - p - p²/5)."""
    same, different = counts.T
    sites = same + different
    return log_ratio(5 * sites * sites, 5 * sites * same - different * different)


def _kimura_two_parameter(counts: Floats) -> Floats:
    """Kimura 1980: -1/2 ln(1 - 2P - Q) - 1/4 ln(1 - 2Q), for P transitions and Q transversions."""
    sites, ag, ct, transversions = _substitutions(counts)
    first = log_ratio(sites, sites - 2 * (ag + ct) - transversions)
    return first / 2 + log_ratio(sites, sites - 2 * transversions) / 4


def _tamura_nei(counts: Floats) -> Floats:
    """Tamura and Nei 1993, with the base frequencies of the pair's own sites.

    With frequencies g, the shares P1 of A-G, P2 of C-T and Q of transversions, and
    k1 = 2 gA gG / gR, k2 = 2 gC gT / gY, k3 = 2 gR gY - k1 gY - k2 gR, the distance is

        -k1 ln(1 - P1/k1 - Q/2gR) - k2 ln(1 - P2/k2 - Q/2gY) - k3 ln(1 - Q/(2 gR gY))

    Where a base is absent, its term has the weight 0 and is left out.
    """
    sites, ag, ct, transversions = _substitutions(counts)
    square = counts.reshape(-1, 4, 4)
    a, c, g, t = (square.sum(axis=1) + square.sum(axis=2)).T
    purines, pyrimidines = a + g, c + t

    def transition_term(x: Floats, y: Floats, transitions: Floats) -> tuple[Floats, Floats]:
        both = x + y
        weight = x * y / (np.maximum(both, 1) * sites)
        left = x * y * (both - transversions) - transitions * both * both
        return weight, np.where(weight == 0, 0, weight * log_ratio(x * y * both, left))

    (k1, first), (k2, second) = transition_term(a, g, ag), transition_term(c, t, ct)
    mixed = purines * pyrimidines
    k3 = (mixed / sites - k1 * pyrimidines - k2 * purines) / (2 * sites)
    third = np.where(mixed == 0, 0, k3 * log_ratio(mixed, mixed - 2 * sites * transversions))
    distance: Floats = first + second + third
    return distance


def _substitutions(counts: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The sites, the A-G transitions, the C-T transitions and the transversions."""
    square = counts.reshape(-1, 4, 4)
    sites = counts.sum(axis=1)
    ag, ct = square[:, 0, 2] + square[:, 2, 0], square[:, 1, 3] + square[:, 3, 1]
    return sites, ag, ct, sites - square.trace(axis1=1, axis2=2) - ag - ct


MODELS: dict[DistanceModel, Model] = {
    "p": Model(_p, "differences", None),
    "jc69": Model(_jukes_cantor, "differences", "dna"),
    "k2p": Model(_kimura_two_parameter, "base pairs", "dna"),
    "tn93": Model(_tamura_nei, "base pairs", "dna"),
    "poisson": Model(_poisson, "differences", "protein"),
    "kimura": Model(_kimura_protein, "differences", "protein"),
}
