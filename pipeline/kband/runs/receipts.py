"""What became of a partition. A part counts as finished only once its receipt is written."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Receipt:
    """A finished part."""

    number: int
    pairs: int
    rows: int
    methods: dict[str, int]
    bytes: int
    crc32: str
    seconds: float
    null_distances: int = 0
    spared: int = 0
    """Pairs that were not aligned: ruled out by the index, or copied from an equal pair."""


@dataclass(frozen=True, kw_only=True)
class Failure:
    """A part that could not be made, or was found damaged."""

    number: int
    cause: str


Outcome = Receipt | Failure


@dataclass(frozen=True, kw_only=True)
class Totals:
    """The sum of some receipts."""

    pairs: int
    kept: int
    dropped: int
    aligned: int
    methods: dict[str, int]
    """Kept pairs, by the method that produced them."""
    bytes: int
    seconds: float
    """Summed over all threads."""


def add_up(receipts: Iterable[Receipt]) -> Totals:
    """The totals of these receipts."""
    listed = list(receipts)
    methods: Counter[str] = Counter()
    for receipt in listed:
        methods.update(receipt.methods)
    pairs, kept = sum(receipt.pairs for receipt in listed), methods.total()
    return Totals(
        pairs=pairs,
        kept=kept,
        dropped=pairs - kept,
        aligned=pairs - sum(receipt.spared for receipt in listed),
        methods=dict(methods.most_common()),
        bytes=sum(receipt.bytes for receipt in listed),
        seconds=round(sum(receipt.seconds for receipt in listed), 3),
    )
