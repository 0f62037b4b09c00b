"""An alignment as text for people to read."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from kband.base.text import printable

if TYPE_CHECKING:
    from kband.results.alignment import Alignment

WIDTH = 60

# By the mark on the match line: red for a mismatch, yellow for a mild one, cyan for a gap.
_COLOURS = {".": "1;31", ":": "33", " ": "36"}
_ROLES = ("query", "target")
_LABEL = max(map(len, _ROLES))


def draw(alignment: Alignment, *, width: int, colour: bool) -> Iterator[str]:
    """The lines of a summary, then of the alignment. Positions count from 1, ends included."""
    yield from _summary(alignment)
    if not alignment.cigar:
        return
    marks = alignment.match_line
    cuts = [slice(*ends) for ends in pairwise(range(0, len(marks) + width, width))]
    step = -1 if alignment.strand == "-" else 1
    query_from = alignment.query_end if step < 0 else alignment.query_start
    queries = _positions(alignment.gapped_query, cuts, query_from or 0, step)
    targets = _positions(alignment.gapped_target, cuts, alignment.target_start or 0, 1)
    digits = _digits(alignment)

    def line(label: str, letters: str, cut: slice, ends: tuple[int, int]) -> str:
        shown = _paint(letters[cut], marks[cut]) if colour else letters[cut]
        return f"{label:<{_LABEL}} {ends[0]:>{digits}} {shown} {ends[1]}"

    for cut, query, target in zip(cuts, queries, targets, strict=True):
        yield ""
        yield line("query", alignment.gapped_query, cut, query)
        yield (" " * (_LABEL + digits + 2) + marks[cut]).rstrip()
        yield line("target", alignment.gapped_target, cut, target)


def columns_that_fit(alignment: Alignment, line_width: int) -> int:
    """The largest multiple of 10 alignment columns that fits on a line of this width."""
    margins = _LABEL + 2 * _digits(alignment) + 3
    return max(10, (line_width - margins) // 10 * 10)


def _digits(alignment: Alignment) -> int:
    return len(str(max(alignment.query_length, alignment.target_length)))


def _summary(a: Alignment) -> Iterator[str]:
    strand = ", minus strand" if a.strand == "-" else ""
    proof = "" if a.exact else ", not proven optimal"
    facts = {
        "query": _sequence(a.query_id, a.query_length, a.query_start, a.query_end) + strand,
        "target": _sequence(a.target_id, a.target_length, a.target_start, a.target_end),
        "score": f"{a.score:.15g}{proof}",
    }
    if a.evalue is not None:
        facts["E-value"] = f"{a.evalue:.3g} ({a.bit_score:.1f} bits)"
    if a.cigar:
        identity = "" if a.identity is None else f"{percent(a.identity)}: "
        facts["identity"] = (
            f"{identity}{a.matches} matched, {a.mismatches} mismatched, "
            f"{a.insertions} inserted, {a.deletions} deleted"
        )
    if a.distance is not None:
        facts["distance"] = f"{a.distance:.6g}"
    if a.cigar is not None:
        facts["cigar"] = _shortened(a.cigar) or "empty: nothing aligns"
    facts["method"] = f"{a.method}, k = {a.k}"
    return (f"{name:<9} {fact}" for name, fact in facts.items())


def percent(fraction: float) -> str:
    """A fraction as a percentage, never rounded up to 100%."""
    return f"{fraction if fraction >= 1 else min(fraction, 0.9999):.2%}"


def _sequence(name: str, length: int, start: int | None, end: int | None) -> str:
    # Typed sequences have the ids "query" and "target", which would only repeat the label.
    whole = f"length {length}" if name in _ROLES else f"{printable(name)}, length {length}"
    if start is None or end is None or end - start in (0, length):
        return whole
    return f"{whole}, aligned from {start + 1} to {end}"


def _shortened(cigar: str, most: int = 68) -> str:
    return cigar if len(cigar) <= most else cigar[: most - 3].rstrip("0123456789") + "..."


def _positions(letters: str, cuts: list[slice], edge: int, step: int) -> Iterator[tuple[int, int]]:
    """The first and last position in each block; an all-gap block repeats the one before it."""
    last = edge if step > 0 else edge + 1
    for cut in cuts:
        count = len(letters[cut].replace("-", ""))
        first, last = last + step * bool(count), last + step * count
        yield first, last


def _paint(letters: str, marks: str) -> str:
    runs = ((run[1], letters[run.start() : run.end()]) for run in re.finditer(r"(.)\1*", marks))
    return "".join(
        f"\x1b[{_COLOURS[mark]}m{part}\x1b[0m" if mark in _COLOURS else part for mark, part in runs
    )
