"""With an index, a job has exactly the rows that it has when every pair is visited."""

import os
import random

import pytest

from harness import AMINO_ACIDS, LEVELS, mutated
from kband.index.filters import Design
from kband.sequences.strands import reverse_complement
from searching import Search, planted, random_sequence

# For a longer search, set KBAND_SEEDS.
SEEDS = range(int(os.environ.get("KBAND_SEEDS", "60")))

FOR_ANY = [
    {"preset": "edit"},
    {"preset": "simple"},
    {"preset": "lcs"},
    {"match": 1.5, "mismatch": 0.7, "gap_open": 2.1, "gap_extend": 0.3},
    {"match": 3, "mismatch": 2, "gap_open": 4, "gap_extend": 0},
    {"match": 1, "mismatch": 9, "gap_open": 2, "gap_extend": 1},
    {"match": 2, "mismatch": 4, "gap_function": "two-piece:6,2,25,1"},
]
FOR_DNA = [
    {},
    {},
    {},
    {"band": 2},
    {"preset": "vsearch"},
    {"matrix": "NUC.4.4", "gap_open": 10, "gap_extend": 0.5},
]
FOR_PROTEINS = [{}, {}, {"matrix": "PAM250", "gap_open": 7.5, "gap_extend": 0.1}]
MODES = [{}] * 5 + [{"mode": mode} for mode in ("fitting", "fitting", "overlap", "local")]
MODES += [{"free_ends": ends} for ends in ("target-end", "query-start", "query-end,target-start")]
IDENTITIES = ["columns"] * 3 + ["with-ends", "shorter", "no-end-gaps", "no-gaps"]


def relatives(chance, letters, odd):
    """Families with edits of each kind, fragments, repeats, odd letters and an empty sequence."""
    found = []
    for _ in range(3):
        ancestor = random_sequence(chance, chance.choice([5, 14, 33, 70, 150]), letters)
        if chance.random() < 0.15:
            ancestor = (ancestor[: chance.randint(1, 3)] * 150)[: len(ancestor)]
        found.append(ancestor)
        for edits in range(1, min(7, len(ancestor))):
            kinds = chance.choice(["X", "I", "D", "XID"])
            found.append(planted(chance, ancestor, edits, letters, kinds))
        found.append(mutated(chance, ancestor, 0.04, letters, 12))
        found.append(planted(chance, ancestor, chance.randint(1, 4), odd, "X"))
        found.append(ancestor[chance.randint(0, 4) : -chance.randint(1, 20)])
        found.append(
            random_sequence(chance, 9, letters) + found[-4] + random_sequence(chance, 20, letters)
        )
    found += [
        chance.choice([str, str.lower])(each)
        for each in chance.choices(found, k=chance.choice([0, 12]))
    ]
    chance.shuffle(found)
    return found


def thresholds(chance, rows):
    """Each is the very value of some row, so that pairs lie at it, just above and just below."""
    close = sorted(rows, key=lambda row: -(row["identity"] or 0))
    row = chance.choice(close[: len(close) // 5 + 1])
    span = (row["query_end"] - row["query_start"]) / max(row["query_length"], 1)
    known = {
        "min_identity": row["identity"] or 0,
        "max_edits": row["mismatches"] + row["insertions"] + row["deletions"],
        "min_score": row["score"],
        "top": chance.choice([1, 1, 2, 5]),
    }
    chosen = {name: known[name] for name in chance.sample(list(known), chance.choice([1, 1, 2]))}
    return chosen | ({"min_coverage": span} if chance.random() < 0.5 else {})


def random_job(chance):
    protein = chance.random() < 0.3
    sequences = relatives(chance, *((AMINO_ACIDS, "XBZ") if protein else ("ACGT", "NRYU")))
    options = chance.choice(FOR_ANY + (FOR_PROTEINS if protein else FOR_DNA) * 2) | {
        "alphabet": "protein" if protein else "dna",
        "ambiguous": chance.choice(["literal", "mismatch", "compatible", "neutral"]),
        "identity": chance.choice(IDENTITIES),
        **chance.choice(MODES),
    }
    if options.get("preset") == "vsearch":  # its end gaps are those of a global alignment
        options |= {"mode": "global", "free_ends": None}
    if not protein and chance.random() < 0.3:
        options["strand"] = "both"
        sequences[::3] = map(reverse_complement, sequences[::3])
    sides = [sequences] if chance.random() < 0.5 else [sequences[:25], sequences[15:]]
    return sides, options


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_job(seed):
    chance = random.Random(seed)
    sides, options = random_job(chance)
    unfiltered = Search(*sides, **options).every_pair().to_pylist()
    for limits in [{}] * (seed % 4 == 0) + [thresholds(chance, unfiltered) for _ in range(3)]:
        job = Search(*sides, **options, **limits)
        expected, pairing = job.every_pair(), job.inputs.pairing
        cuts = chance.sample(range(len(pairing)), chance.choice([0, 3]))
        if "top" in limits:
            cuts = [pairing.start_of(pairing.query_of(cut)) for cut in cuts]
        designs = [None, Design(word=chance.randint(1, 12))]
        if not job.scoring.ends:
            designs.append(Design(kept=chance.choice([1, 2, 3, 13])))
        for design in designs:
            found = job.indexed(design, cuts, chance.choice(LEVELS), chance.choice([None, 20_000]))
            assert found.equals(expected), (options, limits, design, cuts)
