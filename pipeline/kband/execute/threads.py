"""A bag on Dask's threaded scheduler, which needs nothing started and opens no socket."""

import queue
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

from kband.execute.task import bag_of
from kband.pairs.partitions import Partition

T = TypeVar("T")
TICK = 0.2
_TASKS_A_THREAD = 500


class _Left(Exception):
    """Nobody takes the results any more."""


def on_threads(
    function: Callable[[Partition], T],
    partitions: Sequence[Partition],
    threads: int,
    stop: Callable[[], None],
) -> Generator[T | None, None, None]:
    """Start the partitions in order, and yield results as they come, or None after each `TICK`.

    Work pauses while results are not taken. If the caller leaves early, `stop` must end the
    running calls.
    """
    results: queue.Queue[T | BaseException] = queue.Queue(maxsize=threads)
    left = threading.Event()
    size = _TASKS_A_THREAD * threads
    pool = ThreadPoolExecutor(threads, "kband")

    def hand_over(result: T | BaseException) -> None:
        while not left.is_set():
            with suppress(queue.Full):
                return results.put(result, timeout=TICK)
        raise _Left

    def schedule() -> None:
        with suppress(_Left):
            try:
                # Several graphs in turn, so that memory does not grow with the plan.
                for first in range(0, len(partitions), size):
                    _compute(function, partitions[first : first + size], pool, hand_over)
            except BaseException as error:
                hand_over(error)

    # Only the main thread sees signals, so it is kept free of everything but waiting.
    scheduler = threading.Thread(target=schedule, name="dask-scheduler", daemon=True)
    scheduler.start()
    remaining = len(partitions)
    try:
        while remaining:
            try:
                result = results.get(timeout=TICK)
            except queue.Empty:
                yield None
                continue
            if isinstance(result, BaseException):
                raise result
            remaining -= 1
            yield result
    finally:
        left.set()
        if remaining:
            stop()
        pool.shutdown(cancel_futures=True)
        # A thread that frees a stopped task's Arrow objects while Python exits can abort it.
        scheduler.join(timeout=1)


def _compute(
    function: Callable[[Partition], T],
    partitions: Sequence[Partition],
    pool: ThreadPoolExecutor,
    hand_over: Callable[[T], None],
) -> None:
    if len(partitions) == 1:
        # There is nothing to schedule, and importing Dask would be much of a small job's time.
        hand_over(pool.submit(function, partitions[0]).result())
        return
    import dask.threaded

    bag = bag_of(function, partitions)

    def start_in_order(graph: object, state: dict[str, Any]) -> None:
        state["ready"].sort(reverse=True)

    def finished(key: tuple[str, int], items: list[T], *_: object) -> None:
        if key[0] == bag.name:
            hand_over(items[0])

    keys = [(bag.name, index) for index in range(bag.npartitions)]
    callbacks = [(None, start_in_order, None, finished, None)]
    dask.threaded.get(bag.dask, keys, pool=pool, callbacks=callbacks)
