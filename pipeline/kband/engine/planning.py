"""The steps between reading a job's sequences and aligning them, in memory or into a run folder."""

from typing import NamedTuple

from kband.config.alignment import AlignmentOptions
from kband.engine.aligner import RangeAligner
from kband.pairs.inputs import Inputs
from kband.pairs.partitions import Partition, make_plan
from kband.results.short_overlaps import warn_of_filters
from kband.scoring.resolve import scoring_for
from kband.scoring.scoring import Scoring


class PlannedJob(NamedTuple):
    """A job that has passed every check, cut into partitions that can be aligned in any order."""

    inputs: Inputs
    scoring: Scoring
    aligner: RangeAligner
    partitions: tuple[Partition, ...]


def plan_job(
    inputs: Inputs,
    options: AlignmentOptions,
    *,
    parts: int | None,
    memory: int | None = None,
    scoring: Scoring | None = None,
) -> PlannedJob:
    """Choose the pairs, resolve the scoring, check the method's limits, and cut up the work.

    `parts` is about how many partitions to make, and `memory` the bytes for each thread's kernels.
    A run that grows gives the `scoring` that it has.
    """
    inputs = inputs.paired_for(options)
    scoring = scoring or scoring_for(options, inputs)
    aligner = RangeAligner(scoring, options, memory=memory)
    aligner.check(inputs)
    warn_of_filters(scoring, options)
    whole_queries = options.top is not None
    partitions = make_plan(inputs, parts, whole_queries=whole_queries, effort=aligner.effort)
    return PlannedJob(inputs, scoring, aligner, partitions)
