"""Files that appear whole or not at all, and the removal of what a killed process left."""

import atexit
import math
import os
import re
import shutil
import socket
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from kband.base.mapping import unmap_unused
from kband.base.urls import Url

_TEMPORARY = re.compile(r"\.kband-([0-9a-f]{8})-(\d+)-[0-9a-f]{12}\.tmp")
_ABANDONED_AFTER = 24 * 3600
_PROCESS_NAMESPACE = Path("/proc/self/ns/pid")


def temporary_in(folder: Path) -> Path:
    """A hidden name for a temporary file, which says what host and process it belongs to.

    It is always on a disk: for a `Url`, in this process's own temporary folder.
    """
    if isinstance(folder, Url):
        folder = own_folder()
    return folder / f".kband-{_host()}-{os.getpid()}-{os.urandom(6).hex()}.tmp"


def own_folder() -> Path:
    """A folder that goes when this process exits or, after a kill, when another needs one."""
    (folder := _own_folder(os.getpid())).mkdir(0o700, exist_ok=True)
    return folder


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A new private folder inside `parent`, removed on leaving."""
    folder = temporary_in(parent)
    try:
        folder.mkdir(0o700, parents=True)
        yield folder
    finally:
        remove(folder)


def publish(temporary: Path, path: Path, *, durable: bool = True) -> None:
    """Rename or upload a finished file; if `durable`, only once its bytes are on the disk."""
    unmap_unused(temporary)
    if isinstance(path, Url):
        path.upload(temporary)
        temporary.unlink()
        return
    if durable:
        with temporary.open("rb") as file:
            os.fsync(file.fileno())
    try:
        temporary.replace(path)
    except FileNotFoundError:
        # NFS reports this for a rename that it has carried out, when the first reply was lost.
        if not path.exists():
            raise


def publish_text(path: Path, text: str, *, durable: bool = True) -> None:
    """Write a small text file, whole or not at all."""
    temporary = temporary_in(path.parent)
    try:
        temporary.write_text(text, "utf-8", "backslashreplace")
        publish(temporary, path, durable=durable)
    finally:
        temporary.unlink(missing_ok=True)


def remove_temporaries(
    folder: Path, *, abandoned_only: bool, foreign_after: float = _ABANDONED_AFTER
) -> None:
    """Remove temporary files and folders: all of them, or those that no process will finish.

    Another host's count as abandoned once they have not changed for `foreign_after` seconds.
    """
    if isinstance(folder, Url):
        return
    for path in folder.glob(".kband-*.tmp"):
        if found := _TEMPORARY.fullmatch(path.name):
            with suppress(FileNotFoundError, PermissionError):
                if not abandoned_only or _abandoned(path, found[1], int(found[2]), foreign_after):
                    remove(path)


def remove_leftovers(folder: Path) -> None:
    """In a folder that other jobs may share, remove what this host's killed processes left."""
    remove_temporaries(folder, abandoned_only=True, foreign_after=math.inf)


def remove(path: Path) -> None:
    """Remove a file or a folder, if it is there."""
    unmap_unused(path)
    if not path.is_dir() or path.is_symlink():
        path.unlink(missing_ok=True)
    elif isinstance(path, Url):
        for entry in path.iterdir():
            remove(entry)
    else:
        shutil.rmtree(path, ignore_errors=True)


@cache
def _own_folder(process: int) -> Path:
    system_folder = Path(tempfile.gettempdir())
    remove_leftovers(system_folder)
    folder = temporary_in(system_folder)
    atexit.register(remove, folder)
    return folder


def _abandoned(path: Path, host: str, process: int, foreign_after: float) -> bool:
    if host == _host():
        return _has_ended(process)
    return time.time() - path.stat().st_mtime > foreign_after


def _has_ended(process: int) -> bool:
    """A killed process stays as a zombie until it is reaped, in a container perhaps for ever."""
    import psutil

    try:
        os.kill(process, 0)  # unlike /proc, this cannot hide another user's process
        return bool(psutil.Process(process).status() == psutil.STATUS_ZOMBIE)
    except (ProcessLookupError, OverflowError, psutil.NoSuchProcess):
        return True
    except (PermissionError, psutil.AccessDenied):
        return False


def _host() -> str:
    """Containers may share their host's name, and yet not see each other's processes."""
    name = socket.gethostname()
    with suppress(OSError):
        name += str(_PROCESS_NAMESPACE.readlink())
    return f"{zlib.crc32(name.encode()):08x}"
