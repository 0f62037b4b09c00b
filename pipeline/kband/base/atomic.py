"""Files that appear whole or not at all, and the removal of what a killed process left."""

import atexit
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

from kband.base.flushing import flush
from kband.base.mapping import unmap_unused
from kband.base.urls import Url

_TEMPORARY = re.compile(r"\.kband-([0-9a-f]{8})-(\d+)-[0-9a-f]{12}\.tmp")
_ABANDONED_AFTER = 24 * 3600


def temporary_in(folder: Path) -> Path:
    """A hidden name for a temporary file, which says what host and process it belongs to.

    It is always on a disk: for a `Url`, in this process's own temporary folder.
    """
    if isinstance(folder, Url):
        (folder := _own_folder(os.getpid())).mkdir(0o700, exist_ok=True)
    return folder / f".kband-{_host()}-{os.getpid()}-{os.urandom(6).hex()}.tmp"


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
        flush(temporary)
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


def remove_temporaries(folder: Path, *, abandoned_only: bool) -> None:
    """Remove temporary files and folders: all of them, or those that no process will finish."""
    if isinstance(folder, Url):
        return
    for path in folder.glob(".kband-*.tmp"):
        if found := _TEMPORARY.fullmatch(path.name):
            with suppress(FileNotFoundError, PermissionError):
                if not abandoned_only or _abandoned(path, found[1], int(found[2])):
                    remove(path)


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
    """Removed when this process exits or, if it is killed, by the next one that needs a folder."""
    system_folder = Path(tempfile.gettempdir())
    remove_temporaries(system_folder, abandoned_only=True)
    folder = temporary_in(system_folder)
    atexit.register(remove, folder)
    return folder


def _abandoned(path: Path, host: str, process: int) -> bool:
    if host == _host():
        try:
            os.kill(process, 0)
        except ProcessLookupError:
            return True
        except PermissionError:
            pass
    return time.time() - path.stat().st_mtime > _ABANDONED_AFTER


def _host() -> str:
    return f"{zlib.crc32(socket.gethostname().encode()):08x}"
