"""The one module through which clustering aligns: candidates, scores and passing rows."""

import threading
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from kband._kernels import NEVER
from kband.base.arrays import Floats, Integers, take
from kband.config.alignment import ENDS, AlignmentOptions
from kband.engine.aligner import RangeAligner
from kband.pairs.inputs import Inputs
from kband.pairs.pairing import AllVsAll, Cross, Indices, Pairing
from kband.results.rows import Pairs, Rows
from kband.results.table import record_batch
from kband.scoring.scoring import Scoring
from kband.scoring.whole_numbers import whole_numbers
from kband.sequences.sequences import Sequences


class Finder:
    """Finds the passing pairs of one set of sequences. Many threads may use it at once."""

    def __init__(
        self, inputs: Inputs, scoring: Scoring, options: AlignmentOptions, memory: int
    ) -> None:
        self.inputs, self._scoring, self._options, self.memory = inputs, scoring, options, memory
        self._whole = whole_numbers(scoring)
        self._aligners: dict[str | None, RangeAligner] = {}
        self._lock = threading.RLock()
        self._latest: tuple[Indices, Inputs] | None = None
        self.symmetric = _is_symmetric(scoring, options)
        """Whether the candidates of one direction hold those of the other."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Finder, (
            replace(self.inputs, mappings=()),
            self._scoring,
            self._options,
            self.memory,
        )

    def stop(self) -> None:
        """End all aligning, even in the middle of a pair."""
        with self._lock:
            for aligner in (self._aligner(), *self._aligners.values()):
                aligner.stop()

    def all_vs_all(self, members: Indices) -> Inputs:
        """These sequences as indexed inputs of their own, which the tasks of a step share."""
        with self._lock:
            if self._latest is None or not np.array_equal(self._latest[0], members):
                some = self._some(members)
                self._latest = members, self._indexed(some, some, AllVsAll(len(some), len(some)))
            return self._latest[1]

    def cross(self, queries: Indices, targets: Indices) -> Inputs:
        """These sequences against those, as indexed inputs."""
        pairing = Cross(len(queries), len(targets))
        return self._indexed(self._some(queries), self._some(targets), pairing)

    def rows(
        self, inputs: Inputs, start: int, stop: int, ignored: str | None = None
    ) -> Iterator[pa.RecordBatch]:
        """The rows of a range of pairs that pass all filters but the one `ignored`."""
        return self._aligner(ignored).rows(inputs, start, stop)

    def candidates(
        self, inputs: Inputs, start: int, stop: int, floors: Integers | None = None
    ) -> Iterator[tuple[Indices, Indices]]:
        """The pairs of a range that may pass, and may reach their query's floor."""
        for pairs in self._aligner()._batches(inputs, start, stop):
            yield pairs.query, pairs.target

    def floors_above(self, scores: Floats) -> Integers:
        """The least scores, in the kernels' units, that beat these."""
        return (np.rint(scores / float(self._whole.unit)) + 1).clip(min=NEVER).astype(np.int64)

    def scores(self, query: Indices, target: Indices, floor: Integers | int) -> Rows:
        """Rows without paths, of the pairs that reach their floor and may pass."""
        return self._aligner().pairs.scores(self._pairs(query, target, floor))

    def passing(self, query: Indices, target: Indices, floor: Integers | int = NEVER) -> Rows:
        """The rows of the pairs that reach their floor and pass."""
        return self._aligner().pairs.passing(self._pairs(query, target, floor))

    def columns(self, found: Rows) -> pa.RecordBatch:
        """The rows as `kband align` writes them."""
        return record_batch(found, self.inputs, self._scoring, self._options)

    def _pairs(self, query: Indices, target: Indices, floor: Integers | int) -> Pairs:
        pairs = self._aligner().pairs.with_floors(self.inputs, query, target)
        return replace(pairs, floor=np.maximum(pairs.floor, floor))

    def _aligner(self, ignored: str | None = None) -> RangeAligner:
        with self._lock:
            if ignored not in self._aligners:
                unset: dict[str, Any] = {ignored: None} if ignored else {}
                options = replace(self._options, **unset)
                self._aligners[ignored] = RangeAligner(self._scoring, options, memory=self.memory)
            return self._aligners[ignored]

    def _some(self, members: Indices) -> Sequences:
        everyone = self.inputs.queries
        return Sequences(take(everyone.ids, members), take(everyone.letters, members))

    def _indexed(self, queries: Sequences, targets: Sequences, pairing: Pairing) -> Inputs:
        return replace(self.inputs, queries=queries, targets=targets, pairing=pairing)


def is_one_sided(scoring: Scoring, options: AlignmentOptions) -> bool:
    """Whether the mode or a filter asks something of the query that it does not of the target."""
    query, target = ([end in scoring.ends for end in side] for side in (ENDS[:2], ENDS[2:]))
    return query != target or bool(scoring.ends and options.least_coverage)


def _is_symmetric(scoring: Scoring, options: AlignmentOptions) -> bool:
    """Whether the mirror image of any alignment has the same score and passes the same filters."""
    if is_one_sided(scoring, options):
        return False
    # On the minus strand the mirror image is also reversed and complemented.
    if options.strand == "both" and (scoring.matrix or 0 < len(scoring.ends) < len(ENDS)):
        return False
    scores = scoring.substitutions
    return all(score == scores[b, a] for (a, b), score in scores.items())
