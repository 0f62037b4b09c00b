"""Keeping a number of worker jobs in a queue: submit them, watch them, and replace them."""

import re
import time
import warnings
from collections.abc import Callable, Collection, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kband.base.errors import KbandWarning, RunError
from kband.base.text import printable
from kband.execute.queue_commands import Listed, Refusal, cancel, listed_jobs, submit

TRIES = 3
"""A job is no longer replaced once so many in a row have failed to start a worker."""
# Seconds: between two listings of the queue; before a failed job is submitted again; and for a
# worker that has gone to be restarted by its nanny.
_LIST_EVERY, _RETRY_AFTER, _RESTART_WITHIN = 15.0, 5.0, 15.0
_COMMANDS_AT_ONCE = 8
_LOG_LINES = 3


def exit_note(logs: Path, name: str) -> Path:
    """The file in which the script of this worker's job leaves its exit status."""
    return logs / f"{name}.exit"


@dataclass
class _Slot:
    """The place of one job, and of those that replace it."""

    job: Any = None
    job_id: str | None = None
    """None while no job is in the queue."""
    worker_seen: float | None = None
    unlisted: int = 0
    failures: int = 0
    submit_at: float = 0.0


class QueueJobs:
    """The jobs of one attempt. `new_job` makes a dask-jobqueue `Job` with a new worker name."""

    def __init__(self, system: str, count: int, new_job: Callable[[], Any], logs: Path) -> None:
        self._system, self._new_job, self._logs = system, new_job, logs
        self._slots = [_Slot() for _ in range(count)]
        self._listed_at = time.monotonic()
        self._causes: list[str] = []
        """Of the failures that have not been reported yet."""

    def start(self) -> None:
        """Submit the jobs. If the queue takes none, asking again would not help."""
        self._submit_due()
        if not any(slot.job_id for slot in self._slots):
            raise RunError(self._causes[0])

    def tend(self, workers: Collection[str]) -> None:
        """Replace the jobs that have ended, given the names of the workers that are connected."""
        now = time.monotonic()
        silent = []
        for slot in self._slots:
            if slot.job_id and slot.job.name in workers:
                slot.worker_seen, slot.failures = now, 0
            elif slot.job_id and slot.worker_seen is None:
                silent.append(slot)
            elif slot.job_id and slot.worker_seen and now - slot.worker_seen > _RESTART_WITHIN:
                self._cancel(slot)
        if silent:
            self._find_ended(silent)
        self._submit_due()
        if self._causes:
            self._report()

    def cancel_all(self) -> None:
        """Take every job out of the queue."""
        _each(self._cancel, self._slots)

    def _report(self) -> None:
        cause, others = self._causes[-1], len(self._causes) - 1
        self._causes.clear()
        if all(slot.failures >= TRIES for slot in self._slots):
            raise RunError(f"no worker started in {TRIES} tries: {cause}")
        more = f"; {others} more failed" if others else ""
        notice = f"{cause}{more} (each job is tried {TRIES} times)"
        warnings.warn(notice, KbandWarning, stacklevel=2)

    def _submit_due(self) -> None:
        now = time.monotonic()
        due = [s for s in self._slots if not s.job_id and s.failures < TRIES and s.submit_at <= now]
        for slot in due:
            slot.job, slot.worker_seen, slot.unlisted = self._new_job(), None, 0
        _each(self._submit, due)

    def _submit(self, slot: _Slot) -> None:
        try:
            slot.job_id = submit(slot.job)
        except Refusal as refusal:
            self._fail(slot, f"{slot.job.submit_command} refused a job: {refusal}")

    def _cancel(self, slot: _Slot) -> None:
        if slot.job_id:
            cancel(slot.job, slot.job_id)
            slot.job_id = None

    def _fail(self, slot: _Slot, cause: str) -> None:
        slot.failures += 1
        slot.submit_at = time.monotonic() + _RETRY_AFTER * slot.failures
        self._causes.append(cause)

    def _find_ended(self, slots: list[_Slot]) -> None:
        """A script that ran leaves a note. Only the queue knows of one that never did."""
        notes = set(self._logs.glob("*.exit"))
        noted = any(exit_note(self._logs, slot.job.name) in notes for slot in slots)
        if not noted and time.monotonic() - self._listed_at < _LIST_EVERY:
            return
        listing, self._listed_at = listed_jobs(self._system), time.monotonic()
        for slot in slots:
            entry = listing.get(str(slot.job_id)) if listing else None
            # A job may be missing from one listing because it has only just been submitted.
            slot.unlisted = slot.unlisted + 1 if listing is not None and not entry else 0
            note = exit_note(self._logs, slot.job.name)
            if note in notes or slot.unlisted > 1 or (entry and entry.ended):
                cause = self._describe_end(slot, entry, note)
                self._cancel(slot)
                self._fail(slot, cause)

    def _describe_end(self, slot: _Slot, entry: Listed | None, note: Path) -> str:
        facts = [f"job {slot.job_id} ended before its worker connected"]
        with suppress(OSError, ValueError):
            facts[0] += f", with exit status {int(note.read_text())}"
        if entry:
            facts.append(f"the queue says: {entry.line}")
        elif slot.unlisted:
            facts.append("the queue no longer lists it")
        for log in sorted(self._logs.glob(f"*{slot.job_id}*")):
            if log.suffix != note.suffix and re.search(rf"(?<!\d){slot.job_id}(?!\d)", log.name):
                with suppress(OSError):
                    if lines := log.read_text(errors="replace").strip().splitlines():
                        ending = printable(" | ".join(lines[-_LOG_LINES:])[-500:])
                        facts.append(f"{printable(log)} ends: {ending}")
        return "; ".join(facts)


def _each(action: Callable[[_Slot], None], slots: Iterable[_Slot]) -> None:
    pool = ThreadPoolExecutor(_COMMANDS_AT_ONCE)
    try:
        list(pool.map(action, slots))
    finally:
        pool.shutdown(cancel_futures=True)
