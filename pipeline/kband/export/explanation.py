"""The text of `kband pair --explain`: why this method, how k grows, and the table of scores."""

from collections.abc import Iterator, Sequence
from textwrap import wrap

from kband.config.alignment import AlignmentOptions
from kband.engine.one_pair import OnePair
from kband.results.alignment import Alignment
from kband.results.cigar import columns

SHORT = 30
"""The table is drawn only if neither sequence is longer than this."""

_PROSE = 90
_IDEAS = {
    "kband": "KBand fills only a band of diagonals, and widens it until the score is proven.",
    "hirschberg": "Hirschberg's method covers the whole table in linear space.",
    "four-russians": "Four Russians fills the whole table by looking up precomputed blocks.",
    "diagonal-transition": "Diagonal transition finds how far each diagonal gets at each penalty.",
    "general-gaps": "The general kernel tries every length of gap at every cell of a band.",
    "lz78": "LZ78 alignment computes only the borders of blocks cut at the sequences' phrases.",
    "block": "Block alignment keeps to the corners of blocks, so its score is a lower bound.",
}


def explain(alignment: Alignment, options: AlignmentOptions) -> Iterator[str]:
    """The lines that explain an alignment. `options` are those that it was made with."""
    scoring = alignment._scoring
    pair = OnePair(alignment.query, alignment.target, scoring, minus=alignment.strand == "-")
    yield f"Scoring: {scoring.describe()}"
    yield ""
    reason = _reason(alignment, pair, options)
    yield from wrap(f"Why {alignment.method}: {reason} {_IDEAS[alignment.method]}", _PROSE)
    yield ""
    yield from wrap(
        "A path that leaves the band of half-width k scores at most the bound U(k). Once the band "
        "scores more, it holds every optimal path. This defines k; a method may skip steps.",
        _PROSE,
    )
    yield ""
    yield from _bands(pair, options.band)
    yield ""
    if max(alignment.query_length, alignment.target_length) > SHORT:
        yield f"The table is drawn for sequences of up to {SHORT} letters."
        return
    path = "; the path is in [brackets]" if alignment.cigar is not None else ""
    yield f"The best scores in the band of k = {alignment.k}, with the query down the side{path}."
    yield ""
    yield from _table(alignment, pair)


def _reason(alignment: Alignment, pair: OnePair, options: AlignmentOptions) -> str:
    if alignment.method == "general-gaps":
        return "no other method takes this gap function."
    if options.band is not None:
        return f"a fixed band of half-width {options.band} was asked for."
    if options.method != "auto":
        return "it was asked for."
    if alignment.method == "diagonal-transition":
        return "the sequences are nearly identical."
    if alignment.method == "kband" and alignment._scoring.gap_function:
        return "it takes every pair with two-piece gap costs."
    m, n = alignment.query_length, alignment.target_length
    corner = max(min(m, n) - pair.narrowest(alignment.score), 0)
    share = 1 - corner * (corner + 1) / ((m + 1) * (n + 1))
    proof = f"The narrowest band that proves this score covers {share:.1%} of the table."
    if alignment.method in ("hirschberg", "four-russians"):
        taken = " It was the one named for such pairs." * (options.dissimilar != "auto")
        return (
            "the lengths, the shared words or a trial band suggested that a band would save "
            f"little.{taken} {proof}"
        )
    return (
        f"the lengths, the shared words and a trial gave no reason to fill the whole table. {proof}"
    )


def _bands(pair: OnePair, fixed: int | None) -> Iterator[str]:
    rows, verdicts = [("k", "band score", "bound U(k)")], [""]
    for k in [fixed] if fixed is not None else (2**power for power in range(32)):
        score, bound = pair.band_score(k), pair.bound(k)
        rows.append((str(k), _number(score), "none" if bound is None else _number(bound)))
        if bound is None or score > bound:
            verdicts.append("proven" + ": the band is the whole table" * (bound is None))
            break
        verdicts.append("not proven" + ": a path outside may tie" * (score == bound))
    for line, verdict in zip(_in_columns(rows, "  "), verdicts, strict=True):
        yield f"  {line}  {verdict}".rstrip()


def _table(alignment: Alignment, pair: OnePair) -> Iterator[str]:
    pair.fill(alignment.k)
    path = set(_cells_of(alignment))

    def shown(i: int, j: int) -> str:
        score = pair.cell(i, j)
        text = "." if score is None else _number(score)
        return f"[{text}]" if (i, j) in path else f" {text} "

    rows = [["", "", *(f"{letter} " for letter in pair.target)]]
    for i, letter in enumerate(f" {pair.query}"):
        rows.append([f"  {letter}", *(shown(i, j) for j in range(len(pair.target) + 1))])
    return (line.rstrip() for line in _in_columns(rows, " "))


def _cells_of(alignment: Alignment) -> Iterator[tuple[int, int]]:
    if alignment.cigar is None:
        return
    i, j = alignment.query_start or 0, alignment.target_start or 0
    if alignment.strand == "-":
        i = alignment.query_length - (alignment.query_end or 0)
    yield i, j
    for operation in columns(alignment.cigar).tobytes().decode():
        i, j = i + (operation != "D"), j + (operation != "I")
        yield i, j


def _in_columns(rows: Sequence[Sequence[str]], between: str) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return (between.join(map(str.rjust, row, widths)) for row in rows)


def _number(score: float) -> str:
    return f"{score:.15g}"
