"""Sequences planted around a threshold, and a job's rows with and without an index."""

import os
from itertools import pairwise
from unittest.mock import patch

import pyarrow as pa

from harness import LEVELS, inputs_of
from kband.config.alignment import AlignmentOptions
from kband.engine.aligner import RangeAligner, Tally
from kband.index.index import build_index
from kband.pairs.inputs import Inputs
from kband.pairs.pairing import AllVsAll, Cross
from kband.results.columns import schema_for
from kband.scoring.resolve import resolve_scoring


def random_sequence(chance, length, letters="ACGT"):
    return "".join(chance.choices(letters, k=length))


def planted(chance, sequence, edits, letters="ACGT", kinds="XID", places=None):
    """A copy with so many edits. By default they are evenly spaced, to spoil the most words."""
    if places is None:
        places = [
            int((x + chance.random() / 4 + 0.4) * len(sequence) / edits) for x in range(edits)
        ]
    out = list(sequence)
    for place in sorted(places, reverse=True):
        other = chance.choice([letter for letter in letters if letter != sequence[place]])
        out[place] = {"X": other, "I": other + sequence[place], "D": ""}[chance.choice(kinds)]
    return "".join(out)


def job_inputs(queries, targets=None):
    if targets is not None:
        return inputs_of(queries, targets, Cross)
    both = inputs_of(queries, queries, AllVsAll)
    return Inputs(both.queries, both.queries, both.pairing, both.alphabet, both.letters)


class Search:
    """One job, which can be run in either way."""

    def __init__(self, queries, targets=None, **options):
        self.options = AlignmentOptions(**options)
        self.inputs = job_inputs(queries, targets).paired_for(self.options)
        self.scoring = resolve_scoring(self.options, "dna", self.inputs.letters)
        self.aligned = 0

    def index(self, design=None):
        return build_index(self.inputs, self.scoring, self.options, design)

    def every_pair(self):
        return self._rows(None, ())

    def indexed(self, design=None, cuts=(), level=LEVELS[-1], memory=None):
        with patch.dict(os.environ, KBAND_SIMD=level):
            return self._rows(self.index(design), cuts, memory)

    def _rows(self, index, cuts, memory=None):
        aligner = RangeAligner(self.scoring, self.options, memory=memory)
        ends = sorted({0, *cuts, len(self.inputs.pairing)})
        batches, self.aligned = {}, 0
        # The last range goes first, as partitions may be done in any order.
        for start, stop in reversed(list(pairwise(ends))):
            tally = Tally()
            batches[start] = list(aligner.rows(self.inputs, start, stop, index, tally))
            self.aligned += stop - start - tally.spared
        in_order = [batch for start in sorted(batches) for batch in batches[start]]
        return pa.Table.from_batches(in_order, schema_for(self.options)).drop("method")
