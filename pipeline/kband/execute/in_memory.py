"""A job whose rows are returned as one table, and never touch the disk."""

import pyarrow as pa

from kband.config import Config
from kband.engine.planning import plan_job
from kband.execute.resources import budget_of
from kband.execute.threads import on_threads
from kband.pairs.inputs import Inputs
from kband.pairs.partitions import Partition, largest_first
from kband.results.columns import schema_for
from kband.results.distance import null_distances, warn_of_null_distances
from kband.scoring.scoring import Scoring

# So few cells are not worth a thread, and are done too soon for anyone to press Ctrl-C.
QUICK_CELLS = 1e9


def run_in_memory(inputs: Inputs, config: Config) -> tuple[pa.Table, Scoring]:
    """Plan and align all pairs. Returns their rows in order, and the scoring that was used."""
    budget = budget_of(config)
    parts = 1 if budget.threads == 1 else None
    job = plan_job(
        inputs, config, parts=parts, memory=budget.kernel_bytes, indexed=not config.no_index
    )
    job.aligner.share_threads(budget.threads, len(job.partitions))
    batches: dict[int, list[pa.RecordBatch]] = {}

    def align(partition: Partition) -> None:
        if partition.pairs:
            rows = job.aligner.rows(job.inputs, partition.start, partition.stop, job.index)
            batches[partition.number] = list(rows)

    if sum(partition.work for partition in job.partitions) < QUICK_CELLS:
        for partition in job.partitions:
            align(partition)
    else:
        for _ in on_threads(align, largest_first(job.partitions), budget.threads, job.aligner.stop):
            pass
    in_order = [batch for number in sorted(batches) for batch in batches[number]]
    table = pa.Table.from_batches(in_order, schema_for(config))
    warn_of_null_distances(null_distances(table))
    return table, job.scoring
