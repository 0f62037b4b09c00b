"""The kernels that only a batch reaches: streams, narrow bands, and bits in lanes."""

import random

import pyarrow.compute as pc
import pytest

from harness import (
    AMINO_ACIDS,
    LEVELS,
    MODES,
    SCORINGS,
    assert_rows,
    inputs_of,
    kernels_run,
    letters_for,
    mode_name,
    mutated,
    plain,
    rows_of,
    table_of,
)
from kband.pairs.pairing import Cross


def _assert_scalar_rows_from(kernel, inputs, options):
    """At every vector level this kernel runs, and gives the scalar rows and scores."""
    expected = table_of(inputs, **options, level="scalar")
    for level in LEVELS[1:]:
        table, cells = kernels_run(inputs, **options, level=level)
        assert table == expected and cells[kernel]
        scores = table_of(inputs, **options, level=level, score_only=True)["score"]
        assert scores == expected["score"]


@pytest.mark.parametrize("name", ["blosum", "blosum linear", "nuc", "dna", "free extension"])
def test_local_alignments_against_sequences_of_any_length(name):
    """Pieces of the shared sequence take their scores to the limit of a byte, and past it."""
    chance, letters = random.Random(name), letters_for(SCORINGS[name])
    few = ["".join(chance.choices(letters, k=length)) for length in (1, 17, 200)]
    many = ["".join(chance.choices(letters, k=chance.randrange(130))) for _ in range(150)]
    many += [many[length] * 3 + few[-1][:length] for length in range(1, 140)]
    many += [few[-1][:30] + "".join(many[:9])]  # its best cell is long past when it ends
    options = SCORINGS[name] | {"mode": "local", "method": "hirschberg"}
    for sides in (few, many), (many, few):
        _assert_scalar_rows_from("streams", inputs_of(*sides, Cross), options)


def test_a_local_path_longer_than_the_rows_held_is_traced_by_another_kernel():
    chance, options = (
        random.Random(0),
        plain(1, 3, 5, 2) | {"mode": "local", "method": "hirschberg"},
    )
    shared = "".join(chance.choices("ACGT", k=800))
    many = [mutated(chance, shared, 0.15, "ACGT") for _ in range(64)]
    for sides in ([shared], many), (many, [shared]):
        inputs = inputs_of(*sides, Cross)
        expected = table_of(inputs, **options, level="scalar")
        assert any(row["score"] < 255 and row["matches"] > 512 for row in expected.to_pylist())
        for level in LEVELS[1:]:
            table, cells = kernels_run(inputs, **options, level=level)
            assert table == expected and cells["streams"] < sum(cells.values())
            for memory in 2**23, 2**24, 2**25:  # fewer rows are held, or there is no stream
                assert table_of(inputs, **options, level=level, memory=memory) == expected


@pytest.mark.parametrize("name", ["dna", "simple", "edit", "lcs", "free extension"])
def test_narrow_bands_below_at_and_above_what_they_prove(name):
    chance = random.Random(name)
    pairs = []
    for length in [64, 95, 96, 150, 415, 416] * 70:
        letters = chance.choice(["ACGT", "AC", "AAAAAAAC"])
        query = "".join(chance.choices(letters, k=length))
        pairs.append((query, mutated(chance, query, chance.random() / 14, letters, 2)))
    inputs = inputs_of(*zip(*pairs, strict=True))
    expected = table_of(inputs, **SCORINGS[name], level="scalar", method="kband").drop("method")
    least = sorted(expected["score"].to_pylist())[len(pairs) * 7 // 12]
    for level in LEVELS[1:]:
        table, cells = kernels_run(inputs, **SCORINGS[name], level=level)
        assert table.drop("method") == expected and cells["narrow-lanes"]
        kept = table_of(inputs, **SCORINGS[name], level=level, min_score=least).drop("method")
        assert kept == expected.filter(pc.field("score") >= least)


@pytest.mark.parametrize("name", ["dna", "simple", "blosum", "free extension"])
@pytest.mark.parametrize("mode", ["global", "overlap"])
def test_a_stored_table_gives_the_paths_of_a_refilled_one_in_fewer_cells(name, mode):
    chance, options = random.Random(name), SCORINGS[name] | {"mode": mode, "method": "hirschberg"}
    letters = letters_for(options)
    query = "".join(chance.choices(letters, k=300))
    targets = [mutated(chance, query, chance.random() / 3, letters, 4) for _ in range(128)]
    inputs = inputs_of([query], targets, Cross)
    expected = table_of(inputs, **options, level="scalar")
    for level in LEVELS[1:]:
        stored, fewer = kernels_run(inputs, **options, level=level)
        refilled, more = kernels_run(inputs, **options, level=level, memory=2**23)
        assert stored == expected and refilled == expected
        assert fewer["lanes-8"] < more["lanes-8"]


def test_a_long_deletion_in_lanes_does_not_refill_its_rows_many_times():
    chance = random.Random(0)
    gene = "".join(chance.choices("ACGT", k=64))
    targets = [gene[:20] + "N" * (3000 + extra) + gene[20:] for extra in range(64)]
    inputs = inputs_of([gene], targets, Cross)
    for level in LEVELS[1:]:
        table, cells = kernels_run(inputs, level=level)
        assert table["cigar"].to_pylist() == [f"20={3000 + extra}D44=" for extra in range(64)]
        assert 1 < cells["lanes-8"] / (64 * 64 * 3100) < 3


@pytest.mark.parametrize("mode", MODES[:-1], ids=mode_name)
def test_unit_costs_around_the_rows_of_a_block(mode):
    chance = random.Random(str(mode))
    options = SCORINGS["edit"] | mode
    for length, letters in (31, "AC"), (32, "ACGT"), (65, AMINO_ACIDS + "*"), (230, "ACGTN"):
        queries = ["".join(chance.choices(letters, k=length + n % 3)) for n in range(70)]
        pairs = [(query, mutated(chance, query, chance.random(), letters)) for query in queries]
        expected = rows_of(pairs, **options, level="scalar", method="hirschberg")
        for level in LEVELS[1:]:
            for method in ("kband", "hirschberg"):
                assert_rows(pairs, expected, **options, level=level, method=method)


@pytest.mark.parametrize("others", ["N", "NRYW", "EFQ"])
def test_unit_costs_with_a_few_letters_that_are_not_bases(others):
    """Such a letter may stand anywhere in the eight columns that a step covers."""
    chance, pairs = random.Random(others), []
    for _ in range(200):
        query = chance.choices("ACGT", k=chance.randrange(600, 640))
        query[chance.randrange(600)] = chance.choice(others)
        target = list(mutated(chance, "".join(query), 0.1, "ACGT"))
        target[chance.randrange(len(target))] = chance.choice(others)
        pairs.append(("".join(query), "".join(target)))
    inputs, options = inputs_of(*zip(*pairs, strict=True)), SCORINGS["edit"] | {"method": "kband"}
    _assert_scalar_rows_from("bit-lanes", inputs, options)


def _distant_relative(chance, query, letters):
    """Where changes are few or all of one kind, the bound leaves no slack for an error."""
    kind, cut = chance.randrange(5), chance.randrange(len(query))
    if kind == 0:
        return mutated(chance, query, 0.3, letters, 3)
    if kind == 1:
        return "".join("W" if chance.random() < 0.25 else letter for letter in query)
    gap = "".join(chance.choices("W" if kind == 2 else letters, k=chance.randrange(100, 300)))
    longer = query[:cut] + gap + query[cut:]
    return longer[: len(query)] if kind == 3 else longer


@pytest.mark.parametrize(
    "scoring", [plain(2, 4, 6, 2), plain(2, 3, 7, 2), plain(2, 4, 2, 2), plain(1, 9, 3, 1)], ids=str
)
@pytest.mark.parametrize("letters", ["ACGT", "AAAC", AMINO_ACIDS])
def test_wide_bands_pruned_by_the_longest_common_subsequence(scoring, letters):
    chance, pairs = random.Random(f"{scoring}{letters}"), []
    for _ in range(256):
        query = "".join(chance.choices(letters, k=chance.randrange(900, 1000)))
        pairs.append((query, _distant_relative(chance, query, letters))[:: chance.choice([1, -1])])
    inputs, options = inputs_of(*zip(*pairs, strict=True)), scoring | {"method": "kband"}
    _assert_scalar_rows_from("lcs-lanes", inputs, options)
