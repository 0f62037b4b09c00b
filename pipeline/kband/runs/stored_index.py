"""A run's index: built once, kept in its folder, and mapped by every worker.

Each segment's is one file: a line of JSON, and then flat arrays. It can always be made again from
the stored inputs, so one that is missing or damaged is simply rebuilt before an attempt.
"""

import json
import mmap
import threading
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np
from xxhash import xxh3_128

from kband.base.atomic import publish, temporary_in
from kband.base.errors import RunError
from kband.base.mapping import map_file
from kband.base.storage import local_file
from kband.base.text import printable
from kband.base.urls import Url
from kband.index.filters import IndexArrays
from kband.index.index import build_index
from kband.runs.layout import INDEX
from kband.runs.manifest import Manifest, digest_of
from kband.runs.run import Run

_LAYOUT = 2
"""Raise it when the arrays change their meaning: older files then have another name."""
_CACHE_LINE = 64
_downloading = threading.Lock()


def index_file(folder: Path, manifest: Manifest, segment: int) -> Path:
    """Named by all that it depends on, so that no run can take another's."""
    inputs = [each.inputs for each in manifest.segments[: segment + 1]]
    return folder / INDEX / digest_of([_LAYOUT, inputs, manifest.scoring, manifest.settings])


def save_index(path: Path, arrays: IndexArrays) -> None:
    """Write an index. Its checksum shows if a power cut has torn it."""
    padded = [
        piece
        for array in arrays.values()
        for piece in (array.data, bytes(-len(array) % _CACHE_LINE))
    ]
    digest = xxh3_128(json.dumps(sizes := {name: len(a) for name, a in arrays.items()}).encode())
    for piece in padded:
        digest.update(piece)
    header = json.dumps({"xxh128": digest.hexdigest(), "sizes": sizes}).encode()
    path.parent.mkdir(exist_ok=True)
    temporary = temporary_in(path.parent)
    try:
        with temporary.open("wb") as file:
            file.writelines([header, b" " * (-(len(header) + 1) % _CACHE_LINE), b"\n", *padded])
        publish(temporary, path, durable=False)
    finally:
        temporary.unlink(missing_ok=True)


def open_index(path: Path) -> IndexArrays:
    """Map an index that `ready_index` has checked."""
    try:
        return _arrays(_mapped(path), check=False)
    except (FileNotFoundError, ValueError, LookupError, TypeError):
        raise RunError(f"{printable(path)} is missing or damaged; running again makes it") from None


def ready_index(run: Run, segment: int) -> Path:
    """The file with a sound index of this segment. It has no arrays if none would save work."""
    path = index_file(run.ledger.folder, run.manifest, segment)
    if not is_sound(path):
        index = build_index(run.stored.of_segment(segment), run.scoring, run.config)
        save_index(path, index.arrays if index else {})
    return path


def is_sound(path: Path) -> bool:
    """Whether a file that `save_index` wrote is there, and unchanged."""
    if isinstance(path, Url):
        return path.exists()  # an object store guards its own bytes
    with suppress(FileNotFoundError, ValueError, LookupError, TypeError):
        _arrays(map_file(path), check=True)
        return True
    return False


def _mapped(path: Path) -> mmap.mmap | bytes:
    if not isinstance(path, Url):
        return map_file(path)
    with _downloading:  # the cache alone lets each thread that comes meanwhile download it too
        return _downloaded(path)


@lru_cache(maxsize=2)
def _downloaded(path: Url) -> mmap.mmap:
    """Once in a process, for an index and its floors. The mapped copy has no name."""
    with local_file(path) as copy, copy.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def _arrays(content: mmap.mmap | bytes, *, check: bool) -> IndexArrays:
    start = content.find(b"\n") + 1
    header, data = json.loads(content[:start]), np.frombuffer(content, np.uint8)[start:]
    if check:
        digest = xxh3_128(json.dumps(header["sizes"]).encode())
        digest.update(data.data)
        if digest.hexdigest() != header["xxh128"]:
            raise ValueError("its checksum has changed")
    arrays, place = {}, 0
    for name, size in header["sizes"].items():
        arrays[name] = data[place : place + size]
        place += size + -size % _CACHE_LINE
    if place != len(data):
        raise ValueError("its size has changed")
    return arrays
