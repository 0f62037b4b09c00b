"""Running partitions on threads: by Dask's threaded scheduler, unless the job is small."""

import queue
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from typing import Generic, TypeVar

from kband.pairs.partitions import Partition

T = TypeVar("T")
TICK = 0.2
# Importing Dask takes as long as aligning 1e10 cells, so less work than this goes without it.
_WORTH_DASK = 1e11


def on_threads(
    function: Callable[[Partition], T],
    partitions: Sequence[Partition],
    threads: int,
    stop: Callable[[], None],
    *,
    always_dask: bool = False,
) -> Generator[T | None, None, None]:
    """Start the partitions in order, and yield results as they come, or None after each `TICK`.

    Work pauses while results are not taken. If the caller leaves early, `stop` must end the
    running calls. A small job is done without Dask, unless `always_dask` is set.
    """
    work = _WorkQueue(function, partitions, threads)
    pool = ThreadPoolExecutor(threads, "kband")
    tasks = min(threads, len(partitions))
    with_dask = tasks > 1 and (always_dask or sum(each.work for each in partitions) >= _WORTH_DASK)
    # Only the main thread sees signals, so it does nothing but wait.
    scheduler = threading.Thread(target=work.compute, args=(pool, tasks, with_dask), daemon=True)
    scheduler.start()
    remaining = len(partitions)
    try:
        while remaining:
            try:
                result = work.results.get(timeout=TICK)
            except queue.Empty:
                yield None
                continue
            if isinstance(result, BaseException):
                raise result
            remaining -= 1
            yield result
    finally:
        work.abandoned.set()
        if remaining:
            stop()
        pool.shutdown(cancel_futures=True)
        # A thread that frees a stopped task's Arrow objects while Python exits can abort it.
        scheduler.join(timeout=1)


class _WorkQueue(Generic[T]):
    """Dask chooses the order of its own tasks, so each task takes partitions from this queue."""

    def __init__(
        self, function: Callable[[Partition], T], partitions: Sequence[Partition], threads: int
    ) -> None:
        self._function = function
        self._waiting = deque(partitions)
        self.results: queue.Queue[T | BaseException] = queue.Queue(maxsize=threads)
        self.abandoned = threading.Event()

    def compute(self, pool: ThreadPoolExecutor, tasks: int, with_dask: bool) -> None:
        """Work through the queue with so many tasks. An error becomes a result."""
        try:
            if not with_dask:
                for task in as_completed([pool.submit(self, task) for task in range(tasks)]):
                    task.result()
                return
            import dask.bag
            import dask.threaded

            bag = dask.bag.from_sequence(range(tasks), partition_size=1).map(self)
            dask.threaded.get(bag.__dask_graph__(), bag.__dask_keys__(), pool=pool)
        except BaseException as error:
            self._hand_over(error)

    def __call__(self, _task: int) -> None:
        while not self.abandoned.is_set():
            try:
                partition = self._waiting.popleft()
            except IndexError:
                return
            self._hand_over(self._function(partition))

    def __dask_tokenize__(self) -> int:
        return id(self)

    def _hand_over(self, result: T | BaseException) -> None:
        while not self.abandoned.is_set():
            with suppress(queue.Full):
                self.results.put(result, timeout=TICK)
                return
