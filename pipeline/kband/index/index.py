"""A job's index: the groups of equal sequences, and a filter over the distinct targets."""

import warnings
from typing import NamedTuple

import numpy as np

from kband.base.arrays import Integers
from kband.base.errors import KbandWarning
from kband.config.alignment import AlignmentOptions
from kband.index.bounds import bounds_for, why_every_pair
from kband.index.copies import copies_in, find_copies
from kband.index.design import choose_design, keeps_most_pairs
from kband.index.filters import (
    ROOM,
    Candidates,
    Design,
    Filter,
    IndexArrays,
    build_filter,
    every_target,
)
from kband.pairs.inputs import Inputs
from kband.pairs.target_ranges import target_ranges
from kband.scoring.scoring import Scoring


class Queries(NamedTuple):
    """Queries, each with the range of targets that it is paired with."""

    query: Integers
    low: Integers
    high: Integers

    def part(self, chosen: Integers | slice) -> "Queries":
        """Some of them."""
        return Queries(self.query[chosen], self.low[chosen], self.high[chosen])


def build_index(
    inputs: Inputs, scoring: Scoring, options: AlignmentOptions, design: Design | None = None
) -> "Index | None":
    """The index of a job, if one saves work. It takes time in proportion to the letters."""
    if not target_ranges(inputs.pairing) or len(inputs.pairing) < 2:
        return None
    targets = find_copies(inputs.targets, scoring.alphabet)
    arrays = targets.arrays("target")
    if inputs.queries is not inputs.targets:
        arrays |= find_copies(inputs.queries, scoring.alphabet).arrays("query")
    bounds = bounds_for(scoring, options, inputs.letters)
    distinct = targets.first_from(np.arange(targets.groups))
    sides = inputs.queries, inputs.targets, distinct
    if bounds and (design or options.top or not keeps_most_pairs(bounds, *sides)):
        design = design or choose_design(bounds, *sides)
        arrays |= build_filter(bounds, design, inputs.targets, distinct)
        arrays["design"] = np.array(design, np.int64).view(np.uint8)
    return Index(inputs, scoring, options, arrays) if arrays else None


def warn_if_unbounded(inputs: Inputs, scoring: Scoring, options: AlignmentOptions) -> None:
    """Say so if a job has filters that no index can use, and which option would change that."""
    if (
        options.filtered
        and target_ranges(inputs.pairing)
        and not bounds_for(scoring, options, inputs.letters)
    ):
        notice = f"every pair will be visited, as {why_every_pair(scoring, options)}"
        warnings.warn(f"{notice} to have most of them ruled out", KbandWarning, stacklevel=3)


class Index:
    """Finds the pairs that have to be aligned. Many threads may use it at once."""

    def __init__(
        self, inputs: Inputs, scoring: Scoring, options: AlignmentOptions, arrays: IndexArrays
    ) -> None:
        ranged = target_ranges(inputs.pairing)
        assert ranged is not None
        self.inputs, self.arrays, self.ranges = inputs, arrays, ranged
        self.targets = self.queries = copies_in(arrays, "target", len(inputs.targets))
        if inputs.queries is not inputs.targets:
            self.queries = copies_in(arrays, "query", len(inputs.queries))
        self._filter = None
        self.can_rank = False
        """Whether `candidates` takes a count."""
        if "design" in arrays and (bounds := bounds_for(scoring, options, inputs.letters)):
            design = Design(*arrays["design"].view(np.int64).tolist())
            self._filter, self.can_rank = Filter(bounds, design, arrays), design.word > 0

    def candidates(
        self,
        queries: Queries,
        floors: Integers | None = None,
        count: int = 0,
        after: Integers | None = None,
        room: int = ROOM,
    ) -> Candidates:
        """The targets that may pass, for the first of the queries: as many as there is room for.

        Of equal targets in a query's range, only the first is given. With `floors`, targets that
        cannot score so much may be left out. For `count` and `after`, see `Filter.search`.
        """
        between = self.targets.groups_between(queries.low, queries.high)
        if self._filter:
            found = self._filter.search(
                self.inputs.queries, queries.query, between, floors, count, after, room
            )
        else:
            found = every_target(*between, room)
        if not (self.targets.any_equal or self.ranges.skips_itself):
            return found
        places = found.places
        targets = self.targets.first_from(found.targets, queries.low[places])
        kept = targets < queries.high[places]
        if self.ranges.skips_itself:  # a query stays its own target only to stand for its copies
            kept &= (targets != queries.query[places]) | (self.targets.sizes(found.targets) > 1)
        order = np.argsort(places * len(self.inputs.targets) + targets, stable=True)
        order = order[kept[order]]
        return found._replace(
            counts=np.bincount(places[order], minlength=len(found.counts)),
            targets=targets[order],
            ceilings=found.ceilings[order] if count else found.ceilings,
        )
