"""Running a bag of partitions on the workers of a `distributed` cluster."""

import asyncio
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from distributed import Client, Future, KilledWorker, as_completed, get_worker

from kband.base.allocation import given_memory
from kband.base.urls import Url
from kband.config import Config
from kband.execute.connect import connected
from kband.execute.estimate import warn_if_days
from kband.execute.resources import Budget
from kband.execute.task import ENDS_THE_RUN, Task, bag_of, failure_of
from kband.execute.workers import Workers
from kband.pairs.partitions import Partition
from kband.runs.layout import LOGS
from kband.runs.receipts import Failure, Outcome
from kband.runs.run import Run

_POLL = 0.05
# The scheduler holds only enough tasks to keep its workers busy, however large the run.
_LEAST_WINDOW = 64
_WAIT_FOR_WORKERS, _WAIT_IN_QUEUE = 600.0, 7 * 86_400.0


@contextmanager
def remote_scheduler(
    run: Run, config: Config, client: Client | None, lacking: Sequence[Partition]
) -> Iterator[Callable[[Sequence[Partition]], Generator[Outcome | None, None, None]]]:
    """A function that makes a run's parts on a cluster."""
    # A queue writes its logs to a disk, wherever the run is.
    logs = (Path.cwd() if isinstance(run.path, Url) else run.ledger.folder) / LOGS
    with fit_workers(config, client, logs, len(lacking), run) as workers:
        warn_if_days(run, lacking, config, workers.expected_threads)
        yield partial(_on_workers, workers.client, workers, run, config)


@contextmanager
def fit_workers(
    config: Config, client: Client | None, logs: Path, tasks: int, run: Run | None = None
) -> Iterator[Workers]:
    """The workers of the caller's client, else of the config's scheduler, else of new queue jobs.

    It waits for the first. With a `run`, the workers must see its folder.
    """
    queued = config.cluster if client is None and config.scheduler is None else None
    tend_jobs = None
    with ExitStack() as stack:
        if queued:
            from kband.execute.jobqueue import started

            client, tend_jobs = stack.enter_context(started(queued, logs, tasks))
            advice = f"jobs may be queued; their logs are in {logs}"
        else:
            client = client or stack.enter_context(connected(config))
            advice = "start some with `dask worker`"
        patience = config.wait or (_WAIT_IN_QUEUE if queued else _WAIT_FOR_WORKERS)
        workers = Workers(client, run, patience, advice, tend_jobs)
        workers.wait_for_first()
        workers.expected_threads = queued.jobs * queued.cores if queued else workers.threads
        yield workers


def worker_budget(memory: int | None) -> Budget:
    """What the worker that calls this may use, within `memory` bytes if that is given."""
    worker = get_worker()
    limits = (memory, worker.memory_manager.memory_limit, given_memory())
    return Budget(worker.state.nthreads, min(filter(None, limits)))


def _on_workers(
    client: Client, workers: Workers, run: Run, config: Config, partitions: Sequence[Partition]
) -> Generator[Outcome | None, None, None]:
    task = Task.of(run, config, partitions)
    make_part = partial(_make_part, task, config.memory_bytes)
    pending: dict[Future[Any], Partition] = {}
    arrivals = as_completed(loop=client.loop, with_results=True, raise_errors=False)
    sent = 0
    try:
        while pending or sent < len(partitions):
            workers.watch()
            window = _LEAST_WINDOW + 2 * workers.threads
            while sent < len(partitions) and len(pending) < window:
                # Dask orders one graph as it likes, so the first partitions go in small graphs.
                group = partitions[sent : sent + min(sent + 1, window)]
                futures = client.compute(bag_of(make_part, group).to_delayed(), priority=-sent)
                pending |= zip(futures, group, strict=True)
                arrivals.update(futures)
                sent += len(group)
            batch = arrivals.next_batch(block=False)
            for future, result in batch:
                partition = pending.pop(future)
                if future.status == "cancelled" or isinstance(result, CancelledError):
                    workers.watch(now=True)
                    yield Failure(number=partition.number, cause="cancelled by the scheduler")
                else:
                    yield _outcome(partition, result)
            if not batch:
                time.sleep(_POLL)
                yield None
    finally:
        if pending and client.status == "running":
            with suppress(Exception):
                client.sync(_stop, client, list(pending), task, callback_timeout=1)


async def _stop(client: Client, futures: "list[Future[Any]]", task: Task) -> None:
    # Cancelling does not reach a thread that is already aligning.
    await asyncio.gather(client.run(task.stop, on_error="ignore"), client.cancel(futures))


def _make_part(task: Task, memory: int | None, partition: Partition) -> Outcome:
    return replace(task, budget=worker_budget(memory)).make_part(partition)


def _outcome(partition: Partition, result: list[Outcome] | tuple[type, Exception, Any]) -> Outcome:
    if isinstance(result, list):
        return result[0]
    error = result[1]
    if isinstance(error, ENDS_THE_RUN):
        raise error
    if isinstance(error, KilledWorker):
        cause = "its workers kept dying: are they short of memory, or of walltime?"
        return Failure(number=partition.number, cause=cause)
    return failure_of(partition, error)
