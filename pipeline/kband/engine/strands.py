"""The better strand of a pair. Both are scored first, and only the winner is traced."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from kband._kernels import NEVER
from kband.engine.kernels import Engine
from kband.pairs.inputs import Inputs
from kband.results.rows import Pairs, Rows
from kband.sequences.letters import canonical
from kband.sequences.strands import reverse_complement

# For pairs this long it pays to guess the strand: its score then cuts the other one short.
_LONG = 3000
_WORDS, _WORD = 64, 12


def on_better_strand(engine: Engine, pairs: Pairs) -> Rows:
    """Each pair's row without a path; a tie goes to the forward strand."""
    minus = _likely_minus(pairs)
    first = _on_strands(engine, pairs, minus, trace=False)
    floor = np.where(first.score == NEVER, pairs.floor, first.score + ~minus)
    second = _on_strands(engine, replace(pairs, floor=floor), ~minus, trace=False)
    rows = np.arange(len(pairs)) + len(pairs) * (second.score != NEVER)
    return Rows.joined([first, second]).take(rows)


def traced(engine: Engine, found: Rows, inputs: Inputs) -> Rows:
    """The same rows with their paths."""
    pairs = Pairs(inputs, found.query, found.target, found.score)
    return _on_strands(engine, pairs, found.minus, trace=True)


def _on_strands(engine: Engine, pairs: Pairs, minus: NDArray[np.bool_], *, trace: bool) -> Rows:
    strands = [engine.align(pairs[minus == it], minus=it, trace=trace) for it in (False, True)]
    return Rows.joined(strands).take(np.argsort(np.argsort(minus, kind="stable")))


def _likely_minus(pairs: Pairs) -> NDArray[np.bool_]:
    """Whether the target has more of some words of the query reversed than as they are."""
    queries, targets = pairs.inputs.queries, pairs.inputs.targets
    shorter = np.minimum(queries.lengths(pairs.query), targets.lengths(pairs.target))
    minus = np.zeros(len(pairs), np.bool_)
    for row in np.flatnonzero(shorter >= _LONG):
        query = canonical(queries.letters[pairs.query[row]].as_py(), "dna")
        target = canonical(targets.letters[pairs.target[row]].as_py(), "dna")
        lead = 0
        for start in range(0, len(query) - _WORD, len(query) // _WORDS):
            word = query[start : start + _WORD]
            lead += (reverse_complement(word) in target) - (word in target)
            if abs(lead) == 2:
                break
        minus[row] = lead > 0
    return minus
