"""A local copy of a run's inputs, filled a chunk at a time as sequences are needed.

The kernels need each buffer in one piece and in memory. That is not how it is stored if the run
is in an object store, or if sequences were added to it. Each buffer is then a sparse temporary
file. It has no name, so it is gone when its process ends, however that happens.
"""

import mmap
import os
import tempfile
import threading
import weakref
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from kband.base.storage import in_parallel, read_range
from kband.runs.stored_inputs import StoredSet, damage_error

CHUNK_BYTES = 8 << 20
_OFFSET_BYTES = 8
_CHUNKS_AT_ONCE = 4


class _Piece(NamedTuple):
    """Some bytes of a stored file, and their place in the joined buffer."""

    path: Path
    start: int
    size: int
    place: int
    shift: int
    """To add to each offset: the length of the texts that come before this file's."""


class InputCache:
    """The buffers of some stored sets of sequences, joined. What was not fetched reads as zeros."""

    def __init__(self, sets: Sequence[StoredSet]) -> None:
        self._pieces: dict[str, list[_Piece]] = {}
        for stored in sets:
            before = {name: self._size(name) for name in self._pieces}
            for name, (path, size) in stored.files().items():
                # Offsets start with a 0, which is the last offset of the set before.
                continues = name.endswith(".offsets") and name in before
                start = _OFFSET_BYTES * continues
                shift = before[name.removesuffix(".offsets")] if continues else 0
                piece = _Piece(path, start, size - start, before.get(name, 0), shift)
                self._pieces.setdefault(name, []).append(piece)
        self._maps = {name: self._sparse_file(self._size(name)) for name in self._pieces}
        self._fetched: set[_Piece] = set()
        self._lock = threading.Lock()
        self.fetched_bytes = 0
        for name in self._pieces:
            if not name.startswith(("query.", "target.")):
                self._fetch(name, 0, self._size(name))

    def view(self, name: str) -> mmap.mmap | bytes:
        return self._maps[name][1]

    def mappings(self) -> list[mmap.mmap]:
        """The buffers that are large enough to be worth releasing."""
        views = (view for _, view in self._maps.values() if len(view) > 4 * CHUNK_BYTES)
        return [view for view in views if isinstance(view, mmap.mmap)]

    def fetch_sequences(self, side: str, chosen: range) -> int:
        """Fetch the ids and letters of these queries or targets. Returns their size in bytes."""
        size = 0
        for name in (f"{side}.ids", f"{side}.letters"):
            ends = chosen.start * _OFFSET_BYTES, (chosen.stop + 1) * _OFFSET_BYTES
            self._fetch(f"{name}.offsets", *ends)
            offsets = np.frombuffer(self.view(f"{name}.offsets"), np.int64)
            start, stop = int(offsets[chosen.start]), int(offsets[chosen.stop])
            self._fetch(name, start, stop)
            size += stop - start + ends[1] - ends[0]
        return size

    def _size(self, name: str) -> int:
        return sum(piece.size for piece in self._pieces[name])

    def _sparse_file(self, size: int) -> tuple[int, mmap.mmap | bytes]:
        with tempfile.TemporaryFile(prefix="kband-") as file:
            file.truncate(size)
            descriptor = os.dup(file.fileno())
        weakref.finalize(self, os.close, descriptor)
        return descriptor, mmap.mmap(descriptor, size, access=mmap.ACCESS_READ) if size else b""

    def _fetch(self, name: str, start: int, stop: int) -> None:
        with self._lock:
            lacking = [c for c in self._chunks(name, start, stop) if c not in self._fetched]
            threads = _CHUNKS_AT_ONCE if len(lacking) > 1 else 1
            in_parallel(lambda chunk: self._copy(name, chunk), lacking, threads)
            self._fetched.update(lacking)
            self.fetched_bytes += sum(chunk.size for chunk in lacking)

    def _chunks(self, name: str, start: int, stop: int) -> Iterator[_Piece]:
        for piece in self._pieces[name]:
            first = max(start - piece.place, 0) // CHUNK_BYTES * CHUNK_BYTES
            for skipped in range(first, min(stop - piece.place, piece.size), CHUNK_BYTES):
                yield piece._replace(
                    start=piece.start + skipped,
                    size=min(CHUNK_BYTES, piece.size - skipped),
                    place=piece.place + skipped,
                )

    def _copy(self, name: str, chunk: _Piece) -> None:
        data = read_range(chunk.path, chunk.start, chunk.start + chunk.size)
        if len(data) != chunk.size:
            raise damage_error(chunk.path.parent)
        if chunk.shift:
            data = (np.frombuffer(data, np.int64) + chunk.shift).tobytes()
        written = 0
        while written < len(data):
            written += os.pwrite(self._maps[name][0], data[written:], chunk.place + written)
