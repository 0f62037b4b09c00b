"""A job whose rows are returned as one table, and never touch the disk."""

import pyarrow as pa

from kband.config import Config
from kband.engine.aligner import RangeAligner
from kband.execute.resources import budget_of
from kband.execute.threads import on_threads
from kband.pairs.inputs import Inputs
from kband.pairs.partitions import Partition, largest_first, make_plan
from kband.results.columns import schema_for
from kband.scoring.scoring import Scoring

# So few cells are not worth a thread, and are done too soon for anyone to press Ctrl-C.
_AT_ONCE = 1e9


def align_in_memory(inputs: Inputs, scoring: Scoring, config: Config) -> pa.Table:
    """The rows of all pairs, in order."""
    budget = budget_of(config)
    aligner = RangeAligner(scoring, config, memory=budget.kernel_bytes)
    aligner.check(inputs)
    parts = 1 if budget.threads == 1 else None
    plan = make_plan(inputs, parts, whole_queries=config.top is not None, effort=aligner.effort)
    batches: dict[int, list[pa.RecordBatch]] = {}

    def align(partition: Partition) -> None:
        if partition.pairs:
            batches[partition.number] = list(aligner.rows(inputs, partition.start, partition.stop))

    if sum(partition.work for partition in plan) < _AT_ONCE:
        for partition in plan:
            align(partition)
    else:
        for _ in on_threads(align, largest_first(plan), budget.threads, aligner.stop):
            pass
    in_order = [batch for number in sorted(batches) for batch in batches[number]]
    return pa.Table.from_batches(in_order, schema_for(config))
