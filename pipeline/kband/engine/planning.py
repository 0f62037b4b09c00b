"""The steps between reading a job's sequences and aligning them, in memory or into a run folder."""

from dataclasses import dataclass

from kband.config.alignment import AlignmentOptions
from kband.engine.aligner import RangeAligner
from kband.index.index import Index, build_index, warn_if_unbounded
from kband.index.work import shares_left
from kband.pairs.inputs import Inputs
from kband.pairs.partitions import Partition, make_plan
from kband.results.short_overlaps import warn_of_filters
from kband.scoring.resolve import scoring_for
from kband.scoring.scoring import Scoring

# Cells that take some seconds.
_LONG_RUN = 1e11


@dataclass(frozen=True)
class PlannedJob:
    """A job that has passed every check, cut into partitions that can be aligned in any order."""

    inputs: Inputs
    scoring: Scoring
    aligner: RangeAligner
    index: Index | None
    partitions: tuple[Partition, ...]


def plan_job(
    inputs: Inputs,
    options: AlignmentOptions,
    *,
    parts: int | None,
    memory: int | None = None,
    indexed: bool = True,
    scoring: Scoring | None = None,
) -> PlannedJob:
    """Choose the pairs, resolve the scoring, check the limits, build the index, cut up the work.

    `parts` is about how many partitions to make, and `memory` the bytes for each thread's kernels.
    A run that grows gives the `scoring` that it has.
    """
    inputs = inputs.paired_for(options)
    scoring = scoring or scoring_for(options, inputs)
    aligner = RangeAligner(scoring, options, memory=memory)
    aligner.check(inputs)
    warn_of_filters(scoring, options)
    index = build_index(inputs, scoring, options) if indexed else None
    shares = shares_left(index, options, aligner.effort) if index else None
    whole_queries = options.top is not None
    partitions = make_plan(
        inputs, parts, shares, whole_queries=whole_queries, effort=aligner.effort
    )
    if indexed and sum(partition.work for partition in partitions) > _LONG_RUN:
        warn_if_unbounded(inputs, scoring, options)
    return PlannedJob(inputs, scoring, aligner, index, partitions)
