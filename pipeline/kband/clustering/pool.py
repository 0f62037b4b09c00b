"""Where the tasks of a clustering run: here on threads, or in `remote.py` on a cluster."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Protocol, TypeVar

from kband.clustering.finder import Finder
from kband.execute.threads import on_threads
from kband.pairs.partitions import Partition

T = TypeVar("T")
Task = Callable[[Finder, Partition], T]


class Pool(Protocol):
    """Runs one step at a time."""

    @property
    def threads(self) -> int:
        """How many tasks can run at once."""

    def map(self, task: Task[T], partitions: Sequence[Partition]) -> Iterator[T | None]:
        """The result for each partition as it comes, and None now and then while none does."""


class Threads:
    """A `Pool` of Dask's threaded scheduler."""

    def __init__(self, finder: Finder, threads: int) -> None:
        self._finder, self.threads = finder, threads

    def map(self, task: Task[T], partitions: Sequence[Partition]) -> Iterator[T | None]:
        return on_threads(partial(task, self._finder), partitions, self.threads, self._finder.stop)
