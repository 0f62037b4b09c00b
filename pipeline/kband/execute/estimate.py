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
from kband.engine.aligner import RangeAligner, Stopped
from kband.execute.resources import Budget
from kband.pairs.partitions import Partition
from kband.pairs.work import work_of
from kband.results.columns import schema_for
from kband.runs.parts import write_rows
from kband.runs.run import Run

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


def estimate(run: Run, budget: Budget, seconds: float = 3.0, limit: float = 30.0) -> Estimate:
    """Align and encode stretches of pairs for about `seconds`, but stop a long pair at `limit`."""
    import psutil

    sampler = _Sampler(run, budget)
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
    rates = (
        np.mean(sampler.rates, 0)
        if sampler.rates
        else np.array([sampler.aligner.effort / _FULL_TABLE_RATE, 0, 0, 0])
    )
    time_taken, rows, encoded, in_memory = (rates * work).tolist()
    if run.config.top and rows > (most := run.config.top * len(run.inputs.queries)):
        # Each stretch kept a query's best, which the run keeps only once.
        rows, encoded, in_memory = (amount * most / rows for amount in (rows, encoded, in_memory))
    return Estimate(
        seconds=time_taken,
        rows=rows if run.config.filtered else len(run.inputs.pairing),
        bytes=encoded + parts * sampler.file_overhead,
        # A row group is held once as rows, and once more while it is encoded.
        thread_memory=peak - before + 2 * min(in_memory / parts, budget.group_bytes),
        timed=bool(sampler.rates) or not work,
    )


def wall_seconds(seconds: float, partitions: Sequence[Partition], threads: int) -> float:
    """How long so many threads take over work of `seconds`: the largest partition is not shared."""
    work = [partition.work for partition in partitions]
    return seconds * max(1 / threads, max(work) / max(1, sum(work)))


def warn_if_days(run: Run, partitions: Sequence[Partition], budget: Budget, threads: int) -> None:
    """Say so if these partitions will take more than a day."""
    work = sum(partition.work for partition in partitions)
    if wall_seconds(work / _SLOWEST_RATE, partitions, threads) < _DAY:
        return
    whole = estimate(run, budget, seconds=1.0, limit=3.0)
    share = work / sum(partition.work for partition in run.manifest.plan)
    if (expected := wall_seconds(whole.seconds * share, partitions, threads)) >= _DAY:
        warnings.warn(
            f"this will take days: about {duration(expected)} on {counted(threads, 'thread')}, "
            f"for {size(whole.bytes * share)} of results. A filter such as --min-identity saves "
            "both, and --scheduler or --shard spreads the work",
            KbandWarning,
            stacklevel=2,
        )


class _Sampler:
    """Stretches are drawn in proportion to their work, so the mean of their rates is the run's."""

    def __init__(self, run: Run, budget: Budget) -> None:
        self._run = run
        self.work = work_of(run.inputs)
        self.aligner = RangeAligner(run.scoring, run.config, memory=budget.kernel_bytes)
        self.file_overhead = 0
        self.rates: list[list[float]] = []
        """Seconds, rows, encoded bytes and bytes in memory, each for one cell of work."""

    def draw(self, deadline: float) -> None:
        work = self.work
        stretches = max(1, round(self.aligner.effort * work.total / _STRETCH))
        measured: dict[int, list[float]] = {}
        with suppress(Stopped):
            while work.total and len(self.rates) < _MOST_STRETCHES and time.monotonic() < deadline:
                # Steps of the golden ratio cover the run evenly, however few there is time for.
                index = int((0.5 + len(self.rates) * _GOLDEN) % 1 * stretches)
                start, stop = (work.pair_at(work.total * i / stretches) for i in (index, index + 1))
                if start not in measured:
                    measured[start] = self._measure(start, max(stop, start + 1))
                self.rates.append(measured[start])

    def _measure(self, start: int, stop: int) -> list[float]:
        started = time.perf_counter()
        batches = self.aligner.rows(self._run.inputs, start, stop)
        table = pa.Table.from_batches(batches, schema_for(self._run.config))
        encoded = self._encoded(table)
        seconds = time.perf_counter() - started
        self.file_overhead = self._encoded(table.slice(0, 0))
        cells = self.work.before(stop) - self.work.before(start)
        amounts = (seconds, len(table), encoded - self.file_overhead, table.nbytes)
        return [amount / cells for amount in amounts]

    def _encoded(self, table: pa.Table) -> int:
        counter = pa.MockOutputStream()
        write_rows(counter, self._run.ledger.format, self._run.schema, table.to_batches())
        return int(counter.size())
