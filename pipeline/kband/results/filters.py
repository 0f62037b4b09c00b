"""The filters, and the least score that a pair must have to pass them.

The kernels give up on a pair as soon as its score is proven lower than that floor. The floor never
decides that a row is kept: the filters do, on the finished row.
"""

import math
from fractions import Fraction

import numpy as np

from kband._kernels import NEVER
from kband.base.arrays import Integers
from kband.config.alignment import AlignmentOptions
from kband.pairs.inputs import Inputs
from kband.results.distance import distances
from kband.results.identity import coverage, edits, identity
from kband.results.rows import Rows
from kband.scoring.scoring import Scoring
from kband.scoring.whole_numbers import WholeScores
from kband.sequences.letters import canonical
from kband.sequences.strands import reverse_complement

_UNREACHABLE = -NEVER


class Filters:
    """All filters but `top`, which looks at more than one row."""

    def __init__(self, scoring: Scoring, whole: WholeScores, options: AlignmentOptions) -> None:
        self._scoring, self._whole, self._options = scoring, whole, options
        self._identity, self._coverage = options.least_identity, options.least_coverage

    def passing(self, found: Rows, inputs: Inputs) -> Rows:
        """The rows that are kept; of rows without paths, those that may be."""
        options = self._options
        kept = found.score != NEVER
        if options.min_score is not None:
            kept &= self._whole.as_floats(found.score) >= options.min_score
        if found.cigar is not None:
            if self._identity is not None:
                kept &= identity(found, inputs, options.identity) >= self._identity
            if self._coverage is not None:
                kept &= coverage(found, inputs) >= self._coverage
            if options.max_edits is not None:
                kept &= edits(found) <= options.max_edits
            if options.distance and (most := options.most_distance) is not None:
                kept &= distances(found, inputs, self._scoring.alphabet, options.distance) <= most
        return found.where(kept)

    def floors(self, m: Integers, n: Integers, letters: frozenset[str]) -> Integers:
        """For queries and targets of these lengths and letters, in whole units."""
        floor = NEVER
        if self._options.min_score is not None:
            floor = math.floor(Fraction(self._options.min_score) / self._whole.unit)
        floors = np.full(len(m), min(max(floor, NEVER), _UNREACHABLE))
        if (most_edits := self._most_edits(m, n)) is None:
            return floors
        return floors.clip(min=self._least_score(m, n, most_edits, letters))

    def _most_edits(self, m: Integers, n: Integers) -> Integers | None:
        share, kind = self._identity, self._options.identity
        limits = []
        if self._options.max_edits is not None:
            limits.append(np.minimum(m + n, self._options.max_edits))
        if share and kind in ("columns", "with-ends"):
            # Edits are the columns less the matches; the 1 allows for rounding.
            limits.append(np.minimum(np.minimum(m, n) * (1 / max(share, 1e-12) - 1) + 1, m + n))
        if share and kind == "shorter":
            limits.append(m + n - 2 * self._fewest_matches(m, n))
        return np.min(limits, axis=0).astype(np.int64) if limits else None

    def _fewest_matches(self, m: Integers, n: Integers) -> Integers:
        counted = {"with-ends": np.maximum(m, n), "shorter": np.minimum(m, n)}
        whole = counted.get(self._options.identity, 0 * m)
        return np.floor(whole * (self._identity or 0)).astype(np.int64)

    def _least_score(
        self, m: Integers, n: Integers, most_edits: Integers, letters: frozenset[str]
    ) -> Integers:
        """What a path with so few edits scores at least, if it spans as much as it must."""
        free = {end.split("-")[0] for end in self._scoring.ends}
        query, target = self._fewest_matches(m, n), self._fewest_matches(m, n)
        query = np.maximum(query, np.floor(m * (self._coverage or 0)).astype(np.int64))
        query, target = query if "query" in free else m, target if "target" in free else n
        impossible = np.maximum(query - n, target - m) > most_edits

        match, mismatch = self._lowest_scores(letters)
        gap = self._whole.dearest_gap_letter
        if match < 0:
            query, target = m, n
        # Start from a path of matches alone, and let each edit take away the most that it can.
        by_one = match * np.maximum(query, target)
        by_one -= most_edits * max(match - mismatch, match + gap, gap)
        by_both = match * (query + target)
        by_both -= most_edits * max(2 * (match - mismatch), match + 2 * gap, 0)
        return np.where(impossible, _UNREACHABLE, np.maximum(by_one, by_both // 2))

    def _lowest_scores(self, letters: frozenset[str]) -> tuple[int, int]:
        """Of `=` and of `X`."""
        scoring = self._scoring
        present = canonical("".join(letters), scoring.alphabet)
        if self._options.strand == "both":
            present += reverse_complement(present)
        scores = {(a, b): self._whole.substitutions[a, b] for a in present for b in present}
        match = min((s for pair, s in scores.items() if pair in scoring.matching), default=0)
        return match, min(scores.values(), default=0)
