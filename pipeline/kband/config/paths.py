"""Paths as a user writes them: `~` is the home folder, and a trailing slash names a folder."""

import os
from pathlib import Path, PosixPath
from typing import Any

from kband.base.urls import Url, is_url


class _SlashedPath(PosixPath):
    """A path that remembers its trailing slash, which pathlib drops. Derived paths forget it."""

    slash = False

    def __reduce__(self) -> tuple[Any, ...]:
        return path_of, (_written(self),)


def path_of(given: str | os.PathLike[str]) -> Path:
    """Make a `Path` or a `Url`, with `~` expanded and any trailing slash remembered."""
    if isinstance(given, Url):
        return given
    text = with_home(_written(given))
    if text.startswith("file://"):
        text = text.removeprefix("file://")
    elif is_url(text):
        return Url.parse(text)
    return _slashed(text) if text.endswith("/") else Path(text)


def with_home(text: str) -> str:
    """Expand `~`, as no shell has in a keyword or a config. An unknown `~user` stays as it is."""
    return os.path.expanduser(text)  # noqa: PTH111


def names_folder(path: Path) -> bool:
    """Whether a path is a folder, or was written as one."""
    return _has_slash(path) or os.path.isdir(path)  # noqa: PTH112 (never raises)


def seen_from(folder: Path, path: Path) -> Path:
    """`folder / path`, with `..` removed unless a symbolic link makes it matter."""
    if isinstance(path, Url) or (isinstance(folder, Url) and path.is_absolute()):
        return path
    joined = folder / path
    if isinstance(joined, Url):
        protocol, _, rest = joined.full.partition("://")
        return Url.parse(f"{protocol}://{os.path.normpath(rest)}" + "/" * _has_slash(path))
    direct = Path(os.path.normpath(joined))
    if joined.name != ".." and os.path.realpath(direct) == os.path.realpath(joined):
        joined = direct
    return _slashed(joined) if _has_slash(path) else joined


def _slashed(given: str | Path) -> Path:
    path = _SlashedPath(given)
    path.slash = True
    return path


def _has_slash(path: object) -> bool:
    return isinstance(path, _SlashedPath | Url) and path.slash


def _written(given: str | os.PathLike[str]) -> str:
    return os.fspath(given) + "/" * _has_slash(given)
