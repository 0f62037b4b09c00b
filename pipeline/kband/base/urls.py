"""A URL that can stand wherever kband takes a path."""

import io
import os
import re
import stat
import tempfile
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path, PosixPath
from typing import IO, Any, Self, TypeVar

from kband.base.object_store import missing_bucket, request

T = TypeVar("T")

_START = re.compile(r"([a-z][a-z0-9+]+::)*[a-z][a-z0-9+]+://")
_SECRETS = re.compile(r"(?<=://)[^/:@]*:[^/]*@|(?:(?<=http://)|(?<=https://))[^/]*@|\?[^=]*=.*")
# pathlib would turn // into /. No path holds a NUL, so one between the slashes keeps them apart.
_APART = "\0"


def is_url(text: str) -> bool:
    """Whether text starts as `s3://` or `simplecache::gs://` does."""
    return bool(_START.match(text))


class Url(PosixPath):
    """A file or folder in an object store, with those methods of `Path` that kband uses.

    A folder is only the common start of some names, so making or removing one does nothing.
    `str` leaves out a password or a signed query, so that no message or record can hold one.
    """

    slash = False
    """Whether it was written with a trailing slash."""

    @classmethod
    def parse(cls, text: str) -> Self:
        """The path of a URL."""
        url = cls(re.sub("/(?=/)", "/" + _APART, text.rstrip("/")))
        url.slash = text.endswith("/")
        return url

    @property
    def full(self) -> str:
        """The URL with its secrets."""
        return "/".join(self.parts).replace(_APART, "")

    def __str__(self) -> str:
        return _SECRETS.sub("", self.full)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parse, (self.full + "/" * self.slash,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Url) and self.full == other.full

    def __hash__(self) -> int:
        return hash(self.full)

    def ask(self, action: Callable[[Any, str], T]) -> T:
        """Call `action` with the fsspec file system and the path in it, with retries."""
        return request(self.full, str(self), action)

    def upload(self, file: Path) -> None:
        """Copy a local file to here. An object store shows it whole, or not at all."""
        self._put(lambda system, path: system.put_file(os.fspath(file), path))

    def download(self, file: Path) -> None:
        """Copy this to a local file."""
        self.ask(lambda system, path: system.get_file(path, os.fspath(file)))

    def listing(self) -> dict[str, int | None]:
        """The names in this folder with their sizes, None for a folder; from one paged listing."""

        def listed(system: Any, path: str) -> dict[str, int | None]:
            entries = ((each["name"].rstrip("/"), each) for each in system.ls(path, detail=True))
            return {
                name.rpartition("/")[2]: None if each["type"] == "directory" else each["size"]
                for name, each in entries
                if name.strip("/") != path.strip("/")
            }

        try:
            return self.ask(listed)
        except FileNotFoundError:
            return {}

    def matches(self) -> Iterator[Self]:
        """What this URL matches as a glob. As in a shell, that leaves out hidden names."""
        pattern, names = self.ask(lambda system, path: (path, system.glob(path)))
        root = self.full.removesuffix(pattern)
        found = (self.parse(root + name) for name in names)
        return (url for url in found if self.name.startswith(".") or not url.name.startswith("."))

    def _put(self, action: Callable[[Any, str], object]) -> None:
        def put(system: Any, path: str) -> None:
            # SFTP and its like have real folders. On an object store this would create a bucket.
            if not system.async_impl:
                system.makedirs(path.rpartition("/")[0], exist_ok=True)
            action(system, path)

        try:
            self.ask(put)
        except FileNotFoundError:
            raise missing_bucket(str(self)) from None

    # The rest are methods of Path.

    def stat(self, **_: Any) -> os.stat_result:
        found = self.ask(lambda system, path: system.info(path))
        mode = stat.S_IFDIR if found["type"] == "directory" else stat.S_IFREG
        return os.stat_result((mode, 0, 0, 1, 0, 0, found["size"] or 0, 0, 0, 0))

    def _mode(self) -> int:
        try:
            return self.stat().st_mode
        except FileNotFoundError:
            return 0

    def exists(self, **_: Any) -> bool:
        return bool(self._mode())

    def is_dir(self, **_: Any) -> bool:
        return stat.S_ISDIR(self._mode())

    def is_file(self, **_: Any) -> bool:
        return stat.S_ISREG(self._mode())

    def is_fifo(self) -> bool:
        return False

    def is_symlink(self) -> bool:
        return False

    def is_absolute(self) -> bool:
        return True

    def absolute(self) -> Self:
        return self

    def resolve(self, strict: bool = False) -> Self:
        return self

    def samefile(self, other_path: object) -> bool:
        return self == other_path

    def iterdir(self) -> Generator[Self, None, None]:
        return (self / name for name in self.listing())

    def glob(self, pattern: str, **_: Any) -> Generator[Self, None, None]:
        """The pattern is for names in this folder alone."""
        return (path for path in self.iterdir() if fnmatchcase(path.name, pattern))

    def read_bytes(self) -> bytes:
        # One request: `cat_file` may ask for the size first, and list the folder if that fails.
        with self.open("rb") as copy:
            return copy.read()

    def read_text(self, encoding: str | None = None, errors: str | None = None) -> str:
        return self.read_bytes().decode(encoding or "utf-8", errors or "strict")

    def write_text(
        self,
        data: str,
        encoding: str | None = None,
        errors: str | None = None,
        newline: str | None = None,
    ) -> int:
        encoded = data.encode(encoding or "utf-8", errors or "strict")
        self._put(lambda system, path: system.pipe_file(path, encoded))
        return len(data)

    def open(self, mode: str = "r", *_: Any, **__: Any) -> IO[bytes]:  # type: ignore[override]
        """A local copy, to read as bytes."""
        if mode != "rb":
            raise io.UnsupportedOperation(f"{self} can only be opened to read bytes")
        with tempfile.NamedTemporaryFile(prefix="kband-") as copy:
            self.download(Path(copy.name))
            return Path(copy.name).open("rb")

    def touch(self, mode: int = 0, exist_ok: bool = True) -> None:
        self.write_text("")

    def unlink(self, missing_ok: bool = False) -> None:
        with suppress(FileNotFoundError):  # most stores do not say whether it was there
            self.ask(lambda system, path: system.rm_file(path))

    def mkdir(self, mode: int = 0, parents: bool = False, exist_ok: bool = False) -> None:
        pass

    def rmdir(self) -> None:
        pass
