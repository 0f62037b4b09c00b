"""Each kind of work reaches the inner loop that is meant for it, and gives the scalar rows there.

A SIMD level that this CPU or this build lacks is skipped by name.
"""

import random

import pytest

from harness import LEVELS, SCORINGS, inputs_of, kernels_run, letters_for, mutated, plain, table_of
from kband.pairs.pairing import Cross

LOCAL = {"mode": "local"}
TWO_PIECES = {"gap_function": "two-piece:6,2,25,1"}
WHOLE_TABLE = {"method": "hirschberg"}
MANY = 64  # fills the lanes of any level

# The options; the number of targets, their length and their share of edits; the loop.
WORK = {
    "one pair": (SCORINGS["dna"], 1, 900, 0.15, "strips-8"),
    "large scores": (SCORINGS["past bytes"], 1, 900, 0.15, "strips-16"),
    "huge scores": (SCORINGS["past words"], 1, 900, 0.15, "strips-32"),
    "one local pair": (LOCAL, 1, 900, 0.15, "strips-16"),
    "local past 16 bits": (plain(61, 70, 90, 9) | LOCAL, 1, 1200, 0.05, "strips-32"),
    "two pieces": (TWO_PIECES, 1, 900, 0.15, "strips-8"),
    "two pieces, local": (TWO_PIECES | LOCAL, 1, 900, 0.15, "strips-32"),
    "unit costs": (SCORINGS["edit"], 1, 2600, 0.15, "bit-vectors"),
    "near-identical": (SCORINGS["dna"], 1, 2600, 0.005, "diagonal-transition"),
    "blocks": (SCORINGS["edit"] | {"method": "four-russians"}, 1, 900, 0.15, "four-russians"),
    "too narrow a band": (SCORINGS["dna"] | {"band": 40}, 1, 900, 0.3, "fenced-rows"),
    "many pairs": (SCORINGS["dna"], MANY, 200, 0.2, "lanes-8"),
    "many distant relatives": (SCORINGS["dna"], MANY, 1500, 0.3, "lcs-lanes"),
    "many with a matrix": (SCORINGS["blosum"], MANY, 200, 0.2, "lanes-8"),
    "many with end gaps": ({"preset": "vsearch"}, MANY, 200, 0.2, "lanes-8"),
    "many local relatives": (LOCAL | {"method": "kband"}, MANY, 400, 0.1, "lanes-16"),
    "many unit costs": (SCORINGS["edit"] | {"score_only": True}, MANY, 200, 0.2, "bit-lanes"),
    "many near-identical": (SCORINGS["dna"], MANY, 150, 0.025, "narrow-lanes"),
    "many local strangers": (SCORINGS["blosum"] | LOCAL | WHOLE_TABLE, MANY, 400, 1, "streams"),
}


@pytest.fixture(params=["sse4", "avx2", "avx512", "neon"])
def level(request):
    if request.param not in LEVELS:
        pytest.skip(f"{request.param} is not tested: this CPU and build have {', '.join(LEVELS)}")
    return request.param


@pytest.mark.parametrize("name", WORK)
def test_the_work_reaches_its_loop(name, level):
    options, count, length, edits, loop = WORK[name]
    chance, letters = random.Random(name), letters_for(options)
    query = "".join(chance.choices(letters, k=length))
    targets = [mutated(chance, query, edits, letters) for _ in range(count)]
    inputs = inputs_of([query], targets, Cross)
    table, cells = kernels_run(inputs, **options, level=level)
    assert cells[loop] > sum(cells.values()) / 4, cells
    assert "scalar" not in cells
    assert table.drop("method") == table_of(inputs, **options, level="scalar").drop("method")


def test_the_scalar_level_runs_no_vector_loop():
    _, cells = kernels_run(inputs_of(["ACGT" * 50] * MANY, ["ACT" * 60] * MANY), level="scalar")
    assert list(cells) == ["scalar"]
