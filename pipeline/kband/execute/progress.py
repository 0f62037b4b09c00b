"""What a run says on standard error: a bar on a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from kband.base.quantities import duration, rate
from kband.base.streams import say
from kband.pairs.partitions import Partition

if TYPE_CHECKING:
    import rich.progress

_CLEAR_REST = "\x1b[K"
_BAR_AFTER = 0.3
_FIRST_LINE_AFTER = 10.0
_LONGEST_SILENCE = 600.0


@contextmanager
def reading_shown(*, quiet: bool) -> Iterator[Callable[[int], None]]:
    """A call that takes the count of sequences read, and shows it on a terminal if that is slow."""
    started, shown = time.monotonic(), False

    def show(count: int) -> None:
        nonlocal shown
        if not quiet and time.monotonic() - started > _BAR_AFTER and sys.stderr.isatty():
            shown = True
            print(
                f"Reading  {count:,} sequences", end=_CLEAR_REST + "\r", file=sys.stderr, flush=True
            )

    try:
        yield show
    finally:
        if shown:
            print(end=_CLEAR_REST, file=sys.stderr, flush=True)


class Display:
    """Shows how far some work has come, once it has taken long enough."""

    def __init__(self, *, bar: bool, quiet: bool) -> None:
        self.started = time.monotonic()
        self._quiet = quiet
        self._wants_bar = bar and sys.stderr.isatty()
        self._bar: rich.progress.Progress | None = None
        self._next_line = _FIRST_LINE_AFTER

    def show(self, share: float, describe: Callable[[float], str]) -> None:
        """Redraw the bar, or print a line if one is due. `describe` takes the seconds so far."""
        elapsed = time.monotonic() - self.started
        if self._quiet or elapsed < _BAR_AFTER:
            return
        if self._wants_bar:
            self._bar = self._bar or _start_bar()
            self._bar.update(self._bar.task_ids[0], completed=share, description=describe(elapsed))
        elif elapsed >= self._next_line:
            self._next_line = elapsed + min(elapsed, _LONGEST_SILENCE)
            say(f"{share:4.0%}  {describe(elapsed)}")

    def close(self) -> None:
        """Take the bar away."""
        if self._bar:
            self._bar.stop()


class Progress:
    """The time left goes by estimated work, since pairs may differ a millionfold."""

    def __init__(self, partitions: Sequence[Partition], *, bar: bool, quiet: bool) -> None:
        self._pairs = sum(partition.pairs for partition in partitions)
        self._work = max(1, sum(partition.work for partition in partitions))
        self._done_pairs = self._done_work = 0
        self._measured = 0.0
        self._display = Display(bar=bar, quiet=quiet)

    def advance(self, partition: Partition) -> None:
        """Count a finished partition."""
        self._done_pairs += partition.pairs
        self._done_work += partition.work
        self._measured = time.monotonic() - self._display.started

    def show(self) -> None:
        """Redraw the bar, or print a line if one is due."""
        self._display.show(self._done_work / self._work, self._text)

    def close(self) -> None:
        """Take the bar away."""
        self._display.close()

    def _text(self, elapsed: float) -> str:
        text = f"{self._done_pairs:,} of {self._pairs:,} pairs"
        if not self._done_work:
            return f"{text}, {duration(elapsed)} so far"
        left = max(0, self._measured * self._work / self._done_work - elapsed)
        return f"{text}, {rate(self._done_pairs, self._measured)}, {duration(left)} left"


def _start_bar() -> "rich.progress.Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn

    bar = Progress(
        BarColumn(20),
        TaskProgressColumn(),
        "{task.description}",
        console=Console(stderr=True),
        refresh_per_second=4,
        transient=True,
        redirect_stdout=False,
    )
    bar.add_task("", total=1)
    bar.start()
    return bar
