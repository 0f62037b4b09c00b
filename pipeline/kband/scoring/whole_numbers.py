"""Scores as whole numbers of one unit, so that decimals such as 0.1 stay exact."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from kband.base.errors import ConfigError
from kband.scoring.gaps import LONGEST, GapFunction
from kband.scoring.scoring import Scoring

MOST_UNITS = 2**24 - 1
"""The largest score or cost in units: differences then fit 32 bits, and sums fit 64."""

MOST_GAP_UNITS = 2**44
"""The largest cost of a whole gap in the general kernel, which holds 64-bit scores."""


@dataclass(frozen=True)
class WholeScores:
    """A scoring's numbers, each divided by `unit`."""

    unit: Fraction
    substitutions: dict[tuple[str, str], int]
    gap_open: int
    gap_extend: int
    short_piece: tuple[int, int] | None
    """The opening and extension that short gaps take instead, with two-piece costs."""
    gap_costs: tuple[int, ...]
    """The cost of each length from 0, for the general kernel. If set, other gap costs are 0."""
    end_gaps: tuple[int, int] | None
    """The opening and extension of end gaps, if they differ from those of inner gaps."""

    @cached_property
    def dearest_gap_letter(self) -> int:
        """The most that a gap costs for each of its letters."""
        shares = (-(-cost // length) for length, cost in enumerate(self.gap_costs[1:], 1))
        return max(shares, default=max([self.gap_open, *(self.end_gaps or ())]))

    @cached_property
    def cheapest_inner_gap(self) -> tuple[int, int]:
        """An o and a g, neither negative, such that a gap of L letters costs at least o + L g."""
        costs = list(enumerate(self.gap_costs))[1:]
        if not costs:
            pieces = [(self.gap_open, self.gap_extend), self.short_piece]
            opening, extension = map(min, zip(*filter(None, pieces), strict=True))
            return opening - extension, extension
        g = min(cost // length for length, cost in costs)
        return min(cost - length * g for length, cost in costs), g

    @cached_property
    def cheapest_gap_letter(self) -> int:
        """The least that any gap costs for each of its letters."""
        return min([self.cheapest_inner_gap[1], *(self.end_gaps or ())])

    def as_floats(self, scores: NDArray[np.int64]) -> NDArray[np.float64]:
        """Scores in units, converted back to the scale that the user gave."""
        return scores * float(self.unit.numerator) / float(self.unit.denominator)


@lru_cache(maxsize=32)
def whole_numbers(scoring: Scoring) -> WholeScores:
    """Divide a scoring by its greatest common divisor, so that the kernels' cells are narrow."""
    function = scoring.gap_function
    pieces = _pieces(scoring)
    at_ends = _end_gaps(scoring)
    numbers = {*scoring.substitutions.values(), *chain(*pieces), *(at_ends or ())}
    largest = max(map(abs, numbers))
    numbers.update(function.steps if function else ())
    if any(number and not 1e-9 <= abs(number) <= 1e9 for number in numbers):
        raise ConfigError("a score or cost must be 0, or from 1e-9 to 1e9 in size")
    exact = {number: Fraction(number) for number in numbers}
    numerator = math.gcd(*(value.numerator for value in exact.values())) or 1
    unit = Fraction(numerator, math.lcm(*(value.denominator for value in exact.values())))
    _check_digits(Fraction(largest), unit, MOST_UNITS)
    whole = {number: int(value / unit) for number, value in exact.items()}
    substitutions = {pair: whole[score] for pair, score in scoring.substitutions.items()}
    long, *short = ((whole[opening], whole[extension]) for opening, extension in pieces)
    gap_costs = _tabulated(function, unit) if function and not function.pieces else ()
    end_gaps = (whole[at_ends[0]], whole[at_ends[1]]) if at_ends else None
    return WholeScores(unit, substitutions, *long, short[0] if short else None, gap_costs, end_gaps)


def _end_gaps(scoring: Scoring) -> tuple[Decimal, Decimal] | None:
    if scoring.end_gap_open is None or scoring.end_gap_extend is None:
        return None
    costs = scoring.end_gap_open, scoring.end_gap_extend
    return None if costs == (scoring.gap_open, scoring.gap_extend) else costs


def _pieces(scoring: Scoring) -> list[tuple[Decimal, Decimal]]:
    """The (open, extend) of long gaps, and then that of short gaps if it is ever the cheaper."""
    if not (scoring.gap_function and scoring.gap_function.pieces):
        return [(scoring.gap_open or Decimal(0), scoring.gap_extend or Decimal(0))]
    long, short = sorted(scoring.gap_function.pieces, key=lambda piece: piece[::-1])
    return [long, short] if short[0] < long[0] else [long]


@lru_cache(maxsize=32)
def _tabulated(function: GapFunction, unit: Fraction) -> tuple[int, ...]:
    costs = map(function.cost, range(1, LONGEST + 1))
    whole = (0, *(int(cost * unit.denominator) // unit.numerator for cost in costs))
    _check_digits(max(whole) * unit, unit, MOST_GAP_UNITS)
    return whole


def _check_digits(largest: Fraction, unit: Fraction, most: int) -> None:
    if largest / unit > most:
        raise ConfigError(
            f"the scores have too many digits: {float(largest):g} is more than {most:,} "
            f"steps of {float(unit):g}; round them"
        )
