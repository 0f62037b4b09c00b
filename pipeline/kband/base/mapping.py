"""Files mapped into memory, and unmapping them before they are moved or removed.

NFS and FUSE keep a removed file under a hidden name while it is mapped, so that its folder cannot
be removed, and SMB refuses to rename such a folder.
"""

import gc
import mmap
import os
import sys
import threading
import traceback
from pathlib import Path
from weakref import WeakKeyDictionary

_mapped: WeakKeyDictionary[mmap.mmap, Path] = WeakKeyDictionary()
_lock = threading.Lock()


def map_file(path: Path) -> mmap.mmap | bytes:
    """A file's bytes, read-only. It stays mapped for as long as an array refers to it."""
    with path.open("rb") as file:
        if not (size := os.fstat(file.fileno()).st_size):
            return b""
        mapping = mmap.mmap(file.fileno(), size, access=mmap.ACCESS_READ)
    with _lock:
        _mapped[mapping] = path.absolute()
    return mapping


def unmap_unused(path: Path) -> None:
    """Unmap the files at or under `path` that only garbage or a traceback still refers to."""
    with _lock:
        files = list(_mapped.values())
    if not any(file.is_relative_to(path.absolute()) for file in files):
        return
    error = sys.exception()
    while error is not None:
        traceback.clear_frames(error.__traceback__)
        error = error.__context__
    gc.collect()
