"""The tasks of a clustering on a `distributed` cluster.

The sequences go through the scheduler, which sends them again to a worker that replaces a dead one.
So the workers need no shared folder.
"""

import os
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import dask.bag
from dask.delayed import Delayed, delayed
from distributed import Client, KilledWorker, as_completed

from kband.base.errors import RunError
from kband.base.text import printable
from kband.clustering.finder import Finder
from kband.clustering.pool import Task
from kband.config import Config
from kband.execute.remote import fit_workers, worker_budget
from kband.execute.runner import TRIES
from kband.execute.workers import Workers
from kband.pairs.partitions import Partition

T = TypeVar("T")

_POLL = 0.01
# On a worker, the finder of each clustering that it takes part in, so that it can be stopped.
_finders: "WeakValueDictionary[str, Finder]" = WeakValueDictionary()


@contextmanager
def remote_pool(
    finder: Finder, config: Config, client: Client | None, logs: Path
) -> Iterator["Remote"]:
    """A `Pool` of the caller's client, the config's scheduler, or queue jobs started for it."""
    with fit_workers(config, client, logs, len(finder.inputs.queries)) as workers:
        pool = Remote(workers, finder, config.memory_bytes)
        try:
            yield pool
        except BaseException:
            pool.stop()
            raise


class Remote:
    """A `Pool` of workers."""

    def __init__(self, workers: Workers, finder: Finder, memory: int | None) -> None:
        self._workers, self._client, self._memory = workers, workers.client, memory
        self._name = os.urandom(8).hex()
        self._finder = self._sent(finder)

    @property
    def threads(self) -> int:
        """How many tasks can run at once, now or soon."""
        return max(self._workers.threads, self._workers.expected_threads)

    def map(self, task: Task[T], partitions: Sequence[Partition]) -> Iterator[T | None]:
        arguments = (self._sent(task), self._finder, self._memory, self._name)
        bag = dask.bag.from_sequence(partitions, partition_size=1).map(_run, *arguments)
        futures = self._client.compute(bag.to_delayed(), retries=TRIES - 1)
        arrivals = as_completed(futures, self._client.loop, with_results=True, raise_errors=False)
        remaining = len(futures)
        del futures  # A result leaves the cluster's memory once it has been taken.
        while remaining:
            self._workers.watch()
            if not (batch := arrivals.next_batch(block=False)):
                time.sleep(_POLL)
                yield None
            for future, result in batch:
                if future.status != "finished":
                    self._workers.watch(now=True)
                    raise RunError(f"a task failed on the cluster: {_cause(result)}")
                remaining -= 1
                yield result[0]

    def stop(self) -> None:
        """End the tasks that are aligning, which cancelling does not reach."""
        if self._client.status == "running":
            with suppress(Exception):
                self._client.sync(_stop_everywhere, self._client, self._name, callback_timeout=1)

    def _sent(self, value: object) -> Delayed:
        """The value as a task of its own, so that it travels to each worker once."""
        with warnings.catch_warnings():
            # Dask's advice is to scatter, but scattered data dies with its worker.
            warnings.filterwarnings("ignore", "Sending large graph")
            sent: Delayed = delayed(self._client.submit(_same, value, pure=False))
        return sent


def _same(value: T) -> T:
    return value


def _run(partition: Partition, task: Task[T], finder: Finder, memory: int | None, name: str) -> T:
    own = _finders.setdefault(name, finder)
    own.memory = worker_budget(memory).kernel_bytes
    return task(own, partition)


async def _stop_everywhere(client: Client, name: str) -> None:
    await client.run(_stop, name, on_error="ignore")


def _stop(name: str) -> None:
    if finder := _finders.get(name):
        finder.stop()


def _cause(result: Any) -> str:
    error = result[1] if isinstance(result, tuple) else result
    if isinstance(error, KilledWorker):
        return "its workers kept dying: are they short of memory, or of walltime?"
    return printable(f"{type(error).__name__}: {error}", 1000)
