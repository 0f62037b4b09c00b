"""Seeded pairs, and one way to run them through any method, SIMD level and budget."""

import os
import random
from fractions import Fraction
from itertools import combinations
from unittest.mock import patch

import pyarrow as pa
from Bio.Align import substitution_matrices

import oracle
from kband import _kernels
from kband.base.arrays import from_strings
from kband.config.alignment import ENDS, AlignmentOptions
from kband.engine.aligner import RangeAligner
from kband.pairs.inputs import Inputs
from kband.pairs.pairing import Paired
from kband.results.columns import SCHEMA
from kband.scoring.resolve import resolve_scoring
from kband.sequences.sequences import Sequences

LEVELS = _kernels.levels()
AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"


def plain(match, mismatch, gap_open, gap_extend):
    return {"match": match, "mismatch": mismatch, "gap_open": gap_open, "gap_extend": gap_extend}


SCORINGS = {
    "dna": plain(2, 4, 6, 2),
    "simple": plain(1, 1, 2, 2),
    "edit": plain(0, 1, 1, 1),
    "lcs": plain(1, 1, 0, 0),
    "free extension": plain(3, 2, 4, 0),
    "dear mismatch": plain(1, 300, 3, 1),
    "decimal": plain(1.5, 0.7, 2.1, 0.3),
    "full bytes": plain(41, 90, 35, 20),
    "past bytes": plain(100, 77, 210, 13),
    "past words": plain(40001, 30000, 70000, 999),
    "blosum": {"matrix": "BLOSUM62", "gap_open": 12, "gap_extend": 1},
    "blosum linear": {"matrix": "BLOSUM62", "gap_open": 4, "gap_extend": 4},
    "blosum decimal": {"matrix": "BLOSUM62", "gap_open": 10.5, "gap_extend": 0.05},
    "nuc": {"matrix": "NUC.4.4", "gap_open": 10, "gap_extend": 0.5},
}
TABLED = {"simple", "edit", "lcs"}
MODES = [{"free_ends": ends} for size in range(5) for ends in combinations(ENDS, size)]
MODES.append({"mode": "local"})


def mode_name(mode):
    return mode.get("mode") or "+".join(mode["free_ends"]) or "global"


def letters_for(scoring):
    return {"BLOSUM62": AMINO_ACIDS, "NUC.4.4": "ACGT" * 12 + "NR"}.get(
        scoring.get("matrix"), "ACGT"
    )


def mutated(chance, sequence, rate, letters, longest_gap=1):
    out, skip = [], 0
    for letter in sequence:
        if skip:
            skip -= 1
        elif chance.random() >= rate:
            out.append(letter)
        elif (kind := chance.random()) < 0.5:
            out.append(chance.choice(letters))
        elif kind < 0.75:
            out += [letter, *chance.choices(letters, k=chance.randint(1, longest_gap))]
        else:
            skip = chance.randrange(longest_gap)
    return "".join(out)


def random_pair(chance, length, letters="ACGT"):
    """From one of several models: point edits, long gaps, repeats, overhangs, unrelated."""
    model = chance.randrange(6)
    query = "".join(chance.choices(letters, k=length))
    if model == 0:
        query = (query[: chance.randint(1, 4)] * length)[:length]
    if model == 1:
        return query, "".join(chance.choices(letters, k=chance.randint(0, length + length // 2)))
    rate = chance.choice([0, 0.01, 0.03, 0.1, 0.3])
    target = mutated(chance, query, rate, letters)
    if model == 2:
        target = mutated(chance, target, 3 / (length + 3), letters, 1 + length // 3)
    if model == 3:
        flank = "".join(chance.choices(letters, k=chance.randint(0, length // 2)))
        target = flank[::2] + target[chance.randint(0, length // 3) :] + flank[1::2]
    return (query, target) if chance.random() < 0.5 else (target, query)


def random_pairs(seed, lengths, letters="ACGT"):
    chance = random.Random(seed)
    return [random_pair(chance, length, letters) for length in lengths]


def inputs_of(queries, targets, pairing=Paired):
    def sequences(strings):
        return Sequences(from_strings([str(i) for i in range(len(strings))]), from_strings(strings))

    letters = frozenset("".join([*queries, *targets]).upper())
    numbering = pairing(len(queries), len(targets))
    return Inputs(sequences(queries), sequences(targets), numbering, "dna", letters)


def aligner_for(inputs, *, level=LEVELS[-1], memory=None, **options):
    options = AlignmentOptions(**options)
    scoring = resolve_scoring(options, inputs.alphabet, inputs.letters)
    with patch.dict(os.environ, KBAND_SIMD=level):
        return RangeAligner(scoring, options, memory=memory)


def kernels_run(inputs, **options):
    """The table, and how many cells each inner loop filled for it."""
    aligner = aligner_for(inputs, **options)
    batches = list(aligner.rows(inputs, 0, len(inputs.pairing)))
    return pa.Table.from_batches(batches, SCHEMA), aligner.engine.cells_by_kernel


def table_of(inputs, **options):
    return kernels_run(inputs, **options)[0]


def rows_of(pairs, **options):
    return table_of(inputs_of(*zip(*pairs, strict=True)), **options).to_pylist()


def row_of(query, target, **options):
    (row,) = rows_of([(query, target)], **options)
    return row


def expected_rows(
    pairs,
    *,
    gap_open,
    gap_extend,
    mode=None,
    free_ends=(),
    band=None,
    end_gap_open=None,
    end_gap_extend=None,
    **letters,
):
    """The oracle's rows, computed in hundredths so that decimals are exact."""

    def whole(number):
        return int(Fraction(str(number)) * 100)

    if "matrix" in letters:
        matrix = substitution_matrices.load(letters["matrix"])
        scores = {pair: whole(value) for pair, value in matrix.items()}
    else:
        match, mismatch = whole(letters["match"]), -whole(letters["mismatch"])
        scores = {(a, b): match if a == b else mismatch for a in "ACGT" for b in "ACGT"}
    local = mode == "local"
    rules = max(scores.values()), whole(gap_open), whole(gap_extend), ENDS if local else free_ends
    at_ends = None if end_gap_open is None else (whole(end_gap_open), whole(end_gap_extend))
    rows = [
        oracle.align(*pair, lambda a, b: scores[a, b], *rules, local, band, at_ends)
        for pair in pairs
    ]
    return [row | {"score": row["score"] / 100} for row in rows]


def assert_rows(pairs, expected, **options):
    """A failure prints the case, ready to be a test of its own."""
    for pair, row, wanted in zip(pairs, rows_of(pairs, **options), expected, strict=True):
        names = [name for name in wanted if name != "method"]
        if options.get("score_only"):
            names = ["score", "k", "exact"]
        got = {name: row[name] for name in names}
        assert got == {name: wanted[name] for name in names}, f"row_of(*{pair}, **{options})"
