"""How far a run has come."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from kband.base.text import counted, printable
from kband.pairs.partitions import Partition
from kband.runs.receipts import Failure, Outcome, Receipt, add_up

_LISTED = 8


@dataclass(frozen=True, kw_only=True)
class Status:
    """The parts of a run, by number, and the pairs in them."""

    done: tuple[int, ...]
    missing: tuple[int, ...]
    failed: dict[int, str]
    """The cause of each failure or damage."""
    pairs: int
    kept: int
    """Pairs of the finished parts that passed the filters: the rows so far."""
    dropped: int
    methods: dict[str, int]
    """Kept pairs, by the method that produced them."""
    bytes: int
    aligned: int = 0
    """Pairs of the finished parts that were aligned. The index spared the others."""

    @property
    def complete(self) -> bool:
        """Whether every part is finished."""
        return not self.missing and not self.failed

    @property
    def parts(self) -> int:
        """How many parts the run has."""
        return len(self.done) + len(self.missing) + len(self.failed)

    def failures(self) -> list[str]:
        """A line for each cause of failure, with the parts that had it."""
        parts_by_cause = defaultdict(list)
        for number, cause in self.failed.items():
            parts_by_cause[cause].append(number)
        lines = [f"{named(parts)}: {printable(cause)}" for cause, parts in parts_by_cause.items()]
        if len(lines) > _LISTED:
            lines[_LISTED:] = [f"and {len(lines) - _LISTED} more causes"]
        return lines

    def __str__(self) -> str:
        return (
            f"{'complete' if self.complete else 'incomplete'}: "
            f"{len(self.done):,} done, {len(self.missing):,} missing and "
            f"{len(self.failed):,} failed of {counted(self.parts, 'part')}"
        )


def status_of(partitions: Sequence[Partition], outcomes: Iterable[Outcome | None]) -> Status:
    """The status of these partitions, given what is known of them."""
    known = {outcome.number: outcome for outcome in outcomes if outcome is not None}
    numbers = sorted(known)
    receipts = [outcome for n in numbers if isinstance(outcome := known[n], Receipt)]
    totals = add_up(receipts)
    return Status(
        done=tuple(receipt.number for receipt in receipts),
        missing=tuple(each.number for each in partitions if each.number not in known),
        failed={n: failure.cause for n in numbers if isinstance(failure := known[n], Failure)},
        pairs=sum(partition.pairs for partition in partitions),
        kept=totals.kept,
        dropped=totals.dropped,
        methods=totals.methods,
        bytes=totals.bytes,
        aligned=totals.aligned,
    )


def named(numbers: Sequence[int]) -> str:
    """Part numbers as text, such as `part 3` or `parts 0-4, 9`."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    shown = [f"{first}-{last}" if last > first else str(first) for first, last in runs[:_LISTED]]
    more = ", ..." if len(runs) > _LISTED else ""
    return f"part{'' if len(numbers) == 1 else 's'} {', '.join(shown)}{more}"
