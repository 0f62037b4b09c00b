"""Calls the compiled kernels, once for each batch of pairs and each strand."""

from collections import Counter
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from kband import _kernels
from kband.base.arrays import text_array
from kband.base.errors import ConfigError
from kband.base.simd import simd_level
from kband.config.alignment import ENDS, AlignmentOptions, Alphabet
from kband.engine.limits import LINEAR_GAPS, check_method
from kband.results.rows import FIGURES, METHODS, Pairs, Rows
from kband.scoring.scoring import Scoring
from kband.scoring.whole_numbers import whole_numbers
from kband.sequences.letters import LETTERS, PLAIN, canonical, letters_by_byte

_CODES = {letter: code for code, letter in enumerate(LETTERS, 1)}


class Engine:
    """The kernels, set up for one scoring and method."""

    def __init__(self, scoring: Scoring, options: AlignmentOptions, memory: int) -> None:
        check_method(scoring, options)
        scheme = native_scheme(scoring)
        asked = options.dissimilar if options.method == "auto" else options.method
        if asked == "four-russians" and not scheme.block_side:
            raise ConfigError(f"Four Russians cannot be used: {_why_no_blocks(scoring)}")
        coding, complement = _codings(scoring.alphabet)
        self._method = options.method
        self.cells_by_kernel: Counter[str] = Counter()
        """How many cells each inner loop has filled. Threads may lose each other's counts."""
        self._native = _kernels.Engine(
            scheme,
            method=METHODS[options.method],
            dissimilar=METHODS[options.dissimilar],
            band=options.band,
            memory=memory,
            level=simd_level(),
            coding=coding,
            complement=complement,
            typical=sum(1 << _CODES[letter] for letter in PLAIN[scoring.alphabet]),
            gap_costs=whole_numbers(scoring).gap_costs,
        )
        self.align_one = self._native.align_one

    @property
    def cells(self) -> int:
        """How many cells the kernels have filled."""
        return sum(self.cells_by_kernel.copy().values())

    def stop(self) -> None:
        """Make every call of `align`, running or to come, raise `Stopped`."""
        self._native.stop()

    def align(self, pairs: Pairs, *, minus: bool = False, trace: bool) -> Rows:
        """A row for each pair; its score is `NEVER` if it is below the pair's floor."""
        queries, targets = pairs.inputs.queries, pairs.inputs.targets
        try:
            rows = self._native.align(
                _kernels.Side(queries.offsets, queries.data, pairs.query),
                _kernels.Side(targets.offsets, targets.data, pairs.target),
                pairs.floor,
                minus=minus,
                trace=trace,
            )
        except _kernels.TooLarge as error:
            raise ConfigError(
                f"with method {self._method}, {error}, its limit: method auto takes any length"
            ) from None
        self.cells_by_kernel.update(rows.cells)
        return rows_in(rows, pairs, minus=minus, trace=trace)


def rows_in(rows: _kernels.Rows, pairs: Pairs, *, minus: bool, trace: bool) -> Rows:
    """The kernels' rows for these pairs, with coordinates on the forward query."""
    found = Rows(
        query=pairs.query,
        target=pairs.target,
        score=rows.scores,
        k=rows.ks,
        method=rows.methods,
        exact=rows.exact,
        minus=np.full(len(pairs), minus),
        figures=rows.figures.reshape(len(FIGURES) * trace, len(pairs)),
        cigar=text_array(rows.cigar_offsets, rows.cigars) if trace else None,
    )
    if not (minus and trace):
        return found
    figures = found.figures.copy()
    start, end = FIGURES.index("query_start"), FIGURES.index("query_end")
    figures[[start, end]] = pairs.inputs.queries.lengths(pairs.query) - figures[[end, start]]
    return replace(found, figures=figures)


def encoded(letters: str, alphabet: Alphabet) -> list[int]:
    """The kernels' code for each letter."""
    return [_CODES.get(letter, _CODES["X"]) for letter in canonical(letters, alphabet)]


@cache
def _codings(alphabet: Alphabet) -> tuple[list[int], list[int]]:
    """For each byte, the code of its letter, and of that letter's complement."""
    letters, complements = letters_by_byte(alphabet)
    return encoded(letters, alphabet), encoded(complements, alphabet)


@lru_cache(maxsize=32)
def native_scheme(scoring: Scoring) -> _kernels.Scheme:
    """The scoring as the kernels take it."""
    whole = whole_numbers(scoring)
    scores = [[0] * 32 for _ in range(32)]
    equal = [[False] * 32 for _ in range(32)]
    for (a, b), score in whole.substitutions.items():
        scores[_CODES[a]][_CODES[b]] = score
        equal[_CODES[a]][_CODES[b]] = (a, b) in scoring.matching
    # U is never encoded in nucleotides. As a plain letter it keeps the table regular.
    if scoring.alphabet == "dna":
        for a, b in ("UT", "TU"):
            scores[_CODES[a]][_CODES[b]] = scores[_CODES["A"]][_CODES["T"]]
    return _kernels.Scheme(
        scores=scores,
        equal=equal,
        gap_open=whole.gap_open,
        gap_extend=whole.gap_extend,
        free_ends=[end in scoring.ends for end in ENDS],
        local=scoring.mode == "local",
        short_piece=whole.short_piece,
        end_gaps=whole.end_gaps,
    )


def _why_no_blocks(scoring: Scoring) -> str:
    if scoring.mode == "local":
        return "its blocks hold only offsets, and local mode needs the scores themselves"
    if scoring.gap_open != scoring.gap_extend:
        return LINEAR_GAPS
    return "these scores have too many different values or offsets for a table of blocks"
