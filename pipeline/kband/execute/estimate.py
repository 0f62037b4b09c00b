"""What a run will take, from a timed sample of its pairs."""

import time
import warnings
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from kband.base.errors import KbandWarning
from kband.base.quantities import duration, size
from kband.base.text import counted
from kband.config import Config
from kband.engine.aligner import RangeAligner, Stopped
from kband.execute.resources import Budget, budget_of
from kband.index.index import Index
from kband.index.work import shares_left
from kband.pairs.partitions import Partition
from kband.pairs.work import work_of
from kband.results.columns import schema_for
from kband.runs.parts import write_rows
from kband.runs.run import Run
from kband.runs.stored_index import open_index, ready_index

_DAY = 86_400
# Cells a second on one thread: that slow runs still reach, and of a long pair's whole table.
_SLOWEST_RATE, _FULL_TABLE_RATE = 1e9, 5e9
_STRETCH = 1e9
_MOST_STRETCHES = 64
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """For a whole run, on one thread of this machine."""

    seconds: float
    rows: float
    bytes: float
    """Of the parts."""
    thread_memory: float
    """What one thread adds to the process."""
    timed: bool
    """False if no pair ended within the time allowed, so that `seconds` goes by size alone."""


def estimate(run: Run, config: Config, seconds: float = 3.0, limit: float = 30.0) -> Estimate:
    """Align and encode stretches of pairs for about `seconds`, but stop a long pair at `limit`."""
    import psutil

    budget = budget_of(config)
    sampler = _Sampler(run, budget, None if config.no_index else _whole_index(run))
    process = psutil.Process()
    before = peak = process.memory_info().rss
    started = time.monotonic()
    with ThreadPoolExecutor(1) as pool:
        drawing = pool.submit(sampler.draw, started + seconds)
        try:
            while wait([drawing], 0.01).not_done and time.monotonic() < started + limit:
                peak = max(peak, process.memory_info().rss)
        finally:
            sampler.aligner.stop()
        drawing.result()

    work, parts = sampler.work.total, len(run.manifest.plan)
    unsampled = [sampler.aligner.effort / _FULL_TABLE_RATE, 0, 0]
    time_taken, rows, in_memory = (np.mean(sampler.rates or [unsampled], 0) * work).tolist()
    if run.config.top and rows > (most := run.config.top * len(run.inputs.queries)):
        # Each stretch kept a query's best, which the run keeps only once.
        rows, in_memory = most, in_memory * most / rows
    rows = rows if run.config.filtered else len(run.inputs.pairing)
    part_bytes, packing = sampler.file_sizes()
    return Estimate(
        seconds=time_taken * sampler.after_reuse,
        rows=rows,
        bytes=parts * part_bytes + in_memory * packing,
        # A row group is held once as rows, and once more while it is encoded.
        thread_memory=peak - before + 2 * min(in_memory / parts, budget.group_bytes),
        timed=bool(sampler.rates) or not work,
    )


def wall_seconds(seconds: float, partitions: Sequence[Partition], threads: int) -> float:
    """How long so many threads take over work of `seconds`: the largest partition is not shared."""
    work = [partition.work for partition in partitions]
    return seconds * max(1 / threads, max(work) / max(1, sum(work)))


def warn_if_days(run: Run, partitions: Sequence[Partition], config: Config, threads: int) -> None:
    """Say so if these partitions will take more than a day."""
    work = sum(partition.work for partition in partitions)
    if wall_seconds(work / _SLOWEST_RATE, partitions, threads) < _DAY:
        return
    whole = estimate(run, config, seconds=1.0, limit=3.0)
    share = work / sum(partition.work for partition in run.manifest.plan)
    if (expected := wall_seconds(whole.seconds * share, partitions, threads)) >= _DAY:
        warnings.warn(
            f"this will take days: about {duration(expected)} on {counted(threads, 'thread')}, "
            f"for {size(whole.bytes * share)} of results. A filter such as --min-identity saves "
            "both, and --scheduler or --shard spreads the work",
            KbandWarning,
            stacklevel=2,
        )


def _whole_index(run: Run) -> Index | None:
    """The last segment's index has all the sequences."""
    arrays = open_index(ready_index(run, len(run.manifest.segments) - 1))
    return Index(run.inputs, run.scoring, run.config, arrays) if arrays else None


class _Sampler:
    """Stretches are drawn in proportion to their work, so the mean of their rates is the run's."""

    def __init__(self, run: Run, budget: Budget, index: Index | None) -> None:
        self._run, self._index = run, index
        self.aligner = RangeAligner(run.scoring, run.config, memory=budget.kernel_bytes)
        # A sample meets few queries twice, so it is weighed as if none had copies.
        alone, reusing = (
            shares_left(index, run.config, self.aligner.effort, reuse=reuse) if index else None
            for reuse in (False, True)
        )
        self.work = work_of(run.inputs, alone)
        self.after_reuse = work_of(run.inputs, reusing).total / max(self.work.total, 1)
        self.rates: list[list[float]] = []
        """Seconds, rows and bytes in memory, each for one cell of work."""
        self._room = budget.group_bytes
        self._kept = pa.Table.from_batches([], schema_for(run.config))

    def draw(self, deadline: float) -> None:
        work = self.work
        stretches = max(1, round(self.aligner.effort * work.total / _STRETCH))
        measured: dict[int, list[float]] = {}
        with suppress(Stopped):
            while work.total and len(self.rates) < _MOST_STRETCHES and time.monotonic() < deadline:
                # Steps of the golden ratio cover the run evenly, however few there is time for.
                place = int((0.5 + len(self.rates) * _GOLDEN) % 1 * stretches)
                start, stop = (work.pair_at(work.total * i / stretches) for i in (place, place + 1))
                if start not in measured:
                    measured[start] = self._measure(start, max(stop, start + 1))
                self.rates.append(measured[start])

    def file_sizes(self) -> tuple[float, float]:
        """The bytes of a part's own structure, and those on disk for each byte of rows in memory.

        The sampled rows are encoded together: a few rows alone take far more room each. Their
        mean size is not the run's, as long pairs are drawn more often.
        """
        bare = [row | {"cigar": None} for row in self._kept.slice(0, 1).to_pylist()]
        own = self._encoded(pa.Table.from_pylist(bare, self._kept.schema))
        return own, (self._encoded(self._kept) - own) / max(self._kept.nbytes, 1)

    def _measure(self, start: int, stop: int) -> list[float]:
        inputs = self._run.inputs
        if self._index and self._run.config.top:  # the search is for a query's best of all
            first, last = (inputs.pairing.query_of(pair) for pair in (start, stop - 1))
            start, stop = inputs.pairing.start_of(first), inputs.pairing.start_of(last + 1)
        started = time.perf_counter()
        batches = self.aligner.rows(inputs, start, stop, self._index)
        table = pa.Table.from_batches(batches, self._kept.schema)
        self._encoded(table)
        seconds = time.perf_counter() - started
        if self._kept.nbytes < self._room:
            self._kept = pa.concat_tables([self._kept, table])
        cells = self.work.before(stop) - self.work.before(start)
        return [amount / cells for amount in (seconds, len(table), table.nbytes)]

    def _encoded(self, table: pa.Table) -> int:
        counter = pa.MockOutputStream()
        write_rows(counter, self._run.ledger.format, self._run.schema, table.to_batches())
        return int(counter.size())
