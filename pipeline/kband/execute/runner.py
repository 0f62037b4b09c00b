"""One attempt at a run: find the missing parts, have them made, and print a summary."""

import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import pyarrow as pa

from kband.base.atomic import remove_temporaries
from kband.base.errors import KbandWarning, RunError
from kband.base.streams import say
from kband.base.urls import Url
from kband.config import Config
from kband.execute.estimate import warn_if_days
from kband.execute.json_summary import check_summary_file, summary_json, write_summary
from kband.execute.progress import Progress
from kband.execute.resources import budget_of
from kband.execute.summary import closing_lines, labelled, opening_lines
from kband.execute.task import Task
from kband.execute.threads import on_threads
from kband.pairs.partitions import Partition, largest_first, shard_of
from kband.results.distance import warn_of_null_distances
from kband.runs.layout import ALIGNMENTS
from kband.runs.manifest import Manifest
from kband.runs.parts import read_part
from kband.runs.receipts import Failure, Outcome, Receipt, add_up
from kband.runs.run import Run
from kband.runs.status import Status, status_of

if TYPE_CHECKING:
    from distributed import Client

TRIES = 3
# On NFS, a file that a worker has written may stay unseen here for a minute.
_UNSEEN_FOR = 90
Scheduler = Callable[[Sequence[Partition]], Generator[Outcome | None, None, None]]


class Runner:
    """The work of one process on a prepared run: all of it, or its shard."""

    def __init__(
        self, run: Run, config: Config, client: "Client | None" = None, *, recheck: bool = True
    ) -> None:
        """With `recheck`, finished parts on a disk are checked by their bytes, not their sizes."""
        if config.summary:
            check_summary_file(config.summary)
        self._run, self._config, self._client = run, config, client
        self._remote = client is not None or config.remote
        self._started = time.monotonic()
        self._budget = budget_of(config)
        # Each segment is shared out by itself, as the older ones are mostly finished.
        self._share = [
            partition
            for segment in run.manifest.segments
            for partition in (
                shard_of(segment.plan, *config.share) if config.share else segment.plan
            )
        ]
        thorough = recheck and not isinstance(run.path, Url)
        found = run.ledger.outcomes(self._share, thorough=thorough, threads=self._budget.threads)
        self._outcomes = {p.number: each for p, each in zip(self._share, found, strict=True)}
        self._earlier = self.status
        self._warned = False
        self._whole: Status | None = None
        """The status of the whole run, once that is known to be complete."""

    @property
    def status(self) -> Status:
        """The status of the parts that this process is responsible for."""
        return status_of(self._share, self._outcomes.values())

    def finish(self) -> None:
        """Make every missing part. Raises `RunError` if some cannot be made."""
        for _ in self._work(largest_first, bar=True):
            pass
        deadline = time.monotonic() + (_UNSEEN_FOR if self._remote else 0)
        while not self._close() and not self._config.share:
            if time.monotonic() >= deadline:
                raise RunError(f"files were removed while the run went on: {self._run.status()}")
            time.sleep(1)

    def stream(self, *, bar: bool) -> Generator[pa.RecordBatch, None, None]:
        """The rows of a new run in order, as its parts arrive. Each part is removed once read."""
        following = 0
        with closing(self._work(sorted, bar=bar)) as work:
            for _ in work:
                while isinstance(self._outcomes.get(following), Receipt):
                    yield from read_part(self._run.ledger.part(following))
                    self._run.ledger.part(following).unlink()
                    following += 1

    def summarise(self, destination: object) -> None:
        """Say what was done, and where the rows are."""
        seconds = time.monotonic() - self._started
        after = self.status if self._config.share else self._whole or self.status
        if self._config.summary:
            more = {"shard": self._config.shard, "seconds": round(seconds, 3)}
            write_summary(self._config.summary, summary_json(self._run, after, **more))
        if self._config.quiet:
            return
        say(*closing_lines(self._run, self._earlier, after, seconds, destination))
        if self._config.share:
            say(labelled("Run", "complete" if self._whole else "other shards are not done"))

    def _close(self) -> bool:
        """If every part is there, record the totals. Whichever shard ends last does this."""
        manifest, ledger = self._run.manifest, self._run.ledger
        if ledger.count_receipts() < len(manifest.plan):
            return False
        outcomes = ledger.outcomes(manifest.plan, known=self._outcomes)
        if not (status := status_of(manifest.plan, outcomes)).complete:
            return False
        self._whole = status = self._run.recounted(status)
        totals = add_up(outcome for outcome in outcomes if isinstance(outcome, Receipt))
        totals = replace(totals, kept=status.kept, dropped=status.dropped, methods=status.methods)
        now = Manifest.load(ledger.folder).fingerprints
        if manifest.fingerprint not in now:
            raise RunError("another process has replaced the run, or added other sequences to it")
        if now == manifest.fingerprints:
            manifest.save(ledger.folder, totals)
            remove_temporaries(ledger.folder / ALIGNMENTS, abandoned_only=False)
        return True

    def _lacking(self) -> list[Partition]:
        return [
            each for each in self._share if not isinstance(self._outcomes[each.number], Receipt)
        ]

    def _work(
        self, order: Callable[[list[Partition]], list[Partition]], *, bar: bool
    ) -> Generator[None, None, None]:
        """Have the missing parts made. Yields after each part, and a few times a second."""
        if not self._config.quiet:
            say(*opening_lines(self._run, self._earlier, self._config))
        for number, cause in self._earlier.failed.items():
            self._run.ledger.reject(Failure(number=number, cause=cause))
        if not self._lacking():
            return
        with ExitStack() as stack:
            schedule = stack.enter_context(self._scheduler())
            progress = Progress(self._lacking(), bar=bar, quiet=self._config.quiet)
            stack.callback(progress.close)
            for _ in range(TRIES):
                if lacking := self._lacking():
                    for outcome in stack.enter_context(closing(schedule(order(lacking)))):
                        self._record(outcome, progress)
                        yield
        if not (status := self.status).complete:
            raise RunError("\n  ".join([f"the run is {status}", *status.failures()]))
        receipts = (each for each in self._outcomes.values() if isinstance(each, Receipt))
        warn_of_null_distances(sum(receipt.null_distances for receipt in receipts))

    def _record(self, outcome: Outcome | None, progress: Progress) -> None:
        if isinstance(outcome, Receipt):
            progress.advance(self._run.manifest.plan[outcome.number])
        elif isinstance(outcome, Failure):
            self._run.ledger.note_failure(outcome)
            if not self._warned:
                self._warned = True
                notice = f"part {outcome.number} failed, and will be tried again: {outcome.cause}"
                warnings.warn(notice, KbandWarning, stacklevel=2)
        if outcome is not None:
            self._outcomes[outcome.number] = outcome
        progress.show()

    @contextmanager
    def _scheduler(self) -> Iterator[Scheduler]:
        config, lacking = self._config, self._lacking()
        if self._remote:
            from kband.execute.remote import remote_scheduler

            with remote_scheduler(self._run, config, self._client, lacking) as scheduler:
                yield scheduler
        else:
            warn_if_days(self._run, lacking, config, self._budget.threads)
            with closing(Task.of(self._run, config, lacking)) as task:
                yield partial(
                    on_threads,
                    task.make_part,
                    threads=self._budget.threads,
                    stop=task.stop,
                    always_dask=config.parts is not None,
                )
