"""Reading a file or folder in the same way whether it is on a disk or at a `Url`."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from kband.base.atomic import scratch_folder
from kband.base.urls import Url

T = TypeVar("T")
U = TypeVar("U")

REQUESTS_AT_ONCE = 16


def read_range(path: Path, start: int, stop: int) -> bytes:
    """These bytes of a file; fewer if it ends before `stop`."""
    if isinstance(path, Url):
        return path.ask(lambda system, name: bytes(system.cat_file(name, start=start, end=stop)))
    with path.open("rb") as file:
        file.seek(start)
        return file.read(stop - start)


def file_sizes(folder: Path) -> dict[str, int]:
    """The size of each file in a folder, by name. A missing folder has none."""
    if isinstance(folder, Url):
        return {name: size for name, size in folder.listing().items() if size is not None}
    sizes = {}
    for path in folder.glob("*"):
        with suppress(FileNotFoundError):
            if path.is_file():
                sizes[path.name] = path.stat().st_size
    return sizes


@contextmanager
def local_file(path: Path) -> Iterator[Path]:
    """The file itself if it is on a disk, and else a temporary copy with the same name."""
    if not isinstance(path, Url):
        yield path
        return
    with scratch_folder(path.parent) as folder:
        path.download(folder / path.name)
        yield folder / path.name


def in_parallel(
    function: Callable[[T], U], items: Iterable[T], threads: int = REQUESTS_AT_ONCE
) -> list[U]:
    """`map` on threads, for calls that mostly wait. An error cancels those not yet begun."""
    if threads == 1:
        return list(map(function, items))
    pool = ThreadPoolExecutor(threads)
    try:
        return list(pool.map(function, items))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
