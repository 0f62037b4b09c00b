"""One pair's band scores, table and optimal paths, for `--explain` and `--all`."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from kband import _kernels
from kband.base.arrays import from_strings
from kband.base.errors import ConfigError
from kband.config.alignment import AlignmentOptions
from kband.engine.aligner import DEFAULT_MEMORY
from kband.engine.kernels import Engine, encoded, native_scheme, rows_in
from kband.engine.paths import count_paths, each_path
from kband.pairs.inputs import Inputs
from kband.pairs.pairing import Paired
from kband.results.rows import Pairs
from kband.results.table import record_batch
from kband.scoring.scoring import Scoring
from kband.scoring.whole_numbers import whole_numbers
from kband.sequences.sequences import Sequences
from kband.sequences.strands import reverse_complement

T = TypeVar("T")


class OnePair:
    """A query, on one of its strands, and a target. Scores are in the user's terms."""

    def __init__(self, query: str, target: str, scoring: Scoring, *, minus: bool) -> None:
        self.query, self.target = reverse_complement(query) if minus else query, target
        self._scoring, self._whole, self._minus = scoring, whole_numbers(scoring), minus
        queries, targets = (
            Sequences(from_strings([""]), from_strings([s])) for s in (query, target)
        )
        inputs = Inputs(queries, targets, Paired(1, 1), scoring.alphabet, frozenset())
        first = np.zeros(1, np.int64)
        self._pairs = Pairs(inputs, first, first, first + _kernels.NEVER)
        self._native = _kernels.OnePair(
            native_scheme(scoring),
            self._whole.gap_costs,
            encoded(self.query, scoring.alphabet),
            encoded(target, scoring.alphabet),
        )

    def band_score(self, k: int) -> float:
        """The best score of a path inside the band of this half-width."""
        engine = Engine(self._scoring, AlignmentOptions(band=k), DEFAULT_MEMORY // 4)
        found = _interruptibly(
            lambda: engine.align(self._pairs, minus=self._minus, trace=False), engine.stop
        )
        return self._as_float(int(found.score[0]))

    def bound(self, k: int) -> float | None:
        """U(k), or None if the band is the whole table."""
        whole_table = k >= min(len(self.query), len(self.target))
        return None if whole_table else self._as_float(self._native.bound(k))

    def narrowest(self, score: float) -> int:
        """The least half-width that holds every path of this score."""
        return self._native.narrowest(round(Fraction(score) / self._whole.unit))

    def fill(self, k: int) -> None:
        """Fill the band that the methods below read."""
        try:
            _interruptibly(lambda: self._native.fill(k), self._native.stop)
        except _kernels.TooLarge as error:
            raise ConfigError(
                f"to keep all its optimal paths, {error}, the limit: take a part of the sequences"
            ) from None

    def cell(self, i: int, j: int) -> float | None:
        """The best score after so many letters of the query and the target, if in the band."""
        score = self._native.cell(i, j)
        return None if score == _kernels.NEVER else self._as_float(score)

    def best(self) -> float | None:
        """The best score in the band."""
        return self.cell(*self._native.ends()[0][:2])

    def count(self) -> int:
        """How many optimal paths there are."""
        return count_paths(self._native)

    def rows(self, options: AlignmentOptions) -> Iterator[dict[str, Any]]:
        """The columns from `strand` on, for each optimal path; the standard one is first."""
        for nodes in each_path(self._native):
            found = rows_in(self._native.row(nodes), self._pairs, minus=self._minus, trace=True)
            batch = record_batch(found, self._pairs.inputs, self._scoring, options)
            names = batch.schema.names
            yield batch.select(names[names.index("strand") :]).to_pylist()[0]

    def _as_float(self, score: int) -> float:
        return float(self._whole.as_floats(np.array([score]))[0])


def _interruptibly(work: Callable[[], T], stop: Callable[[], None]) -> T:
    """Run `work` on another thread, since a thread inside a kernel cannot react to Ctrl-C."""
    with ThreadPoolExecutor(1) as pool:
        try:
            return pool.submit(work).result()
        except KeyboardInterrupt:
            stop()
            raise
