"""Requests to an object store, or any other fsspec file system: retries, and plain errors."""

import errno
import os
import random
import re
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from kband.base.errors import KbandError, KbandWarning, RunError
from kband.base.text import printable

T = TypeVar("T")

# Seconds of retries. A store that has never answered is more likely mistyped than down.
_FIRST_PATIENCE, _PATIENCE = 15.0, 300.0
_FIRST_PAUSE, _LONGEST_PAUSE = 0.25, 15.0
_EXTRAS = {"s3": "s3", "s3a": "s3", "gs": "gcs", "gcs": "gcs"}
_ABSENT = (FileNotFoundError, IsADirectoryError, NotADirectoryError)
_LASTING_ERRNOS = (errno.EINVAL, errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EPERM)
_PASSING_STATUSES = (408, 429, *range(500, 600))
# The libraries have no common base class for these, but do share a way of naming them.
_PASSING_NAMES = ("Connect", "Timeout", "Payload", "HTTPClient", "IncompleteRead", "Checksum")

_answered: set[str] = set()
_stop: ContextVar[threading.Event | None] = ContextVar("stop", default=None)


class StoreRefusal(KbandError):
    """The store cannot be used as it is set up: a bucket, a right or a library is missing."""


class StoreOutage(RunError):
    """The store kept failing for longer than kband waits."""


@contextmanager
def retries_ended_by(stop: threading.Event) -> Iterator[None]:
    """Make this thread's requests give up once `stop` is set."""
    token = _stop.set(stop)
    try:
        yield
    finally:
        _stop.reset(token)


def request(url: str, shown: str, action: Callable[[Any, str], T]) -> T:
    """Call `action` with the URL's file system and its path there, retrying passing failures.

    `shown` is the URL without its secrets. A missing object raises `FileNotFoundError`.
    """
    store = "/".join(shown.split("/")[:3])
    started, pause = time.monotonic(), _FIRST_PAUSE
    while True:
        try:
            answer = action(*_file_system(url, shown))
        except KbandError:
            raise
        except Exception as error:
            # The library's own error may hold a secret, so it is never chained.
            if "bucket does not exist" in str(error):
                raise missing_bucket(shown) from None
            if isinstance(error, _ABSENT) and not _is_passing(error):
                _answered.add(store)
                raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), shown) from None
            cause = printable(_without_secrets(str(error) or type(error).__name__, url, shown), 300)
            if not _is_passing(error):
                raise StoreRefusal(f"{printable(shown)}: refused: {cause}") from None
            waited = time.monotonic() - started
            stop = _stop.get() or threading.Event()
            if stop.is_set() or waited > (_PATIENCE if store in _answered else _FIRST_PATIENCE):
                raise StoreOutage(
                    f"{printable(shown)}: the store failed for {waited:.0f} s: {cause}"
                ) from None
            if pause == _FIRST_PAUSE:
                notice = f"{printable(store)} is failing, and will be asked again"
                warnings.warn(notice, KbandWarning, stacklevel=2)
            stop.wait(pause * random.uniform(0.5, 1))
            pause = min(2 * pause, _LONGEST_PAUSE)
        else:
            _answered.add(store)
            return answer


def missing_bucket(shown: str) -> StoreRefusal:
    """The error for a URL whose bucket is not there."""
    return StoreRefusal(f"{printable(shown)}: the bucket does not exist; kband creates none")


def _file_system(url: str, shown: str) -> tuple[Any, str]:
    from fsspec.core import url_to_fs
    from fsspec.registry import available_protocols, registry

    protocol = url.partition("://")[0].rpartition("::")[2]
    if protocol not in registry and protocol not in available_protocols():
        raise StoreRefusal(f"{printable(shown)}: fsspec knows no protocol {protocol}")
    try:
        # Other processes write to a run, so a remembered listing would be wrong.
        system, path = url_to_fs(url, use_listings_cache=False)
    except ImportError as error:
        extra = _EXTRAS.get(protocol)
        advice = f"install kband with its extra `{extra}`" if extra else printable(error)
        raise StoreRefusal(f"{printable(shown)} needs another library: {advice}") from None
    return system, path


def _is_passing(error: BaseException) -> bool:
    """Whether this is throttling, a time-out, a 5xx reply or a broken connection."""
    reply = getattr(error, "response", None)
    if isinstance(reply, dict):  # botocore
        code = reply.get("Error", {}).get("Code", "")
        status = reply.get("ResponseMetadata", {}).get("HTTPStatusCode")
        return status in _PASSING_STATUSES or "Timeout" in code or "Throttl" in code
    if isinstance(status := vars(error).get("status", vars(error).get("code")), int):
        return status in _PASSING_STATUSES  # aiohttp, gcsfs
    if error.__cause__ is not None:
        return _is_passing(error.__cause__)
    if isinstance(error, OSError):
        # gcsfs reports a 403 as a plain OSError.
        refused = isinstance(error, PermissionError) or str(error).startswith("Forbidden")
        return not (refused or isinstance(error, _ABSENT) or error.errno in _LASTING_ERRNOS)
    return any(word in kind.__name__ for kind in type(error).__mro__ for word in _PASSING_NAMES)


def _without_secrets(text: str, url: str, shown: str) -> str:
    text = text.replace(url, shown)
    # A library may quote the URL in its own spelling.
    return text if url == shown else re.sub(r"(?<=://)\S*@|\?\S*", "", text)
