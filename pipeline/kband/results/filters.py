"""The filters: which finished rows are kept."""

from kband._kernels import NEVER
from kband.config.alignment import AlignmentOptions
from kband.pairs.inputs import Inputs
from kband.results.distance import distances
from kband.results.evalues import evalues
from kband.results.identity import coverage, edits, identity
from kband.results.rows import Rows
from kband.scoring.scoring import Scoring
from kband.scoring.whole_numbers import WholeScores


class Filters:
    """All filters but `top`, which looks at more than one row."""

    def __init__(self, scoring: Scoring, whole: WholeScores, options: AlignmentOptions) -> None:
        self._scoring, self._whole, self._options = scoring, whole, options
        self._identity, self._coverage = options.least_identity, options.least_coverage

    @property
    def need_paths(self) -> bool:
        """Whether a row's score alone cannot tell that it is kept."""
        options = self._options
        limits = (self._identity, self._coverage, options.max_edits, options.most_distance)
        return any(limit is not None for limit in limits)

    def passing(self, found: Rows, inputs: Inputs) -> Rows:
        """The rows that pass. Rows without a CIGAR are tested by their score alone."""
        options = self._options
        kept = found.score != NEVER
        if options.min_score is not None:
            kept &= self._whole.as_floats(found.score) >= options.min_score
        if options.max_evalue is not None:
            kept[kept] = evalues(found.where(kept), inputs, self._scoring) <= options.max_evalue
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
