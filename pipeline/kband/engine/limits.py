"""Refuses, before any work, the scorings and sizes that a method cannot take."""

from collections.abc import Iterator

import numpy as np

from kband._kernels import NEVER
from kband.base.errors import ConfigError
from kband.config.alignment import AlignmentOptions
from kband.pairs.cuts import cuts_of
from kband.pairs.inputs import Inputs
from kband.results.rows import Pairs
from kband.scoring.gaps import LONGEST
from kband.scoring.scoring import Scoring
from kband.scoring.whole_numbers import whole_numbers

LINEAR_GAPS = "it needs linear gaps (gap_open equal to gap_extend), as in edit, lcs and simple"

# In a table of fewer cells, even blocks of one letter stay within the kernels' limit.
_ALWAYS_FITS = 2**23
_AT_A_TIME = 2**16


def check_method(scoring: Scoring, options: AlignmentOptions) -> None:
    """Refuse a method that cannot work under this scoring."""
    asked = options.dissimilar if options.method == "auto" else options.method
    if whole_numbers(scoring).end_gaps and asked in ("four-russians", "lz78", "block"):
        raise ConfigError(
            f"{asked} cannot price end gaps apart from inner ones (end_gap_open, end_gap_extend, "
            "preset vsearch): use method auto, kband or hirschberg"
        )
    if scoring.gap_function:
        methods = ("auto", "kband") if scoring.gap_function.pieces else ("auto",)
        if options.method not in methods:
            raise ConfigError(
                f"method {options.method} cannot take this gap_function: use {' or '.join(methods)}"
            )
        if options.dissimilar != "auto":
            raise ConfigError(f"dissimilar {options.dissimilar} cannot take a gap_function")
    elif options.method == "lz78":
        if scoring.ends:
            raise ConfigError("method lz78 cannot be used: it needs global mode with no free ends")
        if scoring.gap_open != scoring.gap_extend:
            raise ConfigError(f"method lz78 cannot be used: {LINEAR_GAPS}")


def check_cubic_size(inputs: Inputs) -> None:
    """Refuse sequences that are too long for the general kernel."""
    if (longest := inputs.longest()) > LONGEST:
        raise ConfigError(
            f"this gap_function takes cubic time, so it is for sequences of at most {LONGEST:,} "
            f"letters, and one has {longest:,}. Any length works with gap_open and gap_extend, "
            "or with gap_function two-piece:O1,E1,O2,E2"
        )


def large_pairs(inputs: Inputs) -> Iterator[Pairs]:
    """The pairs that may outgrow a method's tables, with floors that no score can reach.

    A kernel checks a pair's size first and its floor next, so aligning these is a dry run.
    """
    if (inputs.longest() + 1) ** 2 < _ALWAYS_FITS:
        return
    count = len(inputs.pairing)
    if inputs.regions:
        for cut in cuts_of(inputs, inputs.regions, 0, count):
            yield from large_pairs(cut.inputs)
        return
    for first in range(0, count, _AT_A_TIME):
        query, target = inputs.pairing.indices(first, min(first + _AT_A_TIME, count))
        cells = (inputs.queries.lengths(query) + 1) * (inputs.targets.lengths(target) + 1)
        if (large := cells >= _ALWAYS_FITS).any():
            yield Pairs(inputs, query, target, np.full(len(query), -NEVER))[large]
