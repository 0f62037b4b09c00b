"""Bit scores and E-values of local alignments (Karlin and Altschul 1990).

Two random sequences of m and n letters have K * area * exp(-λS) alignments of score S or more. The
area is m * n, less the edges where such an alignment has no room to start. A database of N letters
counts as N / n such targets. The edges are corrected for as in blastp and in blastn.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kband.base.arrays import Floats, Integers
from kband.scoring.portable_math import LN2, exp2, log_ratio, normal

# A floor is lowered by this much of λS, which is far more than any rounding error.
_SLACK = 1e-3
# Below this, floats lose digits. A higher threshold only lowers the floor.
_LEAST_EVALUE = 1e-300


class Search(NamedTuple):
    """The letters in the query and the target of each pair, and in the whole database."""

    m: Integers
    n: Integers
    database_size: int

    @property
    def targets(self) -> Floats:
        """How many targets like this one the database counts as."""
        return self.database_size / np.maximum(self.n, 1)


@dataclass(frozen=True)
class Statistics(ABC):
    """λ and K of one scoring."""

    lambda_: float
    k: float

    def bit_scores(self, scores: Floats) -> Floats:
        """(λS - ln K) / ln 2."""
        return (self.lambda_ * scores - float(log_ratio(self.k))) / LN2

    @abstractmethod
    def evalues(self, scores: Floats, search: Search) -> Floats:
        """The E-value of each pair's score."""

    @abstractmethod
    def least_scores(self, evalue: float, search: Search) -> Floats:
        """For each pair, a score below which every E-value is more than `evalue`."""

    def _expected(self, scores: Floats, area: Floats, search: Search) -> Floats:
        return exp2(-self.bit_scores(scores), area * search.targets)

    def _score_for(self, evalue: float, area: Floats, search: Search) -> Floats:
        """Just under the score at which `_expected` is `evalue`."""
        at_zero = np.log(self.k * area * search.targets)
        score: Floats = (at_zero - np.log(max(evalue, _LEAST_EVALUE)) - _SLACK) / self.lambda_
        return score


@dataclass(frozen=True)
class NucleotideStatistics(Statistics):
    """Both lengths lose the length of a typical chance hit (Altschul and Gish 1996)."""

    alpha: float
    beta: float
    score_step: float
    """Scores are rounded down to a multiple of this; 0 for no rounding."""

    def evalues(self, scores: Floats, search: Search) -> Floats:
        if self.score_step:
            scores = scores - scores % self.score_step
        return self._expected(scores, self._area(search), search)

    def least_scores(self, evalue: float, search: Search) -> Floats:
        # The area does not depend on the score, and rounding a score down only raises its E-value.
        return self._score_for(evalue, self._area(search), search)

    def _area(self, search: Search) -> Floats:
        m, n, database_size = search
        space = self.k * np.maximum(m, 1) * database_size
        lost = (self.alpha / self.lambda_ * log_ratio(space) + self.beta).clip(min=0)
        area: Floats = np.maximum(m - lost, 1 / self.k) * np.maximum(n - lost, 1 / self.k)
        return area


@dataclass(frozen=True)
class ProteinStatistics(Statistics):
    """The finite-size correction of Park, Sheetlin, Ma, Madden and Spouge (2012).

    The lengths that an alignment of score S takes of the two sequences are normally distributed,
    with mean aS + b, variance alpha S + beta and covariance sigma S + tau.
    """

    a: float
    b: float
    alpha: float
    beta: float
    sigma: float
    tau: float

    def evalues(self, scores: Floats, search: Search) -> Floats:
        mean = self.a * scores + self.b
        spread = np.sqrt(np.maximum(self.alpha * scores + self.beta, 2 * self.alpha / self.lambda_))
        covariance = np.maximum(self.sigma * scores + self.tau, 2 * self.sigma / self.lambda_)

        def room(length: Integers) -> tuple[Floats, Floats]:
            """The mean of max(0, length - L), and the chance that L fits."""
            density, fits = normal((length - mean) / spread)
            return (length - mean) * fits + spread * density, fits

        (query_room, query_fits), (target_room, target_fits) = room(search.m), room(search.n)
        area = query_room * target_room + covariance * query_fits * target_fits
        return self._expected(scores, area, search)

    def least_scores(self, evalue: float, search: Search) -> Floats:
        # The mean of max(0, m - L) is at least m - (aS + b), and the covariance is positive. So up
        # to any score `cap` at which both such differences are positive, the area is at least
        # their product at `cap`, and a score below `_score_for` that area has too high an E-value.
        # The cap is the score that the whole area would need, or the last that leaves any room.
        m, n, _ = search
        whole = self._score_for(evalue, np.maximum(1.0 * m * n, 1), search)
        cap = np.minimum(whole, (np.minimum(m, n) - self.b - 1) / self.a)
        taken = self.a * cap + self.b
        return np.minimum(cap, self._score_for(evalue, (m - taken) * (n - taken), search))
