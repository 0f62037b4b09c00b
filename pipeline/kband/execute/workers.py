"""Watching a cluster: its scheduler must be alive, and its workers able to do this run."""

import os
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from distributed import Client

import kband
from kband.base.errors import KbandError, KbandWarning, RunError
from kband.base.quantities import duration
from kband.base.storage import read_range
from kband.base.urls import Url
from kband.config.paths import path_of
from kband.runs.layout import MANIFEST
from kband.runs.run import Run

_INTERVAL = 1.0
_FIRST_NOTICE = 3.0
_LONGEST_SILENCE = 1800.0
_ANSWER_WITHIN = 120
_LISTED = 5
# The fingerprint is within so many bytes of the start of a manifest, whose plan may be long.
_MANIFEST_HEAD = 256


class Workers:
    """Workers come and go, so each is checked when it is first seen."""

    def __init__(
        self,
        client: Client,
        run: Run | None,
        patience: float,
        advice: str,
        tend_jobs: Callable[[], None] | None,
    ) -> None:
        self._tend_jobs = tend_jobs
        self.client, self._patience, self._advice = client, patience, advice
        self._manifest = run.ledger.folder / MANIFEST if run else None
        self._fingerprint = run.manifest.fingerprint if run else ""
        self._checked: set[str] = set()
        self._watched = 0.0
        self._last_seen = time.monotonic()
        self._next_notice = _FIRST_NOTICE
        self.threads = 0
        self.expected_threads = 0
        """How many threads there will be once the queued jobs have started."""
        # The scheduler unpickles the tasks too, though it reads no file.
        if fault := self._ask(client.run_on_scheduler, _probe(None, "")):
            raise RunError(f"the scheduler {fault}")

    def wait_for_first(self) -> None:
        """Return once there is a worker, and every worker has passed the checks."""
        self.watch(now=True)
        while not self.threads:
            time.sleep(_INTERVAL / 10)
            self.watch(now=True)

    def watch(self, *, now: bool = False) -> None:
        """Raise if the run cannot go on. Unless `now`, it looks at most once a second."""
        if not now and time.monotonic() - self._watched < _INTERVAL:
            return
        if self._tend_jobs:
            self._tend_jobs()
        threads = self._ask(self.client.nthreads)
        self.threads = sum(threads.values())
        if new := sorted(threads.keys() - self._checked):
            self._check(new)
        self._watched = time.monotonic()
        if threads:
            self._last_seen, self._next_notice = self._watched, _FIRST_NOTICE
        elif (waited := self._watched - self._last_seen) >= self._patience:
            raise RunError(f"no workers for {duration(waited)}: {self._advice}")
        elif waited >= self._next_notice:
            self._next_notice = waited + min(9 * waited, _LONGEST_SILENCE)
            notice = f"no workers for {duration(waited)}: {self._advice}"
            warnings.warn(
                f"{notice} (giving up after {duration(self._patience)})", KbandWarning, stacklevel=2
            )

    def _check(self, addresses: list[str]) -> None:
        probe = _probe(self._manifest, self._fingerprint)
        # A worker that dies while it is asked gives no answer, which is not an error here.
        answers = self._ask(self.client.run, probe, workers=addresses, on_error="ignore")
        self._checked.update(addresses)
        if faults := [f"{address} {fault}" for address, fault in answers.items() if fault]:
            more = [f"and {len(faults) - _LISTED} more"] * (len(faults) > _LISTED)
            raise RunError(
                "\n  ".join(["some workers cannot take part:", *faults[:_LISTED], *more])
            )

    def _ask(self, question: Callable[..., Any], *args: Any, **options: Any) -> Any:
        try:
            if self.client.status != "running":
                raise ConnectionError
            return self.client.sync(
                _awaited, question, args, options, callback_timeout=_ANSWER_WITHIN
            )
        except (OSError, RuntimeError) as error:
            raise RunError("the connection to the scheduler was lost") from error


async def _awaited(question: Callable[..., Any], args: Any, options: Any) -> Any:
    """Call a client's method on its event loop, where the call can be given a time limit."""
    return await question(*args, **options)


def _probe(manifest: Path | None, fingerprint: str) -> Callable[[], str | None]:
    """A function that says what keeps the process that calls it from taking part, if anything."""
    version = kband.__version__
    place = manifest and (manifest.full if isinstance(manifest, Url) else str(manifest))

    # A nested function is pickled with its code, so it runs even where kband is not installed.
    def fault() -> str | None:
        import importlib
        import socket

        host = f"(on {socket.gethostname()})"
        try:
            theirs = importlib.import_module("kband").__version__
            importlib.import_module("kband.execute.remote")
        except ImportError as error:
            return f"{host} cannot import kband: {error}"
        if theirs != version:
            return f"{host} has kband {theirs}, not {version}"
        if place is None:
            return None
        found = importlib.import_module("kband.execute.workers").folder_fault(place, fingerprint)
        return found and f"{host} {found}"

    return fault


def folder_fault(manifest: str, fingerprint: str) -> str | None:
    """What is wrong with a run folder as this worker sees it, if anything."""
    path = path_of(manifest)
    folder, on_disk = path.parent, not isinstance(path, Url)
    try:
        if on_disk:
            # Listing a folder makes NFS forget that a file was not there.
            next(folder.iterdir(), None)
        if fingerprint.encode() not in read_range(path, 0, _MANIFEST_HEAD):
            return f"sees another run at {folder}"
    except OSError as error:
        return f"does not see the run folder {folder}: {error.strerror}"
    except KbandError as error:
        return f"does not see the run folder: {error}"
    if on_disk and not os.access(folder, os.W_OK):
        return f"may not write to the run folder {folder}"
    return None
