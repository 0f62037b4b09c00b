"""The one module through which clustering aligns: candidates, scores and passing rows."""

import threading
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from kband._kernels import NEVER
from kband.base.arrays import Floats, Integers
from kband.clustering.candidates import Targets
from kband.config import Config
from kband.config.alignment import ENDS, AlignmentOptions
from kband.config.job import alignment_options
from kband.engine.batches import PairAligner
from kband.index.bounds import bounds_for
from kband.pairs.inputs import Inputs
from kband.pairs.pairing import Indices
from kband.results.rows import Pairs, Rows
from kband.results.table import record_batch
from kband.scoring.scoring import Scoring
from kband.scoring.whole_numbers import whole_numbers


class Finder:
    """Finds the passing pairs of one set of sequences. Many threads may use it at once."""

    def __init__(
        self, inputs: Inputs, copies: Indices, scoring: Scoring, config: Config, memory: int
    ) -> None:
        self.inputs, self.memory = inputs, memory
        self._copies, self._scoring, self._config = copies, scoring, config
        self._options = alignment_options(config)
        self.bounds = (
            None if config.no_index else bounds_for(scoring, self._options, inputs.letters)
        )
        self.symmetric = _is_symmetric(scoring, config)
        """Whether the candidates of one direction hold those of the other."""
        self._aligners: dict[str | None, PairAligner] = {}
        self._latest: Targets | None = None
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        arguments = self._copies, self._scoring, self._config, self.memory
        return Finder, (replace(self.inputs, mappings=()), *arguments)

    def stop(self) -> None:
        """End all aligning, even in the middle of a pair."""
        for aligner in (self._aligner(), *self._aligners.values()):
            aligner.engine.stop()

    def targets(self, chosen: Indices) -> Targets:
        """An index of these sequences. The latest is kept, so the tasks of a step share it."""
        with self._lock:
            if self._latest is None or not np.array_equal(self._latest.chosen, chosen):
                self._latest = Targets(self.inputs.queries, chosen, self.bounds)
            return self._latest

    def floors_above(self, scores: Floats) -> Integers:
        """The least scores, in the kernels' units, that beat these."""
        whole = np.rint(scores / float(whole_numbers(self._scoring).unit))
        return (whole + 1).clip(min=NEVER).astype(np.int64)

    def scores(self, query: Indices, target: Indices, floor: Integers) -> Rows:
        """Rows without paths, of the pairs that reach their floor and may pass."""
        return self._aligner().scores(self._pairs(query, target, floor))

    def traced(self, scored: Rows) -> Rows:
        """Those of the rows from `scores` that pass once they have their paths."""
        return scored if self._options.score_only else self._aligner().traced(scored, self.inputs)

    def passing(self, query: Indices, target: Indices, floor: Integers | int = NEVER) -> Rows:
        """The rows of the pairs that reach their floor and pass."""
        return self._aligner().passing(self._pairs(query, target, floor))

    def rows(self, query: Indices, target: Indices, ignored: str | None = None) -> pa.RecordBatch:
        """The rows that pass all filters but the one `ignored`. Equal pairs are aligned once."""
        aligner, keys = self._aligner(ignored), self._keys(query, target)
        _, once = np.unique(keys, return_index=True)
        found = aligner.passing(aligner.with_floors(self.inputs, query[once], target[once]))
        passed = self._keys(found.query, found.target)
        kept = np.isin(keys, passed)
        found = found.take(np.searchsorted(passed, keys[kept]))
        return self.columns(replace(found, query=query[kept], target=target[kept]))

    def columns(self, found: Rows) -> pa.RecordBatch:
        """The rows as `kband align` writes them."""
        return record_batch(found, self.inputs, self._scoring, self._options)

    def _keys(self, query: Indices, target: Indices) -> Integers:
        return self._copies[query] * len(self._copies) + self._copies[target]

    def _pairs(self, query: Indices, target: Indices, floor: Integers | int) -> Pairs:
        pairs = self._aligner().with_floors(self.inputs, query, target)
        return replace(pairs, floor=np.maximum(pairs.floor, floor))

    def _aligner(self, ignored: str | None = None) -> PairAligner:
        if ignored not in self._aligners:
            unset: dict[str, Any] = {ignored: None} if ignored else {}
            aligner = PairAligner(self._scoring, replace(self._options, **unset), self.memory)
            self._aligners.setdefault(ignored, aligner)
        return self._aligners[ignored]


def is_one_sided(scoring: Scoring, options: AlignmentOptions) -> bool:
    """Whether the mode or a filter asks something of the query that it does not of the target."""
    query, target = ([end in scoring.ends for end in side] for side in (ENDS[:2], ENDS[2:]))
    return query != target or bool(scoring.ends and options.least_coverage)


def _is_symmetric(scoring: Scoring, options: AlignmentOptions) -> bool:
    """Whether the mirror image of any alignment has the same score and passes the same filters."""
    if is_one_sided(scoring, options) or options.max_evalue is not None:
        return False
    # On the minus strand the mirror image is also reversed and complemented.
    if options.strand == "both" and (scoring.matrix or 0 < len(scoring.ends) < len(ENDS)):
        return False
    scores = scoring.substitutions
    return all(score == scores[b, a] for (a, b), score in scores.items())
