"""The least score that a pair must have to pass the thresholds: its floor.

The kernels give up on a pair as soon as its score is proven lower. A floor never decides that a row
is kept: the filters do, on the finished row.
"""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from kband._kernels import NEVER
from kband.base.arrays import Integers
from kband.config.alignment import AlignmentOptions
from kband.index.edits import cigar_limits, most_edits
from kband.pairs.inputs import Inputs
from kband.results.evalues import evalue_floors
from kband.scoring.scoring import Scoring
from kband.scoring.whole_numbers import whole_numbers
from kband.sequences.letters import canonical
from kband.sequences.strands import reverse_complement

_UNREACHABLE = -NEVER


def score_floor(scoring: Scoring, options: AlignmentOptions) -> int:
    """The floor that holds for every pair, in whole units; `NEVER` if there is none."""
    if options.min_score is None:
        return NEVER
    floor = math.floor(Fraction(options.min_score) / whole_numbers(scoring).unit)
    return min(max(floor, NEVER), _UNREACHABLE)


def letters_aligned(scoring: Scoring, options: AlignmentOptions, letters: frozenset[str]) -> str:
    """The letters that can meet in a column, if these are the input's."""
    present = canonical("".join(letters), scoring.alphabet)
    other_strand = reverse_complement(present) if options.strand == "both" else ""
    return "".join(sorted({*present, *other_strand}))


class Floors:
    """The floors of one job's pairs."""

    def __init__(self, scoring: Scoring, options: AlignmentOptions) -> None:
        self._scoring, self._options = scoring, options
        self._floor, self._limits = score_floor(scoring, options), cigar_limits(options)

    def of_pairs(self, inputs: Inputs, query: Integers, target: Integers) -> Integers:
        """For the sequences at these positions."""
        floors: Integers = np.full(len(query), self._floor)
        if self._limits:
            m, n = inputs.queries.lengths(query), inputs.targets.lengths(target)
            floors = self.of(m, n, inputs.letters)
        if (limit := self._options.max_evalue) is None:
            return floors
        return np.maximum(floors, evalue_floors(limit, inputs, query, target, self._scoring))

    def of(self, m: Integers, n: Integers, letters: frozenset[str]) -> Integers:
        """By all thresholds but the E-value, for these lengths in an input of these letters."""
        if not self._limits:
            return np.full(len(m), self._floor)
        least = self._least_score(m, n, most_edits(self._limits, m, n), letters)
        return np.maximum(least, self._floor)

    def _least_score(
        self, m: Integers, n: Integers, edits: Integers, letters: frozenset[str]
    ) -> Integers:
        """What an alignment with so few edits scores at least.

        If it spans a letters of the query and b of the target, its matches are a - X - I, and also
        b - X - D, and so half the sum of those. Start from what that many matches score, and let
        each edit take away the most that it can.
        """
        query, target = self._least_spans(m, n)
        impossible = np.maximum(query - n, target - m) > edits
        scoring = self._scoring
        match, mismatch = _lowest_scores(scoring, letters_aligned(scoring, self._options, letters))
        gap = whole_numbers(scoring).dearest_gap_letter
        if match < 0:
            query, target = m, n  # the longest span is then the worst
        by_one = match * np.maximum(query, target)
        by_one -= edits * max(match - mismatch, match + gap, gap)
        by_both = match * (query + target)
        by_both -= edits * max(2 * (match - mismatch), match + 2 * gap, 0)
        return np.where(impossible, _UNREACHABLE, np.maximum(by_one, by_both // 2))

    def _least_spans(self, m: Integers, n: Integers) -> tuple[Integers, Integers]:
        """A side with no free end is spanned whole; another, by its matches and its coverage."""
        options, free = self._options, {end.split("-")[0] for end in self._scoring.ends}
        if not free:
            return m, n
        counted = {"with-ends": np.maximum(m, n), "shorter": np.minimum(m, n)}
        matches = counted.get(options.identity, 0 * m) * (options.least_identity or 0)
        covered = np.maximum(matches, m * (options.least_coverage or 0))
        return (
            covered.astype(np.int64) if "query" in free else m,
            matches.astype(np.int64) if "target" in free else n,
        )


@lru_cache(maxsize=32)
def _lowest_scores(scoring: Scoring, letters: str) -> tuple[int, int]:
    """Of an `=` column, and of any column."""
    substitutions = whole_numbers(scoring).substitutions
    scores = {(a, b): substitutions[a, b] for a in letters for b in letters}
    match = min((s for pair, s in scores.items() if pair in scoring.matching), default=0)
    return match, min(scores.values(), default=0)
