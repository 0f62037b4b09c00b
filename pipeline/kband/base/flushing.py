"""Getting written files onto the disk, while other work goes on."""

import errno
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from kband.base.errors import RunError
from kband.base.text import printable
from kband.base.urls import Url

_SYNC_FILE_RANGE_WRITE = 2
# Another process has removed the file, or its file system is read-only.
_NOTHING_TO_FLUSH = (errno.ENOENT, errno.EINVAL, errno.EROFS)


def start_flush(descriptor: int, start: int, size: int) -> None:
    """Ask Linux to begin writing these bytes out. A failure is left for `flush` to report."""
    if ask := _sync_file_range():
        ask(descriptor, start, size, _SYNC_FILE_RANGE_WRITE)


def flush(path: Path) -> None:
    """Return once a file's bytes are on the disk."""
    with path.open("rb") as file:
        os.fsync(file.fileno())


def flush_folder(folder: Path) -> None:
    """The same for each file in a folder, but for hidden ones, which are temporary."""
    if isinstance(folder, Url):
        return
    for path in folder.glob("[!.]*"):
        try:
            flush(path)
        except OSError as error:
            if error.errno not in _NOTHING_TO_FLUSH:
                raise RunError(f"cannot write to {printable(folder)}: {error.strerror}") from error


@contextmanager
def flushed_meanwhile(folder: Path) -> Iterator[None]:
    """Flush a folder on a thread, and wait for that at the end."""
    with ThreadPoolExecutor(1, "kband-flush") as thread:
        flushing = thread.submit(flush_folder, folder)
        yield
        flushing.result()


@cache
def _sync_file_range() -> Callable[[int, int, int, int], int] | None:
    import ctypes

    if function := getattr(ctypes.CDLL(None), "sync_file_range", None):
        function.argtypes = ctypes.c_int, ctypes.c_int64, ctypes.c_int64, ctypes.c_uint
    return function
