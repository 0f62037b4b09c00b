"""Reads and checks the pieces of an input on several threads, and gives them back in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from kband.base.allocation import given_cpus
from kband.config.execution import ResourceOptions
from kband.config.inputs import InputOptions

T = TypeVar("T")

# One thread cuts the pieces and stores the results, and cannot keep more than these busy.
_MOST_THREADS = 4


def reading_threads(options: InputOptions) -> int:
    """How many threads read the input of a job."""
    asked = options.threads if isinstance(options, ResourceOptions) else None
    return min(asked or given_cpus(), _MOST_THREADS)


def in_order(tasks: Iterable[Callable[[], T]], threads: int) -> Iterator[T]:
    """The result of each task. Errors come in order too, even those raised by `tasks` itself."""
    source = iter(tasks)
    for task in source:  # most inputs are one piece, which is not worth a thread
        yield task()
        if threads > 1:
            yield from _on_pool(source, threads)


def _on_pool(tasks: Iterator[Callable[[], T]], threads: int) -> Iterator[T]:
    _keep_freed_memory()
    running: deque[Future[T]] = deque()
    failure = None
    with ThreadPoolExecutor(threads, "kband-read") as pool:
        while True:
            try:
                running.append(pool.submit(next(tasks)))
            except StopIteration:
                break
            except Exception as error:
                failure = error
                break
            if len(running) > threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    if failure is not None:
        raise failure


def _keep_freed_memory() -> None:
    """Spare each piece the page faults of new memory, which are a sixth of the reading.

    glibc keeps for reuse twice as much as the largest block that was freed: see mallopt(3).
    """
    bytes(8 << 20)
