"""The files that a path stands for, and their bytes, unpacked."""

import glob
import io
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any
from urllib.parse import unquote

from kband.base.errors import KbandError
from kband.base.origin import Origin
from kband.base.text import printable, quoted
from kband.base.text_files import unreadable
from kband.base.urls import Url
from kband.config.export import SEQUENCE_ENDINGS
from kband.sequences.readers import bgzip, limits

_HEAD_BYTES = 1024

_COMPRESSIONS = {
    "gz": re.compile(rb"\x1f\x8b"),
    "bz2": re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)"),
    "xz": re.compile(rb"\xfd7zXZ\x00"),
    "zst": re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18"),
}
_DEEPEST_NESTING = 3

_DATA_FILE = re.compile(
    f"({'|'.join(map(re.escape, SEQUENCE_ENDINGS))}"
    r"|\.(parquet|parq|pq|arrow|arrows|feather|ipc|csv|tsv|tab))(\.(gz|bgz|bz2|xz|zst))?$",
    re.IGNORECASE,
)
_NULL_KEYS = ("__HIVE_DEFAULT_PARTITION__", "NULL")
_INDEX_FILE = re.compile(r"\.(fai|gzi|crc|md5)$")


def name_of(path: Path) -> str:
    """What messages call this input."""
    return "standard input" if str(path) == "-" else printable(path, 500)


def looks_like_input(path: Path) -> bool:
    """Whether this is a file that is named like sequences, or starts as FASTA or FASTQ does."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return bool(_DATA_FILE.search(path.name)) or file.read(1) in (b">", b"@")
    except OSError:
        return False


def files_of(path: Path) -> list[Path]:
    """`list_files`, without its notices."""
    return list_files(path, Origin(name_of(path), quiet=True))


def list_files(path: Path, origin: Origin) -> list[Path]:
    """The files of a folder or glob, with numbers in their names in order; else the one file."""
    try:
        if str(path) == "-":
            return [path]
        if path.is_dir():
            files = list(_folder_files(path, origin))
            if not files:
                raise origin.error("this folder has no file that is named like sequences")
        elif path.exists() or not re.search(r"[*?\[]", str(path)):
            path.stat()
            return [path]
        else:
            files = [m for m in _matches(path) if not m.is_dir() and not _INDEX_FILE.search(m.name)]
            if not files:
                raise origin.error("no file matches")
    except OSError as error:
        raise unreadable(origin.name, error) from error
    return sorted(files, key=_natural_order)


def keys_of(file: Path, given: Path) -> dict[str, str]:
    """The columns that the `key=value` folders of a data set stand for, below a folder or glob."""
    folders = [folder.name for folder in file.parents[::-1] if not given.is_relative_to(folder)]
    pairs = (map(unquote, name.split("=", 1)) for name in folders if "=" in name)
    return {key: "" if value in _NULL_KEYS else value for key, value in pairs}


def _matches(pattern: Path) -> Iterator[Path]:
    """The folders that the pattern starts with are names, whatever characters they hold."""
    if isinstance(pattern, Url):
        return pattern.matches()
    root = next(folder for folder in pattern.parents if folder.is_dir())
    rest = str(pattern.relative_to(root))
    return (root / name for name in glob.glob(rest, root_dir=root, recursive=True))  # noqa: PTH207


def _folder_files(folder: Path, origin: Origin) -> Iterator[Path]:
    skipped = []
    for entry in sorted(folder.iterdir()):
        if entry.name.startswith((".", "_")) or _INDEX_FILE.search(entry.name):
            continue
        if entry.is_dir() and "=" in entry.name:  # a partition of a Parquet data set
            yield from _folder_files(entry, origin)
        elif not entry.is_dir() and _DATA_FILE.search(entry.name):
            yield entry
        else:
            skipped.append(quoted(entry.name))
    if skipped:
        more = f" and {len(skipped) - 3} more" if len(skipped) > 3 else ""
        origin.notice(f"skipped {', '.join(skipped[:3])}{more}: not named like sequence files")


def _natural_order(path: Path) -> tuple[list[str | int], str]:
    parts = re.split(r"([0-9]+)", str(path))
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], str(path)


class _Metered(io.RawIOBase):
    """Counts the bytes of a stream, and turns whatever goes wrong in it into an `InputError`."""

    def __init__(self, stream: Any, origin: Origin, packed: "_Metered | None" = None) -> None:
        self._stream = stream
        self._origin = origin
        self._packed = packed
        self.size = 0
        self.tail = b""
        self.overdrawn = False
        """Whether these bytes were found to unpack too far."""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            size: int = self._stream.readinto(buffer)
        except KbandError:
            raise
        except Exception as error:  # each decompressor has exceptions of its own
            if self._packed is None and isinstance(error, OSError):
                raise unreadable(self._origin.name, error) from error
            cause = f"the compressed data is truncated or damaged ({printable(error)})"
            raise self._origin.error(cause) from error
        self.size += size
        self.tail = (self.tail + bytes(buffer[max(0, size - 32) : size]))[-32:]
        if self._packed is not None and limits.expands_too_far(self._packed.size, self.size):
            self._packed.overdrawn = True
            raise self._origin.error(limits.EXPANDS_TOO_FAR)
        return size


@contextmanager
def open_unpacked(
    path: Path, origin: Origin, threads: int = 1
) -> Iterator[tuple[IO[bytes], bytes]]:
    """A file's content and the first bytes of it. Compression is known by content, not by name."""
    with ExitStack() as stack:
        try:
            file = sys.stdin.buffer if str(path) == "-" else stack.enter_context(path.open("rb"))
        except OSError as error:
            raise unreadable(origin.name, error) from error
        packed = _Metered(file, origin)
        raw = io.BufferedReader(packed, limits.start_bytes())
        start = raw.peek()
        _check_start(start, origin)
        stream = _unpacked(raw, packed, origin, stack, threads)
        yield stream, stream.peek()[:_HEAD_BYTES]
        # Cut between two blocks, such a file is still sound gzip.
        if bgzip.START.match(start) and not packed.tail.endswith(bgzip.END):
            raise origin.error("truncated: the end marker of a bgzip file is missing")


def _unpacked(
    stream: "io.BufferedReader[Any]",
    packed: _Metered,
    origin: Origin,
    stack: ExitStack,
    threads: int = 1,
) -> "io.BufferedReader[Any]":
    for _ in range(_DEEPEST_NESTING):
        if (kind := _compression(stream.peek())) is None:
            break
        unpack = partial(_decompressor, kind)
        in_parallel = threads > 1 and bgzip.START.match(stream.peek())
        inner = bgzip.Unpacked(stream, threads, unpack) if in_parallel else unpack(stream)
        stack.enter_context(inner)
        stream = io.BufferedReader(_Metered(inner, origin, packed))
    return stream


def _decompressor(kind: str, stream: IO[bytes]) -> IO[bytes]:
    from xopen import xopen

    return xopen(stream, "rb", threads=0, format=kind)


def _compression(start: bytes) -> str | None:
    return next((kind for kind, magic in _COMPRESSIONS.items() if magic.match(start)), None)


def _check_start(start: bytes, origin: Origin) -> None:
    """Refuse a start that alone unpacks too far, at the speed of unpacking and not of parsing."""
    if _compression(start) is None:
        return
    with ExitStack() as stack:
        packed = _Metered(io.BytesIO(start), origin)
        try:
            stream = _unpacked(io.BufferedReader(packed), packed, origin, stack)
            while stream.read(1 << 20):
                pass
        except KbandError:  # mostly that the start is not the whole
            if packed.overdrawn:
                raise
