"""Buffers that go to a folder as they grow, and are hashed on the way."""

import mmap
import os
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from numpy.typing import NDArray
from xxhash import xxh3_128

from kband.sequences.buffers import MappedFiles

_MOST_WAITING = 8 << 20
_FLUSHED_AT_ONCE = 16 << 20


@dataclass
class _File:
    stream: IO[bytes]
    hash: xxh3_128 = field(default_factory=xxh3_128)
    flushed: int = 0
    """Its size when the latest flush was asked for."""
    flush: Future[None] | None = None


class WrittenFiles:
    """Writing takes about as long as reading, so it has a thread of its own.

    Another keeps the disk at work meanwhile, so that publishing has little to wait for.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: dict[str, _File] = {}
        self._writer = ThreadPoolExecutor(1, "kband-write")
        self._flusher = ThreadPoolExecutor(1, "kband-flush")
        self._waiting: deque[tuple[Future[None], int]] = deque()
        self._waiting_bytes = 0

    def append(self, name: str, values: NDArray[Any]) -> None:
        if name not in self._files:
            self._files[name] = _File((self._folder / name).open("wb"))
        write = self._writer.submit(self._write, self._files[name], values)
        self._waiting.append((write, values.nbytes))
        self._waiting_bytes += values.nbytes
        while self._waiting and (self._waiting_bytes > _MOST_WAITING or self._waiting[0][0].done()):
            self._await_oldest()

    def view(self, name: str) -> mmap.mmap | bytes:
        self._await_all()
        self._files[name].stream.flush()
        return MappedFiles(self._folder).view(name)

    def describe(self) -> dict[str, dict[str, Any]]:
        """Finish writing, and give the size and hash of each file."""
        self._await_all()
        return {
            name: {"bytes": file.stream.tell(), "xxh128": file.hash.hexdigest()}
            for name, file in sorted(self._files.items())
        }

    def close(self) -> None:
        """Close the files. They are whole only after `describe`."""
        with ExitStack() as stack:
            for file in self._files.values():
                stack.enter_context(file.stream)
            for thread in (self._writer, self._flusher):
                thread.shutdown(cancel_futures=True)
            for file in self._files.values():
                if file.flush and not file.flush.cancelled():
                    file.flush.result()

    def _write(self, file: _File, values: NDArray[Any]) -> None:
        file.stream.write(values.data)
        file.hash.update(values.data)
        size = file.stream.tell()
        if size - file.flushed >= _FLUSHED_AT_ONCE and (not file.flush or file.flush.done()):
            if file.flush:
                file.flush.result()  # the system reports a failed write only once
            file.flushed, file.flush = size, self._flusher.submit(os.fsync, file.stream.fileno())

    def _await_oldest(self) -> None:
        write, size = self._waiting.popleft()
        self._waiting_bytes -= size
        write.result()

    def _await_all(self) -> None:
        while self._waiting:
            self._await_oldest()
