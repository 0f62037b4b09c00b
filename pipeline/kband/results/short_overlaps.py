"""The warning that an identity or distance may rest on a few letters.

In local and overlap mode, unrelated sequences align over a letter or two, at identity 1.
"""

import warnings

from kband.base.errors import KbandWarning
from kband.config.alignment import AlignmentOptions
from kband.config.export import Measure
from kband.scoring.scoring import Scoring

_OPPOSITE_ENDS = ({"query-start", "target-end"}, {"query-end", "target-start"})


def warn_of_filters(scoring: Scoring, options: AlignmentOptions) -> None:
    """Warn if the filters would keep unrelated pairs for a short overlap."""
    if options.least_identity and _counts_whole_sequences(options):
        return
    thresholds = {
        "--min-identity": bool(options.least_identity),
        "--max-edits": options.max_edits is not None,
        "--max-distance": options.max_distance is not None,
    }
    if given := [flag for flag, is_set in thresholds.items() if is_set]:
        _warn(scoring, options, f"and pass {given[0]}")


def warn_of_matrix(scoring: Scoring, options: AlignmentOptions, measure: Measure) -> None:
    """Warn if a matrix of identities or distances would show unrelated pairs as close."""
    # A model's distance ignores unaligned letters, so only a filter on identity can help it.
    by_model = measure == "distance" and options.distance and not options.least_identity
    if measure != "score" and (by_model or not _counts_whole_sequences(options)):
        _warn(scoring, options, "and look identical in this matrix")


def _counts_whole_sequences(options: AlignmentOptions) -> bool:
    return options.identity in ("with-ends", "shorter")


def _warn(scoring: Scoring, options: AlignmentOptions, consequence: str) -> None:
    may_be_short = any(ends <= set(scoring.ends) for ends in _OPPOSITE_ENDS)
    guarded = options.least_coverage or options.max_evalue or (options.min_score or 0) > 0
    if may_be_short and not guarded:
        where = "with these free ends" if scoring.free_ends else f"in {scoring.mode} mode"
        warnings.warn(
            f"{where}, unrelated sequences can align over a few equal letters {consequence}. "
            "Add --min-coverage, or use --identity with-ends and --min-identity",
            KbandWarning,
            stacklevel=3,
        )
